package fixes

import (
	"cmp"
	"math"
	"slices"

	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/findings"
	"github.com/linksonde/linksonde/internal/prose"
)

const (
	// An error on one page ranks with a warning on errorWeight times errorWeight pages.
	// The warnings that visitors meet, such as broken fragments, lie between.
	errorWeight, measureWeight = 8, 3
	// The first placedFixes fixes get up to placesOfFix places each.
	placedFixes, placesOfFix = 100, 5
)

// settlePages fixes the pages that a fix affects as those of the faults that it has so far.
func (d *draft) settlePages() {
	if lead := d.Clears[0]; d.Pages == nil {
		d.Pages = slices.Concat(lead.Pages, carriersOf(lead.Targets))
	}
}

// rank measures each fix, and orders them by severity and reach. Reach is in pages, or in
// visits if there is traffic. Its square root is taken, so that a fault on every page does
// not outweigh all graver ones. A fix gains from others like it, as an owner does those together.
func (f *folder) rank() []*findings.Fix {
	sampled := make(map[vertex]bool, len(f.Sample))
	for _, v := range f.Sample {
		sampled[v] = true
	}
	families := map[string]float64{}
	for _, d := range f.drafts {
		f.measure(d, sampled)
		families[d.Family] += d.reach
	}
	weigh := func(d *draft) float64 {
		weight := 1.0
		if d.Severity == result.Error || d.hides {
			weight = errorWeight
		} else if d.Lead().Measure > 0 || d.Lead().Targets != nil {
			weight = measureWeight
		}
		return weight * math.Sqrt((d.reach+families[d.Family])/2)
	}
	for _, d := range f.drafts {
		d.Score = weigh(d)
	}
	// Among minor fixes, severity alone comes first.
	grade := func(d *draft) int {
		if d.Minor {
			return -1 - findings.Gravity(result.Error) + findings.Gravity(d.Severity)
		}
		return 0
	}
	slices.SortStableFunc(f.drafts, func(a, b *draft) int { return cmp.Or(grade(b)-grade(a), cmp.Compare(b.Score, a.Score)) })
	ranked := make([]*findings.Fix, len(f.drafts))
	for i, d := range f.drafts {
		if ranked[i] = d.Fix; i < placedFixes {
			d.Places = f.PlacesOf(d.Fix, placesOfFix)
		}
	}
	return ranked
}

// measure fills in how far a fix reaches.
func (f *folder) measure(d *draft, sampled map[vertex]bool) {
	d.settlePages()
	d.Minor = d.Minor || d.Severity == result.Notice
	d.Seen = max(d.Seen, len(d.Pages), 1)
	d.URLs = []string{}
	named := map[string]bool{}
	for _, c := range d.Clears {
		if d.Faults += c.Len(); c.Rule.Name != d.Rule {
			d.Also = append(d.Also, c.Rule.Name)
		}
		for _, fault := range slices.Concat(f.OwnFaults(prose.First(c.Pages, result.MaxURLs)), prose.First(c.Targets, result.MaxURLs)) {
			if !named[fault.URL] && len(d.URLs) < result.MaxURLs {
				d.URLs, named[fault.URL] = append(d.URLs, fault.URL), true
			}
		}
	}
	f.estimate(d, sampled)
	d.reach = float64(d.Estimate + d.linkedFrom)
	if total := f.allVisits(); total > 0 {
		visited := slices.Concat(d.Pages, d.Clears[0].Pages)
		for _, fault := range d.Clears[0].Targets {
			visited = append(visited, fault.Vertex)
		}
		d.Visits = f.VisitsTo(visited)
		// The pages that were not read are taken to have the average, and a page with no visits still counts.
		d.reach = float64(d.Visits) + float64(d.Estimate-d.Seen)*float64(total)/float64(max(f.Listed, 1))/2 + d.reach/float64(max(f.Found, 1))
	}
}

func (f *folder) allVisits() int {
	if f.Traffic == nil {
		return 0
	}
	return f.Traffic.Visits
}

// estimate scales up the share of the sample that a fix affects. A fix for a page or two
// that happen to be in the sample stands for nothing but those pages.
func (f *folder) estimate(d *draft, sampled map[vertex]bool) {
	d.Estimate = d.Seen
	lead, hits := d.Clears[0], 0
	for _, v := range d.Pages {
		if sampled[v] {
			hits++
		}
	}
	if hits < severalPages || len(f.Sample) == f.Listed || lead.Rule.ByPaths || lead.Rule.OfPages {
		return
	}
	d.Estimate = max(d.Seen, int(math.Round(float64(hits)/float64(len(f.Sample))*float64(f.Listed))))
	if lead.Rule.Pages == nil {
		return
	}
	// An interval holds only for a set of pages that was chosen before the sample: the list, or a section.
	whole := f.Rule(lead.Rule.Name)
	listed := len(slices.DeleteFunc(slices.Clone(lead.Pages), func(v vertex) bool { return !f.Graph.IsListed(v) }))
	if listed == whole.Certain.Low && (d.section == nil || whole.Likely.High <= d.section.Listed) {
		d.Likely = &whole.Likely
	} else if d.section != nil && d.section != f.outside {
		i := slices.IndexFunc(f.Sections, func(s result.Section) bool { return s.Pattern == d.section.Pattern })
		if cell, ok := f.Sections[i].Cell(lead.Rule.Name); ok && cell.Certain.Low == listed {
			d.Likely = &cell.Likely
		}
	}
	if d.Likely != nil {
		d.Estimate = max(d.Seen, min(max(d.Estimate, d.Likely.Low), d.Likely.High))
	}
}

package regression

import (
	"cmp"
	"math"
	"slices"

	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/judge/rules"
	"github.com/linksonde/linksonde/internal/prose"
	"github.com/linksonde/linksonde/internal/site/urlshape"
)

// A fault has spread through a section if pages that were sound have turned, and
// random pages of the section confirm it. Those decide, by Wald's sequential test,
// between "at most fewShare are faulty" and "at least mostShare are".
const (
	fewShare, mostShare = 0.3, 0.9
	// falseAlarm bounds the chance of confirming any section in which few pages have
	// a given fault. missed is that of clearing a section in which most have.
	falseAlarm, missed = 0.01, 0.01

	// panelSize is how many of a section's sound pages are read again once one has turned.
	panelSize = 4
	// leastTurned pages must have turned, unless the earlier run knew fewer.
	leastTurned = 2
	// leastSection is the fewest pages that count as a section's fault.
	leastSection = 3
	// mostConfirmed is how many sections are confirmed for one rule. More would say nothing new.
	mostConfirmed = 5
)

// What one faulty page, and one sound page, add to the log likelihood ratio.
var faultyWeight, soundWeight = math.Log(mostShare / fewShare), math.Log((1 - mostShare) / (1 - fewShare))

// A section is one of the current run's, with what the earlier run read of it.
type section struct {
	*urlshape.Section
	// read are the old vertices that were read, and sampled those of them in the old sample.
	read, sampled []vertex
	// panel are the best of them to read again: typical pages, with the fewest faults.
	panel []vertex
	// today are the vertices of the current run that have been read.
	today []vertex
}

func (p *pair) groupSections() {
	if p.now.Kinds == nil {
		return
	}
	for _, s := range p.now.Kinds.All {
		p.sections = append(p.sections, &section{Section: s})
	}
	sectionOf := func(old vertex) *section { return p.sections[p.now.Kinds.Of(p.current(old)).ID] }
	for _, page := range p.old.Pages() {
		if old := page.Vertex; p.old.Known(old) && p.isListed(old) {
			sectionOf(old).read = append(sectionOf(old).read, old)
		}
	}
	for _, old := range p.before.Sample {
		if p.old.Known(old) && p.isListed(old) {
			sectionOf(old).sampled = append(sectionOf(old).sampled, old)
		}
	}
	for _, s := range p.sections {
		s.panel = p.panelOf(s)
	}
}

// panelOf leaves out the pages that others hang from, as a section's index has a template of its own.
func (p *pair) panelOf(s *section) []vertex {
	const mostCandidates = 200
	faults := map[vertex]int{}
	var panel []vertex
	for _, old := range slices.Concat(prose.First(s.sampled, mostCandidates), prose.First(s.read, mostCandidates)) {
		_, isSeen := faults[old]
		isIndex := p.carriedBy(old) > 1 || p.old.IsHome(old)
		if isSeen || !p.old.Page(old).Live() || isIndex && !slices.Contains(s.sampled, old) {
			continue
		}
		faults[old] = 0
		for _, rule := range p.watched {
			if rule.Carries == nil && rule.was(old) == rules.Yes {
				faults[old] += 2
			}
		}
		if panel = append(panel, old); isIndex {
			faults[old]++
		}
	}
	slices.SortStableFunc(panel, func(a, b vertex) int { return faults[a] - faults[b] })
	return prose.First(panel, panelSize)
}

// A spread is how one rule stands in a section where some page has turned.
type spread struct {
	*section
	turned []vertex // old vertices
	// judged and faulty count the random pages.
	judged, faulty int
	confirmed      bool
	// wanted are the pages that would help to decide. It is empty once that is done.
	wanted []string
}

// spreads returns those of a rule, the largest sections first.
func (p *pair) spreads(rule watchedRule) (spreads []spread) {
	if rule.Carries != nil { // one broken link in a template is no fault of each section
		return nil
	}
	for _, s := range p.sections {
		one := spread{section: s}
		for _, old := range s.read {
			if p.hasTurned(rule, old) {
				one.turned = append(one.turned, old)
			}
		}
		if len(one.turned) > 0 && !p.wasWidespread(rule, s) {
			p.confirm(rule, &one)
			spreads = append(spreads, one)
		}
	}
	slices.SortStableFunc(spreads, func(a, b spread) int { return cmp.Compare(b.Listed, a.Listed) })
	return spreads
}

// wasWidespread reports whether most of a section had the fault already. Outside the
// sample it takes more to show that, as known faults are read again on purpose.
func (p *pair) wasWidespread(rule watchedRule, s *section) bool {
	count := func(olds []vertex) (faulty int) {
		for _, old := range olds {
			if rule.was(old) == rules.Yes {
				faulty++
			}
		}
		return faulty
	}
	sampled, read := count(s.sampled), count(s.read)
	isWhole := len(s.read) == s.Listed
	return sampled > 1 && 2*sampled > len(s.sampled) || read >= leastSection && 4*read >= 3*len(s.read) || isWhole && 2*read > s.Listed
}

func (p *pair) confirm(rule watchedRule, s *spread) {
	sound := slices.DeleteFunc(slices.Clone(s.panel), func(old vertex) bool { return !p.wasSound(rule, old) })
	if len(s.turned) < min(leastTurned, len(sound)) {
		unread := slices.DeleteFunc(slices.Clone(sound), func(old vertex) bool { return p.g.Page(p.current(old)) != nil })
		if len(sound)-len(unread) < len(s.turned)+2 { // two that are still sound settle it
			s.wanted = p.urlsOf(prose.First(unread, 1))
		}
		if len(unread) < len(sound) || p.after == nil {
			return
		}
	}
	drawn, next := p.randomPages(s.section)
	for _, v := range drawn {
		if s.judged++; rule.is(v) == rules.Yes {
			s.faulty++
		}
	}
	ratio := float64(s.faulty)*faultyWeight + float64(s.judged-s.faulty)*soundWeight
	enough := math.Log(float64(len(p.sections)) / falseAlarm)
	switch {
	case s.judged == s.Listed: // all of it has been read, which needs no test
		s.confirmed = s.faulty >= leastSection && 2*s.faulty > s.Listed && len(s.turned) >= min(leastTurned, len(s.read))
	case ratio >= enough:
		s.confirmed = true
	case ratio > math.Log(missed):
		for _, v := range prose.First(next, int(math.Ceil((enough-ratio)/faultyWeight))) {
			s.wanted = append(s.wanted, p.g.URL(v))
		}
	}
}

// randomPages returns the pages of a section that were read as random ones, or all of
// them if all were read. It also returns the draws that would come next.
func (p *pair) randomPages(s *section) (read, next []vertex) {
	for ; p.grouped < len(p.g.Pages()); p.grouped++ {
		if v := p.g.Pages()[p.grouped].Vertex; p.g.IsListed(v) {
			own := p.sections[p.now.Kinds.Of(v).ID]
			own.today = append(own.today, v)
		}
	}
	if len(s.today) == s.Listed {
		return s.today, nil
	}
	read = slices.DeleteFunc(slices.Clone(p.now.Sample()), func(v vertex) bool { return p.now.Kinds.Of(v) != s.Section })
	for _, v := range p.draws.of(s.Section) {
		switch {
		case p.g.Page(v) == nil:
			next = append(next, v)
		case len(next) == 0 && !slices.Contains(read, v):
			read = append(read, v)
		}
	}
	return read, next
}

func (p *pair) wantedForSpreads() (urls []string) {
	for _, rule := range p.watched {
		open := slices.DeleteFunc(p.spreads(rule), func(s spread) bool { return !s.confirmed && len(s.wanted) == 0 })
		for _, s := range prose.First(open, mostConfirmed) {
			urls = append(urls, s.wanted...)
		}
	}
	return urls
}

// spreadFaults returns a regression for each rule that has spread. It also names
// a section that looks as if one had, if the run ended before that was decided.
func (p *pair) spreadFaults() (regressions []result.Change, undecided string) {
	for _, rule := range p.watched {
		var confirmed []spread
		suspect := 0
		for _, s := range p.spreads(rule) {
			switch {
			case s.confirmed:
				confirmed = append(confirmed, s)
			case len(s.wanted) > 0 && 2*s.faulty >= s.judged:
				if suspect++; len(s.turned) >= leastTurned {
					undecided = cmp.Or(undecided, sectionName(s.Section))
				}
			}
		}
		if len(confirmed) > 0 {
			regressions = append(regressions, p.describeSpread(rule.Rule, confirmed, suspect))
		}
	}
	return regressions, undecided
}

func (p *pair) describeSpread(rule *rules.Rule, confirmed []spread, suspect int) result.Change {
	var names, urls []string
	listed, judged, faulty := 0, 0, 0
	for _, s := range confirmed {
		names, urls = append(names, sectionName(s.Section)), append(urls, p.urlsOf(prose.First(s.turned, mostNamed))...)
		listed, judged, faulty = listed+s.Listed, judged+s.judged, faulty+s.faulty
	}
	subject := "The pages under " + series(names, len(names))
	if len(confirmed) == len(p.sections) {
		subject = "The site's pages"
	}
	extent := prose.Number(faulty) + " of " + prose.Number(listed)
	if judged < listed {
		extent = prose.Number(faulty) + " of " + prose.Number(judged) + " drawn at random from " + prose.Number(listed)
	}
	more := ""
	if suspect > 0 {
		more = " The same has happened to pages of " + prose.Counted(suspect, "more section") + "."
	}
	says := p.nowSays(rule, p.current(confirmed[0].turned[0]), 2)
	return change(Section, urls, "%s %s: %s, such as %s.%s", subject, says, extent, p.name(urls[0]), more)
}

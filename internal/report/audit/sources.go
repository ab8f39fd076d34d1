package audit

import (
	"encoding/binary"
	"slices"
	"strconv"
	"strings"

	"github.com/cespare/xxhash/v2"

	"github.com/linksonde/linksonde/internal/findings"
	"github.com/linksonde/linksonde/internal/judge/rules"
	"github.com/linksonde/linksonde/internal/site/urlshape"
	"github.com/linksonde/linksonde/internal/weburl"
	"github.com/linksonde/linksonde/oracle"
)

const (
	// A template is likely at fault if several pages carry the fault, and those are
	// many, or a fair share of the site. An article has a header and a footer too.
	severalPages, manyPages, fairShare = 3, 100, 0.1
	// maxInspected is how many of the most carried faults are looked for in a page.
	maxInspected = 200
)

// A Part is one that pages share.
type Part = findings.Part

// Template is the part of what most pages carry, though outside their named regions.
const Template Part = "template"

// bySource groups faulty targets by the part of a template that holds them.
// Each of the others joins the largest of three sets: those that the same pages
// carry, those of its pattern, and those that end as it does.
func (r *Run) bySource(f *Finding) []Group {
	live := 0
	for _, p := range r.Graph.Pages() {
		if p.Live() {
			live++
		}
	}
	patterns := r.patternsOf(f.faults)
	keys, held, sizes := make([][3]string, len(f.faults)), make([]Part, len(f.faults)), map[string]int{}
	for i, fault := range f.faults {
		pages := len(fault.Pages)
		widespread := 2*pages > live
		if i < maxInspected && pages >= max(severalPages, min(manyPages, int(fairShare*float64(live)))) {
			held[i] = partHolding(f.evidence(fault, fault.Pages[0]), widespread)
		}
		if held[i] != "" {
			keys[i][0] = "in " + string(held[i]) + " " + strconv.FormatBool(widespread)
		} else {
			keys[i] = [...]string{"on " + digest(fault.Pages), patterns[i], endingOf(fault.URL)}
		}
		for _, key := range keys[i] {
			sizes[key]++
		}
	}
	delete(sizes, "")
	groups := groupBy(f.faults, func(i int) (string, Group) {
		return slices.MaxFunc(keys[i][:], func(a, b string) int { return sizes[a] - sizes[b] }), Group{part: held[i]}
	})

	patternOf := make(map[string]string, len(patterns))
	for i, fault := range f.faults {
		patternOf[fault.URL] = patterns[i]
	}
	for i := range groups {
		g := &groups[i]
		if g.Pattern = shared(g.faults, endingOf); g.Pattern == "" {
			g.Pattern = shared(g.faults, func(url string) string { return patternOf[url] })
		}
	}
	return groups
}

func partHolding(evidence []rules.Evidence, widespread bool) Part {
	for _, e := range evidence {
		if part := findings.PartOf(e); part != "" {
			return part
		}
	}
	if widespread && len(evidence) > 0 {
		return Template
	}
	return ""
}

// shared returns the pattern that all of several faults have, if there is one.
func shared(faults []rules.Fault, patternOf func(url string) string) string {
	pattern := patternOf(faults[0].URL)
	if len(faults) == 1 || slices.ContainsFunc(faults, func(f rules.Fault) bool { return patternOf(f.URL) != pattern }) {
		return ""
	}
	return pattern
}

// digest is the same for the same pages, in any order.
func digest(pages []Vertex) string {
	var sum uint64
	var word [4]byte
	for _, v := range pages {
		binary.LittleEndian.PutUint32(word[:], uint32(v))
		sum += xxhash.Sum64(word[:])
	}
	return strconv.FormatUint(sum, 36)
}

// endingOf is the pattern of a relative reference in a template, which gives
// another URL on each page: the same fragment, or the same last name.
func endingOf(url string) string {
	if _, fragment, ok := strings.Cut(url, "#"); ok {
		return "*#" + fragment
	}
	path := url[min(len(url), len(weburl.Origin(url))):]
	cut := strings.LastIndexByte(strings.TrimSuffix(path, "/"), '/')
	if cut < 0 || strings.Contains(path, "?") || strings.HasPrefix(path[cut:], "/index.") {
		return ""
	}
	return "*" + path[cut:]
}

// A pathList lets [urlshape] learn from URLs that no list has.
type pathList []string

func (l pathList) Listed() int                 { return len(l) }
func (l pathList) Path(v oracle.Vertex) string { return l[v] }

// patternsOf gives each fault a pattern that others may share, or none: its
// origin if that is not the site's, its page if it has a query, or its directory.
func (r *Run) patternsOf(faults []rules.Fault) []string {
	paths := make(pathList, len(faults))
	for i, f := range faults {
		paths[i], _, _ = strings.Cut(r.Short(f.URL), "#")
	}
	shapes, patterns := urlshape.Learn(paths), make([]string, len(faults))
	for i, path := range paths {
		page, _, hasQuery := strings.Cut(path, "?")
		switch dir, _ := shapes.DirectoryOf(page); {
		case !strings.HasPrefix(path, "/"):
			patterns[i] = weburl.Origin(path) + "/*"
		case dir != shapes.Root:
			patterns[i] = dir.Prefix + "*"
		case hasQuery:
			patterns[i] = page + "?*"
		case strings.Contains(faults[i].URL, "#"):
			patterns[i] = page + "#*"
		}
	}
	return patterns
}

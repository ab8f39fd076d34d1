package fixes

import (
	"cmp"
	"encoding/binary"
	"net/url"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/cespare/xxhash/v2"

	"github.com/linksonde/linksonde/internal/findings"
	"github.com/linksonde/linksonde/internal/judge/rules"
	"github.com/linksonde/linksonde/internal/prose"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
	"github.com/linksonde/linksonde/internal/site/urlshape"
	"github.com/linksonde/linksonde/internal/weburl"
)

// These steps are about faults in what pages refer to: links, assets and fragments.

// A template is likely at fault if several pages carry the fault, and those are many or a fair
// share of the site. An article has a header and a footer too.
const severalPages, manyPages, fairShare = 3, 100, 0.1

// refers reports whether a check's faults are URLs that pages refer to.
func refers(c *findings.Check) bool { return c.Rule.Targets != nil && !c.Rule.OfPages }

// carriersOf returns the pages that carry any of some faults, each once.
func carriersOf(faults []rules.Fault) []vertex {
	var pages []vertex
	taken := map[*vertex]int{} // the faults of one style sheet share one list of pages
	for _, fault := range faults {
		if len(fault.Pages) > 0 && taken[&fault.Pages[0]] < len(fault.Pages) {
			taken[&fault.Pages[0]] = len(fault.Pages)
			pages = append(pages, fault.Pages...)
		}
	}
	slices.Sort(pages)
	return slices.Compact(pages)
}

// templateLinks takes the references that a template or a style sheet repeats.
func (f *folder) templateLinks() {
	owned := owners{}
	for _, c := range f.left {
		if !refers(c) {
			continue
		}
		for _, d := range f.takeFromTemplates(c, f.evidence(c.Rule)) {
			for _, fault := range d.Clears[0].Targets {
				if c.Rule == rules.BrokenLinks && f.Graph.IsListed(fault.Vertex) {
					owned.own(d, fault.Vertex)
				}
			}
		}
	}
	for _, d := range f.drafts {
		if lead := d.Clears[0]; lead.Rule == rules.BrokenLinks && owned[lead.Targets[0].Vertex] == d && f.ListName != "" {
			d.Do += " It is also in " + f.ListName + "."
		}
	}
	f.absorb(owned)
}

// An evidencer says where a page refers to a fault's URL.
type evidencer func(fault rules.Fault, page vertex) []rules.Evidence

func (f *folder) evidence(rule *rules.Rule) evidencer {
	return func(fault rules.Fault, page vertex) []rules.Evidence {
		if f.probes <= 0 {
			return nil
		}
		f.probes--
		return f.Details.Evidence(rule, fault, page)
	}
}

// takeFromTemplates finds the faults that one reference in a template causes. A relative
// reference, such as "#top" or "logo.png", names another URL on each page, so it first
// tries the faults that end alike.
func (f *folder) takeFromTemplates(c *findings.Check, evidence evidencer) (made []*draft) {
	var rest []rules.Fault
	made = f.takeFromSheets(c, evidence)
	for _, alike := range groupBy(c.Targets, func(fault rules.Fault) string { return cmp.Or(endingOf(fault.URL), fault.URL) }) {
		carried := 0
		for _, fault := range alike {
			carried += len(fault.Pages)
		}
		groups := groupBy(alike, func(fault rules.Fault) string { return fileOf(fault.URL) })
		// One reference gives each page one URL.
		if len(groups) >= severalPages && carried == len(carriersOf(alike)) {
			groups = [][]rules.Fault{alike}
		}
		for _, faults := range groups {
			part, where := f.templateOf(faults, evidence)
			if where == "" {
				rest = append(rest, faults...)
				continue
			}
			d := f.addTargets(c.Rule, faults, where, where)
			d.Part, made = part, append(made, d)
		}
	}
	c.Targets = rest
	return made
}

// takeFromSheets makes one fix of all that a style sheet lacks. The faults of one sheet share their list of pages.
func (f *folder) takeFromSheets(c *findings.Check, evidence evidencer) (made []*draft) {
	pagesOf := func(fault rules.Fault) *vertex {
		if len(fault.Pages) == 0 || fault.Vertex != sitegraph.None {
			return nil
		}
		return &fault.Pages[0]
	}
	groups := groupBy(c.Targets, pagesOf)
	c.Targets = nil
	for _, faults := range groups {
		var places []rules.Evidence
		if len(faults) > 1 && pagesOf(faults[0]) != nil {
			places = evidence(faults[0], faults[0].Pages[0])
		}
		if len(places) == 0 || places[0].Sheet == "" {
			c.Targets = append(c.Targets, faults...)
			continue
		}
		where := "in " + f.name(places[0].Sheet)
		d := f.addTargets(c.Rule, faults, where, where)
		d.Part, made = styleSheet, append(made, d)
	}
	return made
}

const styleSheet findings.Part = "style sheet"

// templateOf says which template holds the references to some URLs, if one does.
func (f *folder) templateOf(faults []rules.Fault, evidence evidencer) (_ findings.Part, where string) {
	pages := carriersOf(faults)
	if len(pages) < max(severalPages, min(manyPages, int(fairShare*float64(f.live)))) || len(faults[0].Pages) == 0 {
		return "", ""
	}
	places := evidence(faults[0], faults[0].Pages[0])
	s := f.commonSection(pages)
	if i := slices.IndexFunc(places, findings.InTemplate); i >= 0 {
		if sheet := places[i].Sheet; sheet != "" {
			return styleSheet, "in " + f.name(sheet)
		}
		part := findings.PartOf(places[i])
		if s != nil && 2*len(pages) <= f.live && f.under(s) != "" {
			return part, "in the " + string(part) + " of the pages" + f.under(s)
		}
		return part, "in the " + string(part)
	}
	switch {
	case 2*len(pages) > f.live && (s == nil || f.under(s) == ""):
		return "template", "in the site's template"
	case s != nil && s.isMost(len(pages)) && f.under(s) != "":
		return "template", "in the template of the pages" + f.under(s)
	}
	return "", ""
}

// targets folds the faults of a rule with Targets that no other step has taken.
func (f *folder) targets(c *findings.Check) {
	faults := c.Targets
	c.Targets = nil
	if !refers(c) || len(faults) > 0 && len(faults[0].Pages) == 0 {
		f.listedTargets(c.Rule, faults)
		return
	}
	for _, group := range f.related(faults) {
		f.addTargets(c.Rule, group, f.where(c.Rule, group), "")
	}
}

// related groups the faults that one change is likely to mend. Each joins the largest of its
// sets: the sizes of one file, the faults of the same pages, those in one missing directory,
// those that end alike, and the fragments of one page.
func (f *folder) related(faults []rules.Fault) [][]rules.Fault {
	var missing map[string]bool
	if len(faults) >= severalPages {
		missing = f.missingDirectories(faults)
	}
	keysOf, sizes := map[string][]string{}, map[string]int{}
	for _, fault := range faults {
		page, _, isFragment := strings.Cut(fault.URL, "#")
		keys := []string{"file " + fileOf(fault.URL), "on " + digest(fault.Pages)}
		if isFragment {
			keys = append(keys, "in "+page, "ends "+endingOf(fault.URL))
		} else if dir := topMissing(fault.URL, missing); dir != "" {
			keys = append(keys, "under "+dir)
		}
		for _, key := range keys {
			sizes[key]++
		}
		keysOf[fault.URL] = keys
	}
	return groupBy(faults, func(fault rules.Fault) string {
		return slices.MaxFunc(keysOf[fault.URL], func(a, b string) int { return sizes[a] - sizes[b] })
	})
}

// missingDirectories returns the directories of some faulty URLs under which the run knows of no sound URL.
func (f *folder) missingDirectories(faults []rules.Fault) map[string]bool {
	g, missing := f.Graph, map[string]bool{}
	for _, fault := range faults {
		for dir := parentOf(fault.URL); len(dir) > len(f.Root) && fault.Vertex != sitegraph.None; dir = parentOf(dir) {
			missing[f.Short(dir)] = true
		}
	}
	for v := vertex(0); int(v) < g.Len() && len(missing) > 0; v++ {
		if g.Known(v) && rules.IsBroken(g, v).Truth == rules.Yes {
			continue
		}
		for path, end := g.Path(v), 0; end < len(path); end++ {
			if path[end] == '/' {
				delete(missing, path[:end+1])
			}
		}
	}
	return missing
}

func topMissing(url string, missing map[string]bool) string {
	path := weburl.Target(url)
	for end := range len(path) {
		if path[end] == '/' && missing[path[:end+1]] {
			return path[:end+1]
		}
	}
	return ""
}

// where says which pages, or which style sheet, hold the references to some URLs.
func (f *folder) where(rule *rules.Rule, faults []rules.Fault) string {
	pages := carriersOf(faults)
	if faults[0].Vertex == sitegraph.None && !strings.Contains(faults[0].URL, "#") {
		sheetOf := func(fault rules.Fault) string {
			places := f.evidence(rule)(fault, fault.Pages[0])
			if len(places) == 0 {
				return ""
			}
			return places[0].Sheet
		}
		if sheet := sheetOf(faults[0]); sheet != "" && sheet == sheetOf(faults[len(faults)-1]) {
			return "in " + f.name(sheet)
		}
	}
	if len(pages) <= 2 {
		return "on " + f.some(pages)
	}
	return "on " + prose.Counted(len(pages), "page") + f.under(f.commonSection(pages))
}

// addTargets makes one fix of some faults. family is set if their references are in a template.
func (f *folder) addTargets(rule *rules.Rule, faults []rules.Fault, where, family string) *draft {
	slices.SortStableFunc(faults, func(a, b rules.Fault) int { return len(b.Pages) - len(a.Pages) })
	target, targets := f.nameTargets(faults)
	references := targets
	if family == "" {
		references = max(targets, len(carriersOf(faults)))
	}
	do := say(cmp.Or(rule.Do, "{title}: {target} {where}. {remedy}"), references, "{target}", target, "{where}", where, "{title}", rule.Title, "{remedy}", rule.Remedy)
	return f.add(&findings.Check{Rule: rule, Targets: faults}, family, do)
}

// nameTargets names some faulty URLs, and returns how many things it has named.
func (f *folder) nameTargets(faults []rules.Fault) (string, int) {
	all := func(key func(url string) string) string {
		groups := groupBy(faults, func(fault rules.Fault) string { return key(fault.URL) })
		if len(groups) > 1 {
			return ""
		}
		return key(faults[0].URL)
	}
	answer := prose.Bracketed(f.answer(faults[0]))
	if len(faults) == 1 && fileOf(faults[0].URL) == faults[0].URL || len(faults) == 1 && !strings.Contains(faults[0].URL, "?") {
		return f.name(faults[0].URL) + answer, 1
	}
	if file := all(fileOf); file != "" {
		return f.name(file) + answer, 1
	}
	if ending := all(endingOf); ending != "" && len(faults) >= severalPages {
		return `"` + clip(strings.TrimPrefix(ending, "/")) + `"` + answer, 1
	}
	if len(faults) == 2 {
		return f.name(faults[0].URL) + answer + " and " + f.name(faults[1].URL), 2
	}
	return f.name(faults[0].URL) + answer + " and " + prose.Counted(len(faults)-1, "other URL"), len(faults)
}

// endingOf is what a relative reference would be that names a URL: its fragment, or its last name.
func endingOf(url string) string {
	if i := strings.IndexByte(url, '#'); i >= 0 {
		return url[i:]
	}
	path := weburl.Target(url)
	cut := strings.LastIndexByte(strings.TrimSuffix(path, "/"), '/')
	if cut < 0 || strings.Contains(path, "?") || strings.HasPrefix(path[cut:], "/index.") || urlshape.Number(path).Named {
		return ""
	}
	return path[cut:]
}

var imageSize = regexp.MustCompile(`(?i)([-_]\d+x\d+|[-_]\d+w|@\dx)(\.(a?png|jpe?g|gif|webp|avif))$`)

// fileOf returns the file behind a URL that asks for an image in one of its sizes. It returns any other URL as it is.
func fileOf(address string) string {
	base, query, _ := strings.Cut(address, "?")
	values, _ := url.ParseQuery(query) // what can be read of it will do
	for _, name := range []string{"url", "src", "href", "image"} {
		if inner := values.Get(name); isImage(inner) && strings.HasPrefix(inner, "/") {
			return weburl.Origin(address) + inner
		} else if isImage(inner) {
			return inner
		}
	}
	if !isImage(base) {
		return address
	}
	return imageSize.ReplaceAllString(base, "$2")
}

var imageName = regexp.MustCompile(`(?i)\.(a?png|jpe?g|gif|webp|avif|svg)$`)

func isImage(name string) bool { return imageName.MatchString(name) }

// digest is the same for the same pages, in any order.
func digest(pages []vertex) string {
	var sum uint64
	var word [4]byte
	for _, v := range pages {
		binary.LittleEndian.PutUint32(word[:], uint32(v))
		sum += xxhash.Sum64(word[:])
	}
	return strconv.FormatUint(sum, 36)
}

package fixes

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/dustin/go-humanize/english"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/findings"
	"github.com/linksonde/linksonde/internal/judge/rules"
	"github.com/linksonde/linksonde/internal/prose"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
)

// These steps are about faults in pages themselves.

const (
	// A group of up to wholeGroup pages is read whole to see what its faults refer to. Of a
	// larger one, probedPages are read.
	wholeGroup, probedPages = 300, 40
	// fewInSection is the most faulty pages of a section that do not get a fix of their own.
	fewInSection = 9
)

// framedPages takes the dead ends that are only shown in a frame of another page, with whatever else they lack.
// The page around them has the menu and the title.
func (f *folder) framedPages() {
	g := f.Graph
	isFramed := func(v vertex) bool {
		parent := g.Depths().Parent[v]
		if g.InLinks(v) != 1 || parent == sitegraph.None || f.probes <= 0 {
			return false
		}
		f.probes--
		links := slices.Clone(f.Details.Page(parent).Links)
		links = slices.DeleteFunc(links, func(link crawl.Link) bool { return g.Find(link.URL) != v })
		return len(links) > 0 && !slices.ContainsFunc(links, func(link crawl.Link) bool { return link.Element != crawl.ElementIframe })
	}
	pages := takePages(f.leftOf(rules.Trapped), isFramed)
	if len(pages) == 0 {
		return
	}
	do := "{pages} {is|are} only shown in a frame, and so {needs|need} no menu. Give --allow to keep {it|them} out of the counts."
	d, owned := f.add(&findings.Check{Rule: rules.Trapped, Pages: pages}, "framed", capital(say(do, len(pages), "{pages}", f.some(pages)))), owners{}
	d.Minor = true
	owned.own(d, pages...)
	var lacking []*rules.Rule
	for _, c := range f.left {
		if c.Rule.Lacks != "" {
			lacking = append(lacking, c.Rule)
		}
	}
	f.absorb(owned, lacking...)
}

// barePages takes the pages that lack a title and more besides. Such a page needs one fix, not four.
func (f *folder) barePages() {
	untitled := f.leftOf(rules.TitleMissing)
	lacks := map[vertex]int{}
	for _, v := range untitled.Pages {
		lacks[v] = 0
	}
	var others []*rules.Rule
	for _, c := range f.left {
		if c.Rule.Lacks == "" || c == untitled || len(lacks) == 0 {
			continue
		}
		others = append(others, c.Rule)
		for _, v := range c.Pages {
			if n, ok := lacks[v]; ok {
				lacks[v] = n + 1
			}
		}
	}
	owned, made := owners{}, len(f.drafts)
	for _, pages := range f.bySection(takePages(untitled, func(v vertex) bool { return lacks[v] > 0 && !f.isSideline(v) }), fewInSection) {
		d := f.add(&findings.Check{Rule: rules.TitleMissing, Pages: pages}, "", "")
		d.section = f.commonSection(pages)
		owned.own(d, pages...)
	}
	f.absorb(owned, others...)
	for _, d := range f.drafts[made:] {
		pages := d.Clears[0].Pages
		var missing []string
		for _, c := range d.Clears {
			if 2*len(c.Pages) > len(pages) {
				missing = append(missing, c.Rule.Lacks)
			}
		}
		subject, do := f.some(pages), "Finish {it|them}, or remove {it|them}."
		if d.section != nil && d.section.isMost(len(pages)) {
			subject, do = "pages"+cmp.Or(f.under(d.section), " across the site"), "Edit their template."
		} else if slices.ContainsFunc(pages, f.Graph.IsHome) {
			do = "Add what is missing."
		}
		d.Do = capital(say("{pages} {has|have} no {missing}. "+do, len(pages), "{pages}", subject, "{missing}", english.WordSeries(missing, "or")))
	}
}

// isSideline reports whether a page is off the list and not meant for search engines, as a login or a search page is.
func (f *folder) isSideline(v vertex) bool {
	g := f.Graph
	if g.IsListed(v) || g.IsHome(v) {
		return false
	}
	page := f.Details.Page(v)
	return page.NoIndex && page.Title != "" || page.Canonical != "" && g.Find(page.Canonical) != v && g.Find(page.Canonical) != sitegraph.None
}

// A pageGroup is faulty pages that one change may mend.
type pageGroup struct {
	pages []vertex
	// target is the URL that the faults of all of them refer to, if there is one.
	target string
	// sections are those whose templates are at fault, if any.
	sections []*section
}

// pages folds the faults of a rule about pages: by the URL that they refer to, and by section.
func (f *folder) pages(c *findings.Check) {
	rule := c.Rule
	// A site is not judged by the pages that it does not offer to search engines.
	aside := takePages(c, func(v vertex) bool {
		isLesser := f.Listed > 0 && !f.Graph.IsListed(v) && rule.Severity != result.Error
		return isLesser || rule.Severity != result.Notice && !rule.Hides && f.isSideline(v)
	})
	var groups []pageGroup
	for _, pages := range groupBy(takePages(c, every), f.sectionOf) {
		for _, group := range f.byTarget(rule, pages) {
			s, byAuthors := f.sectionOf(pages[0]), rule.InContent && group.target == ""
			if s != f.outside && s.isMost(len(group.pages)) && !byAuthors {
				group.sections = []*section{s}
			}
			groups = append(groups, group)
		}
	}
	var whole *draft
	for _, alike := range groupBy(withoutRareTargets(groups), func(g pageGroup) string { return g.target }) {
		for _, group := range f.merge(alike) {
			d := f.addPages(rule, group)
			if group.target == "" && len(group.sections) > 1 {
				whole = d
			}
		}
	}
	switch {
	case len(aside) == 0:
	case whole != nil:
		whole.settlePages()
		whole.Clears[0].Pages = append(whole.Clears[0].Pages, aside...)
	default:
		f.addPages(rule, pageGroup{pages: aside}).Minor = true
	}
}

// byTarget splits off the pages whose faults all refer to one URL, such as the logo that has no alt.
func (f *folder) byTarget(rule *rules.Rule, pages []vertex) (groups []pageGroup) {
	if rule.SaysOf == "" {
		return []pageGroup{{pages: pages}}
	}
	evidence := f.evidence(rule)
	// onlyTarget is empty for a page whose faults refer to several URLs.
	onlyTarget := func(v vertex) string {
		places := groupBy(evidence(rules.Fault{}, v), func(e rules.Evidence) string { return e.Target })
		if len(places) != 1 {
			return ""
		}
		return strings.Clone(places[0][0].Target)
	}
	if len(pages) > wholeGroup {
		counts := map[string]int{}
		for i := range probedPages {
			counts[onlyTarget(pages[i*len(pages)/probedPages])]++
		}
		common := slices.MaxFunc(slices.Sorted(maps.Keys(counts)), func(a, b string) int { return counts[a] - counts[b] })
		if counts[common] < probedPages*9/10 {
			common = ""
		}
		return []pageGroup{{pages: pages, target: common}}
	}
	targetOf := map[vertex]string{}
	for _, v := range pages {
		targetOf[v] = onlyTarget(v)
	}
	var rest []vertex
	for _, group := range groupBy(pages, func(v vertex) string { return targetOf[v] }) {
		if target := targetOf[group[0]]; target != "" && (len(group) >= severalPages || len(group) == len(pages)) {
			groups = append(groups, pageGroup{pages: group, target: target})
		} else {
			rest = append(rest, group...)
		}
	}
	if len(rest) > 0 {
		groups = append(groups, pageGroup{pages: rest})
	}
	return groups
}

// withoutRareTargets forgets the URLs that only a page or two refer to, unless that is all there is to say.
func withoutRareTargets(groups []pageGroup) []pageGroup {
	pages := map[string]int{}
	for _, group := range groups {
		pages[group.target] += len(group.pages)
	}
	for i, group := range groups {
		if len(pages) > 1 && pages[group.target] < severalPages {
			groups[i].target = ""
		}
	}
	return groups
}

// merge joins groups from several sections that have the same target. It joins all of them if
// they share a URL, or if the templates of most of the site are at fault.
func (f *folder) merge(groups []pageGroup) (merged []pageGroup) {
	all, rest := pageGroup{target: groups[0].target}, pageGroup{target: groups[0].target}
	inTemplates := 0
	for _, group := range groups {
		all.pages, all.sections = append(all.pages, group.pages...), append(all.sections, group.sections...)
		if len(group.sections) > 0 {
			inTemplates += len(group.pages)
		}
		if len(group.sections) > 0 || len(group.pages) > fewInSection && f.under(f.sectionOf(group.pages[0])) != "" {
			merged = append(merged, group)
		} else {
			rest.pages = append(rest.pages, group.pages...)
		}
	}
	if all.target != "" || len(all.sections) > 1 && 2*inTemplates > f.live {
		return []pageGroup{all}
	}
	if len(rest.pages) > 0 {
		merged = append(merged, rest)
	}
	return merged
}

func (f *folder) addPages(rule *rules.Rule, group pageGroup) *draft {
	says, do := cmp.Or(rule.Says, "{breaks|break} the rule "+rule.Name), cmp.Or(rule.Do, braces.Replace(rule.Remedy))
	if group.target != "" {
		says = rule.SaysOf
	}
	subject, family := f.some(group.pages), ""
	s := f.commonSection(group.pages)
	switch {
	case len(group.sections) == 0:
	case s != nil && f.under(s) != "":
		subject, family = "pages"+f.under(s), "template"
	case 2*len(group.pages) > f.live:
		subject, family = "pages across the site", "template"
	default:
		family = "template"
	}
	if family != "" {
		do = cmp.Or(rule.DoInTemplate, "Edit their template.")
	}
	target := f.name(group.target)
	if v := f.Graph.Find(group.target); group.target != "" && v != sitegraph.None && f.Graph.IsHome(v) {
		target = "the home page"
	}
	d := f.add(&findings.Check{Rule: rule, Pages: group.pages}, family, capital(say("{pages} "+says+". "+do, len(group.pages), "{pages}", subject, "{target}", target)))
	d.section = s
	d.hides = rule.Hides && (family != "" || slices.ContainsFunc(group.pages, f.Graph.IsHome))
	// Only a list says that a page is meant to be found. Without one, most hidden pages are hidden on purpose.
	d.Minor = rule.Hides && f.Listed == 0 && !slices.ContainsFunc(group.pages, f.Graph.IsHome)
	if family != "" {
		d.Part = "template"
	}
	return d
}

// listedTargets folds the faults that are URLs themselves, and are not found by judging a page.
func (f *folder) listedTargets(rule *rules.Rule, faults []rules.Fault) {
	byDetail := groupBy(faults, func(fault rules.Fault) string { return fault.Detail })
	if len(faults) == 0 {
		return
	}
	if len(byDetail) > fewInSection {
		byDetail = [][]rules.Fault{faults}
	}
	for _, group := range byDetail {
		// A run names only the first of a long list of entries.
		count := len(group)
		if len(byDetail) == 1 && len(group[0].Pages) == 0 {
			count = max(count, f.Rule(rule.Name).Certain.Low)
		}
		subject := f.name(group[0].URL)
		if count > 1 {
			subject += " and " + prose.Counted(count-1, "other URL")
		}
		sentence := "{title}: {pages}{detail}. "
		if rule.Says != "" {
			sentence = "{pages} " + rule.Says + "{detail}. "
		}
		detail := prose.Bracketed(f.answer(rules.Fault{Vertex: sitegraph.None, Detail: group[0].Detail}))
		do := say(sentence+cmp.Or(rule.Do, braces.Replace(rule.Remedy)), count, "{pages}", subject, "{title}", rule.Title, "{detail}", detail)
		d := f.add(&findings.Check{Rule: rule, Targets: group}, "", do)
		if len(group[0].Pages) == 0 {
			d.Seen = count
		}
	}
}

package fixes

import (
	"regexp"
	"slices"
	"strings"

	"github.com/linksonde/linksonde/internal/findings"
	"github.com/linksonde/linksonde/internal/judge/rules"
	"github.com/linksonde/linksonde/internal/prose"
)

// These steps are about URLs that should not be on the list.

// manyLinks is how many pages must link to a missing page for it to get a fix of its own.
const manyLinks = 25

// listOf names the list that offers v to search engines. It is empty if v is not listed, or only as a file of a build.
func (f *folder) listOf(v vertex) string {
	if !f.Graph.IsListed(v) || f.Scope != nil && f.Scope.IsUnmapped(f.Graph.URL(v)) {
		return ""
	}
	return f.ListName
}

var errorPage = regexp.MustCompile(`(?i)/(40[0-9]|410|50[0-9x]|not[-_]?found|page[-_]not[-_]found)(\.html?|/|/index\.html?)?$`)

// errorPages takes the listed error pages, such as 404.html. Nothing should link to those.
func (f *folder) errorPages() {
	g, orphans, owned := f.Graph, f.leftOf(rules.Unreachable), owners{}
	isErrorPage := func(v vertex) bool {
		if !errorPage.MatchString(g.Path(v)) || !g.Known(v) {
			return false
		}
		// /posts/404/ may be a post.
		return g.Find(errorPage.ReplaceAllString(g.URL(v), "/399$2")) < 0
	}
	for _, pages := range groupBy(takePages(orphans, isErrorPage), f.listOf) {
		list := f.listOf(pages[0])
		sentence := "{pages} {is an error page|are error pages}. Take {it|them} off {list}."
		if list == "" {
			sentence = "Nothing links to the error {page|pages} {pages}, as is right. Give --allow to keep {it|them} out of the counts."
		}
		d := f.add(&findings.Check{Rule: rules.Unreachable, Pages: pages}, "error page", capital(say(sentence, len(pages), "{list}", list, "{pages}", f.some(pages))))
		// It answers with an error's text, and is no orphan to link to.
		d.Rule, d.Severity, d.Minor = rules.Broken.Name, rules.Redirected.Severity, list == ""
		owned.own(d, pages...)
	}
	f.absorb(owned)
}

// brokenEntries takes the listed URLs that are gone, with the links to them.
func (f *folder) brokenEntries() {
	links := map[vertex]rules.Fault{}
	for _, fault := range f.leftOf(rules.BrokenLinks).Targets {
		links[fault.Vertex] = fault
	}
	broken, owned := f.leftOf(rules.Broken), owners{}
	if c := f.Check(rules.Broken.Name); c != nil { // visitors still come to these, though the list has dropped them
		broken.Pages = append(broken.Pages, c.VisitedUnlisted...)
	}
	busiest := f.busiest(broken.Pages)
	for _, v := range takePages(broken, func(v vertex) bool { return len(links[v].Pages) >= manyLinks || busiest[v] }) {
		owned.own(f.addBroken([]vertex{v}, links), v)
	}
	// Only a complete crawl knows that nothing links to a page.
	state := func(v vertex) [2]bool { return [2]bool{f.Complete && len(links[v].Pages) > 0, f.Graph.IsListed(v)} }
	for _, alike := range groupBy(takePages(broken, every), state) {
		for _, pages := range f.bySection(alike, 2) {
			if len(pages) == 2 && f.commonAnswer(pages) == "" { // each needs its own reason
				owned.own(f.addBroken(pages[:1:1], links), pages[0])
				pages = pages[1:]
			}
			owned.own(f.addBroken(pages, links), pages...)
		}
	}
	f.absorb(owned)
}

// busiest returns the few of some pages that have the most visits, if any has a fair share of the site's.
func (f *folder) busiest(pages []vertex) map[vertex]bool {
	const most, oneVisitIn = 5, 1000
	busy := map[vertex]bool{}
	visited := slices.DeleteFunc(slices.Clone(pages), func(v vertex) bool { return f.Visits(v) == 0 || f.Visits(v)*oneVisitIn < f.allVisits() })
	slices.SortStableFunc(visited, func(a, b vertex) int { return f.Visits(b) - f.Visits(a) })
	for _, v := range prose.First(visited, most) {
		busy[v] = true
	}
	return busy
}

func (f *folder) addBroken(pages []vertex, links map[vertex]rules.Fault) *draft {
	var linking []rules.Fault
	for _, v := range pages {
		if len(links[v].Pages) > 0 {
			linking = append(linking, links[v])
		}
	}
	carriers, list := len(carriersOf(linking)), f.listOf(pages[0])
	do := "{pages} {is|are} gone" + prose.Bracketed(f.commonAnswer(pages))
	if visits := f.VisitsTo(pages); visits > 0 && len(pages) == 1 {
		do += ", and had " + f.VisitsText(visits)
	}
	switch {
	case carriers > 0 && (f.Complete || len(pages) == 1):
		joint := map[bool]string{true: ". ", false: ", and "}[strings.Contains(do, ", and had ")]
		do += joint + prose.Counted(carriers, "page") + say(" {links|link}", carriers) + " to {it|them}. Restore or redirect {it|them}, or else remove the " + say("{link|links}", max(carriers, len(linking)))
		do += map[bool]string{true: ".", false: " and take {it|them} off {list}."}[list == ""]
	case list == "":
		do += ". Restore or redirect {it|them}."
	case f.Complete:
		do += ", and nothing links to {it|them}. Take {it|them} off {list}."
	default:
		do += ". Take {it|them} off {list}, or restore or redirect {it|them}."
	}
	d := f.add(&findings.Check{Rule: rules.Broken, Pages: pages}, "", capital(say(do, len(pages), "{pages}", f.some(pages), "{list}", list)))
	d.section, d.linkedFrom = f.commonSection(pages), carriers
	if len(pages) == 1 && carriers > 0 {
		d.Pages = carriersOf(linking)
	}
	return d
}

// commonAnswer is what some broken pages answer, if the first few agree.
func (f *folder) commonAnswer(pages []vertex) string {
	const few = 10
	answers := groupBy(f.OwnFaults(prose.First(pages, few)), f.answer)
	if len(answers) > 1 {
		return ""
	}
	return braces.Replace(f.answer(answers[0][0]))
}

// redirectedEntries takes the listed URLs that redirect, with the other faults of such stubs.
func (f *folder) redirectedEntries() {
	owned := owners{}
	// A build's start page often redirects on purpose, to its current version.
	listOf := func(v vertex) string {
		if f.Directory != "" && f.Graph.IsHome(v) {
			return ""
		}
		return f.listOf(v)
	}
	for _, alike := range groupBy(takePages(f.leftOf(rules.Redirected), every), listOf) {
		for _, pages := range f.bySection(alike, 2) {
			list := listOf(pages[0])
			do := "{pages} {redirects|redirect}, as {example} does to {end}. In {list}, put where {it ends|each ends} in {its|their} place."
			switch {
			case f.Graph.IsHome(pages[0]) && list == "" && len(pages) == 1:
				do = "The start page only redirects to {end}. Check that this is meant."
			case list == "" && len(pages) == 1:
				do = "{example} only redirects to {end}. Remove it if nothing needs the old address."
			case list == "":
				do = "{pages} only redirect, as {example} does to {end}. Remove them if nothing needs the old addresses."
			case len(pages) == 1:
				do = "{example} redirects to {end}. Take it off {list}, and list where it ends."
			}
			do = say(do, len(pages), "{pages}", f.some(pages), "{example}", f.path(pages[0]), "{end}", f.endOf(pages[0]), "{list}", list)
			d := f.add(&findings.Check{Rule: rules.Redirected, Pages: pages}, "", capital(do))
			d.section, d.Minor = f.commonSection(pages), list == ""
			owned.own(d, pages...)
		}
	}
	// The links to them are other pages' faults.
	var ofPages []*rules.Rule
	for _, c := range f.left {
		if c.Rule.Pages != nil {
			ofPages = append(ofPages, c.Rule)
		}
	}
	f.absorb(owned, ofPages...)
}

// hiddenOrphans takes the orphans that keep themselves out of search results. They are
// not meant to be found, unless a template has hidden their whole section by mistake.
func (f *folder) hiddenOrphans() {
	orphans, owned := f.leftOf(rules.Unreachable), owners{}
	isOrphan := map[vertex]bool{}
	for _, v := range orphans.Pages {
		isOrphan[v] = true
	}
	for _, c := range f.left {
		if !c.Rule.Hides || len(isOrphan) == 0 {
			continue
		}
		linked := map[*section]int{}
		for _, v := range c.Pages {
			if !isOrphan[v] {
				linked[f.sectionOf(v)]++
			}
		}
		isHidden := func(v vertex) bool {
			return isOrphan[v] && owned[v] == nil && !f.sectionOf(v).isMost(linked[f.sectionOf(v)])
		}
		for _, pages := range groupBy(takePages(c, isHidden), f.listOf) {
			list, do := f.listOf(pages[0]), "{pages} "+c.Rule.Says+", and nothing links to {it|them}. "
			do += map[bool]string{true: "Remove {it|them}, unless {it is|they are} meant to be hidden.", false: "Take {it|them} off {list}."}[list == ""]
			d := f.add(&findings.Check{Rule: c.Rule, Pages: pages}, "orphan", capital(say(do, len(pages), "{pages}", f.some(pages), "{list}", list)))
			d.Severity, d.Minor = rules.Redirected.Severity, list == ""
			owned.own(d, pages...)
		}
	}
	f.absorb(owned)
}

// Package regression compares a run with an earlier one. It finds the facts that
// changed, and among them the regressions: changes that are worth waking someone for.
//
// It can also look at a run that is under way, and say which pages would settle
// the comparison. The answer never depends on who chose the pages, so any two
// runs can be compared.
package regression

import (
	"slices"
	"strings"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/findings"
	"github.com/linksonde/linksonde/internal/judge/rules"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
	"github.com/linksonde/linksonde/internal/site/urlshape"
	"github.com/linksonde/linksonde/internal/weburl"
)

// The kinds of regression.
const (
	Section = "section"
	KeyPage = "key-page"
	List    = "list"
	WayIn   = "way-in"
	Robots  = "robots"
)

type vertex = sitegraph.Vertex

const none = sitegraph.None

// A Current is the newer run, which may still be under way.
type Current struct {
	Graph *sitegraph.Graph
	// Kinds is nil without a list.
	Kinds *urlshape.Sections
	Seed  uint64
	// Rules are those that the run answers.
	Rules []*rules.Rule
	// Truths returns what is proved of each page under a rule.
	Truths func(*rules.Rule) func(vertex) rules.Truth
	// Sample returns the uniform sample as it stands.
	Sample func() []vertex
	// Page returns all that was stored for a vertex.
	Page func(vertex) *crawl.Page
}

func asCurrent(r *findings.Run) Current {
	c := Current{Graph: r.Graph, Kinds: r.Kinds, Seed: r.Seed, Truths: r.Details.Truths, Page: r.Details.Page, Sample: func() []vertex { return r.Sample }}
	for _, check := range r.Checks {
		c.Rules = append(c.Rules, check.Rule)
	}
	return c
}

// A pair is an earlier run and a current one.
type pair struct {
	before *findings.Run
	now    Current
	// after is the current run once it has finished, and nil until then.
	after *findings.Run

	old, g            *sitegraph.Graph
	oldOrigin, origin string
	// found holds each old vertex's vertex in the current run, plus one. Zero means not found yet.
	found []vertex

	watched  []watchedRule
	sections []*section
	// grouped counts the current run's pages that have been added to their sections.
	grouped int
	draws   *draws
	menu    []vertex // old vertices
	inMenu  map[vertex]bool
	carried []int32  // by old vertex; nil until asked for
	above   []vertex // each old vertex's immediate dominator
	cuts    cuts
}

// newPair pairs a finished run with a later one.
func newPair(before *findings.Run, now Current) *pair {
	p := &pair{
		before: before, now: now, old: before.Graph, g: now.Graph, found: make([]vertex, before.Graph.Len()),
		oldOrigin: before.Origin(), origin: weburl.Origin(now.Graph.Root()), menu: asCurrent(before).menu(), draws: &draws{run: now},
	}
	p.inMenu = setOf(p.menu)
	p.watchRules()
	p.groupSections()
	return p
}

// Compare compares two finished runs. It returns the regressions, and all else that it found.
func Compare(before, after *findings.Run) ([]result.Change, *result.Earlier) {
	p := newPair(before, asCurrent(after))
	p.after = after
	earlier := &result.Earlier{Number: before.Run.Number, Started: before.Run.Started, Changes: []result.Change{}, Down: p.outage()}
	if earlier.Down != "" {
		return []result.Change{}, earlier
	}
	list := p.compareLists()
	forbidden, robots := p.robotsChanges()
	spread, undecided := p.spreadFaults()
	regressions := slices.Concat(forbidden, p.keyPageFaults(), spread, list.regressions(), p.lostWaysIn())
	earlier.Changes = append(earlier.Changes, slices.Concat(list.changes(), robots, p.menuChanges(regressions), p.pageChanges())...)
	earlier.Doubt = p.doubt(undecided)
	return append([]result.Change{}, regressions...), earlier
}

// urlOf spells an old vertex as the current run would, which may be of a copy on another origin.
func (p *pair) urlOf(old vertex) string { return moved(p.old.URL(old), p.oldOrigin, p.origin) }

func (p *pair) urlsOf(olds []vertex) []string {
	urls := make([]string, len(olds))
	for i, old := range olds {
		urls[i] = p.urlOf(old)
	}
	return urls
}

func moved(url, from, to string) string {
	if path, ok := strings.CutPrefix(url, from); ok && from != to && strings.HasPrefix(path, "/") {
		return to + path
	}
	return url
}

// current returns an old vertex's vertex in the current run, or none.
func (p *pair) current(old vertex) vertex {
	if p.found[old] == 0 {
		p.found[old] = p.g.Find(p.urlOf(old)) + 1
	}
	return p.found[old] - 1
}

// former is the reverse of current.
func (p *pair) former(v vertex) vertex { return p.old.Find(moved(p.g.URL(v), p.origin, p.oldOrigin)) }

// reread returns what the current run knows of an old vertex's page, or nil.
func (p *pair) reread(old vertex) *sitegraph.Page {
	if v := p.current(old); v != none && p.g.Known(v) {
		return p.g.Page(v)
	}
	return nil
}

func (p *pair) isReached(old vertex) bool {
	v := p.current(old)
	return v != none && p.g.Reached(v)
}

func (p *pair) isListed(old vertex) bool {
	v := p.current(old)
	return v != none && p.g.IsListed(v)
}

// answer returns the finished run's answer for an old vertex. Its URL is empty if there is none.
func (p *pair) answer(old vertex) *crawl.Page { return p.after.Details.Stored(p.urlOf(old)) }

func setOf(vertices []vertex) map[vertex]bool {
	set := make(map[vertex]bool, len(vertices))
	for _, v := range vertices {
		set[v] = true
	}
	return set
}

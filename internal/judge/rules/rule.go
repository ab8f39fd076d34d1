// Package rules says what can be wrong with a site. A rule is one value in one
// file: its name, its words, its remedy and its judge. Nothing that counts,
// gates, compares or prints knows a rule by name.
package rules

import (
	"cmp"
	"slices"

	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
)

// A Rule is one kind of fault. It has either Pages or Targets.
type Rule struct {
	// Name is the rule's name in JSON, in gates and in flags.
	Name string
	// Title heads it for a site's owner.
	Title string
	// Meaning says in a sentence what counts and why it matters, and Remedy what to do.
	Meaning, Remedy string
	// The next four word a fix. In them "{is|are}" is "is" for one thing, and "are" for more.
	// They are all optional: a rule without them is worded from its title and its remedy.
	//
	// Says follows the name of faulty pages, as in "{has|have} no title". SaysOf takes its place
	// for pages whose evidence all refers to one URL, which stands for "{target}".
	Says, SaysOf string
	// Do tells the owner what to do, and DoInTemplate what to do if most pages of a section have
	// the fault. For a fault in what pages refer to, Do is the whole fix, with "{target}" and "{where}".
	Do, DoInTemplate string
	// Lacks names what a faulty page does not have, so that a bare page gets one fix for all that it lacks.
	Lacks string
	// InContent is set if authors can cause the fault as well as a template. It is then
	// blamed on a template only where many pages have it at the same URL.
	InContent bool
	// Hides is set if the fault keeps a page out of search results.
	Hides bool
	// Source names the document that defines the fault, if one does.
	Source   string
	Severity result.Severity
	// Measure is the rule's place among the measures, from 1: those are always
	// shown. It is zero for the other rules.
	Measure int
	// Flag and Finding are its names in a report, where those differ from Name.
	Flag, Finding string

	// Pages returns the judge of one run, for a yes-or-no question about each
	// listed page. The uniform sample then bounds its share of the list.
	Pages func(*Site) Judge
	// ByPaths is set if the judge answers from paths, even for a page that was not read.
	ByPaths bool
	// A rule with Pages judges every page that is read, unless it has one of these. OfList
	// is set if the fault means nothing without a list, as for an orphan. OfIndex is set if it
	// matters only for pages that are meant for search engines: the listed ones, or with no list all.
	OfList, OfIndex bool
	// Applies, if set, says which listed URLs can have the fault at all.
	Applies func(url string) bool
	// FollowsUp is set if a fetch or two often lets a page be judged, so that a crawl
	// spends a little on them. Other rules that need more pages get them only for a gate.
	FollowsUp bool
	// Targets returns the finder of one run, for a fault in what pages refer to.
	Targets func(*Site) Finder
	// OfPages is set for a rule with Targets whose faults are pages, and not what pages refer to.
	OfPages bool
	// Edges, if set, gives the edges among a fault's Pages that prove it.
	Edges func(g *sitegraph.Graph, v sitegraph.Vertex) []sitegraph.Vertex
	// Witness, if set, returns a faulty page and the URLs whose links prove its
	// fault, nearest first. A report joins the faults among them.
	Witness func(g *sitegraph.Graph, v sitegraph.Vertex) []sitegraph.Vertex
	// Carries is set if the rule counts the pages that carry the faults of another.
	// A report then gives it as that rule's share of the site, and not a second time.
	Carries *Rule
	// Checked, if set, reports whether a run has the facts that the rule needs.
	Checked func(*Site) bool
	// Since, if set, returns the first revision of the checks that finds a fault.
	Since func(*Site, Fault) Revision
}

// NeedsList reports whether the rule cannot be answered on a site with no list.
func (r *Rule) NeedsList() bool { return r.Pages != nil && (r.OfList || r.Measure > 0) }

// A Judge decides a rule for one listed vertex. It sees each page as it is
// consulted, and is asked again later while it says Maybe.
type Judge func(v sitegraph.Vertex) Judgement

// A Finder finds the faulty URLs among those that pages refer to.
type Finder interface {
	// Count is the number that are proved faulty, and whether there can be no more.
	Count() (count int, all bool)
	// Faults returns those, in any order.
	Faults() []Fault
	// Truth is what the run proves of a URL, which may come from another run.
	Truth(url string) Truth
	// Evidence says where one of a fault's Pages refers to it.
	Evidence(f Fault, page sitegraph.Vertex) []Evidence
}

// A Fault is one URL that is proved to count.
type Fault struct {
	URL string
	// Vertex is None for a URL outside the graph.
	Vertex sitegraph.Vertex
	// Detail says in a few words what is wrong, where the rule's title does not.
	Detail string
	// Pages are those that carry the fault: the listed page itself, or all that refer to a target.
	Pages []sitegraph.Vertex
}

var builtIn []*Rule

func register(r *Rule) *Rule {
	builtIn = append(builtIn, r)
	return r
}

// All returns the built-in rules: the measures in their order, then the others by name.
func All() []*Rule {
	return slices.SortedFunc(slices.Values(builtIn), func(a, b *Rule) int {
		return cmp.Or(cmp.Compare(uint(a.Measure-1), uint(b.Measure-1)), cmp.Compare(a.Name, b.Name))
	})
}

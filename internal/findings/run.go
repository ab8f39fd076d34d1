// Package findings holds a finished run as a value. Formats and comparisons read
// that value and nothing else, so neither can fetch a page or change an answer.
package findings

import (
	"encoding/json"
	"iter"
	"net/url"
	"slices"
	"strings"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/input/sourcetree"
	"github.com/linksonde/linksonde/internal/judge/rules"
	"github.com/linksonde/linksonde/internal/site/access"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
	"github.com/linksonde/linksonde/internal/site/urlshape"
	"github.com/linksonde/linksonde/internal/weburl"
)

// A Vertex is a URL in scope.
type Vertex = sitegraph.Vertex

// unpublished is the origin of a directory that was given no address.
const unpublished = "http://dir.invalid"

// A Run is all that a finished run found. Only its Result is written as JSON.
type Run struct {
	result.Result

	// Root is the origin and folder that the site is under. It ends in a slash.
	Root string
	// Directory is the path of the folder that was crawled, if it was one.
	Directory string
	// SourceTree holds the files that the directory was built from. It is nil if none were found.
	SourceTree *sourcetree.Tree
	// Scope says how the run spelled its URLs. It is nil for a generated graph.
	Scope *crawl.Scope
	// Graph is the part of the link graph that the run read. Nothing adds to it any more.
	Graph *sitegraph.Graph
	// Forbidden is the number of entries in the list that robots.txt forbids.
	Forbidden int
	// Access says what robots.txt lets well-known crawlers read. It is nil if that is not known.
	Access *access.Table
	// Revision is that of the checks with which the pages were read.
	Revision rules.Revision
	// ReadsAll is set if the run had no budget.
	ReadsAll bool
	// ExternalAsked holds the URLs on other sites that were asked for, whatever they answered.
	ExternalAsked map[string]bool

	// Sources says what named each URL, and its visits.
	Sources Sources

	// ListName is what the owner calls the list: "the sitemap", or a file's name. It is
	// empty if there is no list, or if the list is just the files of a directory.
	ListName string
	// Kinds sorts the listed URLs into the result's sections. It is nil without a list.
	Kinds *urlshape.Sections
	// Sample is the uniform sample of the list, in the order drawn. It is nil after a complete crawl.
	Sample []Vertex
	// MaxDepth is the setting of the rule about deep pages.
	MaxDepth int

	// Checks has an entry for each rule that the run could answer.
	Checks []*Check
	// Fixes holds all the fixes, of which the Result has the first.
	Fixes []*Fix
	// Suspects are the sampled pages for which the search found no path, the likeliest orphans first.
	Suspects []Vertex

	// History is how the intervals narrowed. It ends with the final ones.
	History []result.Snapshot
	// Outlook forecasts the likely intervals of the measures at larger budgets,
	// supposing that their shares stay as they are in the sample.
	Outlook []result.Snapshot
	// Trend holds the last finished crawls of the cache, the oldest first. It ends with this one, if that finished.
	Trend []Record

	// Details reads what is too large to keep in memory.
	Details Details
}

// A Check holds the proved faults of one rule. [Run.Faults] gives them in one form.
type Check struct {
	Rule *rules.Rule
	// Pages are the faulty listed pages, for a rule about pages. A million of
	// them take four megabytes in this form.
	Pages []Vertex
	// Unlisted are the faulty pages that are not on the list, if there is a list.
	Unlisted []Vertex
	// Targets are the faults of a rule about what pages refer to, in order of URL.
	Targets []rules.Fault
	// VisitedUnlisted are the pages that have visits and the fault of a measure, but are not listed.
	VisitedUnlisted []Vertex
}

// Details reads a run's stored pages. The run's cache must stay open while it is
// used, and it is not safe for concurrent use.
type Details interface {
	// Page returns all that was stored for v. The page is empty if v was not read.
	Page(v Vertex) *crawl.Page
	// Stored returns the answer for any URL. The page's own URL is empty if there is none.
	Stored(url string) *crawl.Page
	// Since returns the first revision of the checks that finds a fault.
	Since(rule *rules.Rule, f rules.Fault) rules.Revision
	// Evidence says what is wrong in one of the pages that carry a fault.
	Evidence(rule *rules.Rule, f rules.Fault, page Vertex) []rules.Evidence
	// Truth says whether a URL breaks a rule. The URL may come from another run.
	Truth(rule *rules.Rule, url string) rules.Truth
	// Truths returns what is proved of each page that was read, listed or not, under a rule about pages.
	Truths(rule *rules.Rule) func(Vertex) rules.Truth
	// Unsettled yields the URLs that the run met and could not judge by a rule.
	// It returns nil if the rule does not keep track of those.
	Unsettled(rule *rules.Rule) iter.Seq[string]
	// Err is the first failure to read the cache. No answer stands after one.
	Err() error
}

// MarshalJSON writes the run's Result.
func (r *Run) MarshalJSON() ([]byte, error) { return json.Marshal(&r.Result) }

// Check returns the check of the named rule, or nil if the run could not answer it.
func (r *Run) Check(name string) *Check {
	i := slices.IndexFunc(r.Checks, func(c *Check) bool { return c.Rule.Name == name })
	if i < 0 {
		return nil
	}
	return r.Checks[i]
}

// Faults returns the faults of a check, in order of URL.
func (r *Run) Faults(c *Check) []rules.Fault {
	faults := append(r.OwnFaults(c.Pages), c.Targets...)
	slices.SortFunc(faults, func(a, b rules.Fault) int { return strings.Compare(a.URL, b.URL) })
	return faults
}

// OwnFaults makes a fault of each page, which that page alone carries.
func (r *Run) OwnFaults(pages []Vertex) []rules.Fault {
	faults := make([]rules.Fault, len(pages))
	for i, v := range pages {
		faults[i] = rules.Fault{URL: r.Graph.URL(v), Vertex: v, Pages: pages[i : i+1 : i+1]}
	}
	return faults
}

// Whole reports whether the run read every page of the site.
func (r *Run) Whole() bool { return r.Complete && !r.ListIncomplete }

// Origin is the scheme and host that the site's pages are on.
func (r *Run) Origin() string { return weburl.Origin(r.Root) }

// Unpublished reports whether the site's URLs are made up, as those of a
// directory are without --base-url.
func (r *Run) Unpublished() bool { return r.Origin() == unpublished }

// Short leaves the site's own origin out of a URL.
func (r *Run) Short(url string) string {
	path, own := strings.CutPrefix(url, r.Origin())
	if own && strings.HasPrefix(path, "/") {
		return path
	}
	return url
}

// File returns the path of a page inside the directory that was crawled, with
// forward slashes. It is empty for a live site, and for a URL outside the directory.
func (r *Run) File(page string) string {
	escaped, inside := strings.CutPrefix(page, r.Root)
	if r.Directory == "" || !inside {
		return ""
	}
	if name, err := url.PathUnescape(escaped); err == nil {
		return name
	}
	return escaped
}

package visits

import (
	"cmp"
	"maps"
	"net/http"
	"slices"
	"strconv"
	"strings"

	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/site/urlshape"
	"github.com/linksonde/linksonde/oracle"
)

// maxGroups is how many groups of each kind a result keeps.
const maxGroups = 30

// A Request is a path and query from a log, with the status that it got.
type Request struct {
	Target string
	Status int
}

// paths is a [urlshape.List].
type paths []string

func (p paths) Listed() int                 { return len(p) }
func (p paths) Path(v oracle.Vertex) string { return p[v] }

// GroupRequests says where the requests of one agent went, given how often each was made.
func GroupRequests(agent string, counts map[Request]int) *result.Requests {
	requests := slices.SortedFunc(maps.Keys(counts), func(a, b Request) int {
		// So the first request of a group is its example.
		return cmp.Or(wasted(b, 1)-wasted(a, 1), counts[b]-counts[a], cmp.Compare(a.Target, b.Target), a.Status-b.Status)
	})
	var list paths
	for _, request := range requests {
		path, _, _ := strings.Cut(request.Target, "?")
		list = append(list, path)
	}
	slices.Sort(list)
	list = slices.Compact(list)
	sections := urlshape.LearnSections(list, urlshape.Names{})

	r := &result.Requests{Agent: agent}
	bySection, byStatus, byParameter := groups{}, groups{}, groups{}
	for _, request := range requests {
		count := counts[request]
		path, query, _ := strings.Cut(request.Target, "?")
		at, _ := slices.BinarySearch(list, path)
		r.Total += count
		bySection.add(sections.Of(oracle.Vertex(at)).Pattern, request, count)
		byStatus.add(strconv.Itoa(request.Status), request, count)
		if query == "" {
			continue
		}
		for _, key := range urlshape.QueryKeys(query) {
			byParameter.add(key, request, count)
		}
	}
	r.Sections, r.Statuses, r.Parameters = bySection.largest(), byStatus.largest(), byParameter.largest()
	return r
}

// wasted is count if a request was redirected or failed, and otherwise zero.
func wasted(r Request, count int) int {
	if r.Status < http.StatusMultipleChoices || r.Status == http.StatusNotModified {
		return 0
	}
	return count
}

type groups map[string]result.RequestGroup

func (gs groups) add(name string, r Request, count int) {
	g := gs[name]
	gs[name] = result.RequestGroup{Name: name, Requests: g.Requests + count, Wasted: g.Wasted + wasted(r, count), Example: cmp.Or(g.Example, r.Target)}
}

func (gs groups) largest() []result.RequestGroup {
	all := slices.AppendSeq([]result.RequestGroup{}, maps.Values(gs))
	slices.SortFunc(all, func(a, b result.RequestGroup) int { return cmp.Or(b.Requests-a.Requests, cmp.Compare(a.Name, b.Name)) })
	return all[:min(len(all), maxGroups)]
}

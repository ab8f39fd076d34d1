package references

import (
	"cmp"
	"fmt"
	"net/http"
	"slices"
	"strconv"
	"strings"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
)

// An id numbers a resource, in the order first seen.
type id int32

const noResource id = -1

const (
	answersWithPage = "it answers with an HTML page"
	forbidden       = "robots.txt forbids it"
)

// A resource is an asset of the site's own, or a URL on another site.
type resource struct {
	url    string
	reason string // why it is Unknown or Broken
	loads  []id   // what a style sheet refers to
	// next is where it redirects to.
	next id
	// referrers counts the pages and style sheets that name it. A redirect's target may have none.
	referrers int32
	// sharers counts the pages that name it as their sharing image.
	sharers  int32
	state    State
	external bool
	// isPage is set if it answers with a titled page, and wantsFile if it is loaded as something else.
	isPage, wantsFile bool
	isSheet           bool
	// loadsHTTP is set for a style sheet that refers to an insecure URL.
	loadsHTTP bool
}

// Options say which resources to follow.
type Options struct {
	Graph            *sitegraph.Graph
	Scope            *crawl.Scope
	Read             Reader
	Assets, External bool
	// Allow, if set, marks the URLs that are no faults, and need not be asked for.
	Allow func(url string) bool
}

// Resources are the assets and the external links of the consulted pages.
type Resources struct {
	Options
	all    []resource
	byURL  map[string]id // under each spelling so far
	ofPage pageLists[id]
	shared pageLists[id] // the sharing images, if they are followed
	// Sharing says whether to follow the sharing images. It must be set before the first page.
	Sharing   bool
	variables variables
	places    placeIndex[id]
	// under has the style sheets that a resource is or imports, until the next answer.
	under map[id][]id
	// blind holds the pages that came without their assets.
	blind map[sitegraph.Vertex]bool
}

// NewResources returns the index of a graph that has no pages yet.
func NewResources(o Options) *Resources {
	return &Resources{Options: o, byURL: map[string]id{}, blind: map[sitegraph.Vertex]bool{}, variables: newVariables()}
}

// Observe takes in a page that has just been consulted, be it a vertex or an asset.
func (x *Resources) Observe(a sitegraph.Arrival) {
	x.places.forget()
	defer x.resolveVariables()
	if r, ok := x.byURL[x.Scope.Key(a.Page.URL)]; ok && x.all[r].isUnasked() && !x.all[r].external {
		x.learn(r, a.Page)
	}
	if a.Vertex == sitegraph.None {
		return
	}
	if lacksDetails(a.Page) {
		x.blind[a.Vertex] = true
	}
	if a.Page.Outcome == crawl.HTML || a.Page.Outcome == crawl.Redirect {
		x.ofPage.items = x.appendReferences(x.ofPage.items, a.Page)
	}
	if a.Page.Outcome == crawl.HTML && a.Page.Details != nil {
		x.takeSharingImages(a.Page.Details.SharingImages)
		x.variables.takePage(len(x.ofPage.ends), a.Page.Details)
	}
	x.ofPage.endPage()
	x.shared.endPage()
}

func (x *Resources) takeSharingImages(images []crawl.Asset) {
	if !x.Sharing {
		return
	}
	start := len(x.shared.items)
	for _, image := range images {
		if r := x.intern(image.URL); r != noResource && !slices.Contains(x.shared.items[start:], r) {
			x.shared.items = append(x.shared.items, r)
			x.all[r].sharers++
		}
	}
}

func (r *resource) isUnasked() bool { return r.state == Open && r.next == noResource }

// appendReferences appends the resources that a page or a style sheet names, each once.
func (x *Resources) appendReferences(to []id, p *crawl.Page) []id {
	start := len(to)
	if p.Details != nil {
		for _, asset := range p.Details.Assets {
			if r := x.intern(asset.URL); r != noResource {
				x.all[r].wantsFile = x.all[r].wantsFile || asset.Kind != crawl.AssetOther
				x.all[r].isSheet = x.all[r].isSheet || asset.Kind == crawl.AssetStyleSheet
				to = append(to, r)
			}
		}
	}
	for i := range p.Links {
		if url := p.Links[i].URL; x.External && x.leavesSite(url) {
			if r := x.intern(url); r != noResource {
				to = append(to, r)
			}
		}
	}
	if x.External && p.Location != "" && x.leavesSite(p.Location) {
		if r := x.intern(p.Location); r != noResource {
			to = append(to, r)
		}
	}
	slices.Sort(to[start:])
	to = to[:start+len(slices.Compact(to[start:]))]
	for _, r := range to[start:] {
		x.all[r].referrers++
	}
	return to
}

func (x *Resources) leavesSite(url string) bool {
	if strings.HasPrefix(url, x.Scope.Root) {
		return false
	}
	_, external := x.Scope.PlaceAsset(x.Scope.Vertex(url))
	return external
}

// spell returns the URL to ask for, and reports whether it is to be checked. Only
// the site's own URLs lose their parameters: another site may need them all.
func (x *Resources) spell(written string) (url string, place crawl.Placement, external, checked bool) {
	url = x.Scope.Vertex(written)
	if place, external = x.Scope.PlaceAsset(url); external {
		url = written
	}
	checked = external && x.External || place != crawl.Outside && x.Assets
	return url, place, external, checked && (x.Allow == nil || !x.Allow(url))
}

// find returns the resource of a URL, if it has one.
func (x *Resources) find(url string) id {
	if r, ok := x.byURL[url]; ok {
		return r
	}
	return noResource
}

// intern returns noResource for a URL that is not checked.
func (x *Resources) intern(written string) id {
	if r, ok := x.byURL[written]; ok {
		return r
	}
	written = strings.Clone(written)
	url, place, external, checked := x.spell(written)
	if !checked {
		return noResource
	}
	key := x.Scope.Key(url)
	if r, ok := x.byURL[key]; ok {
		x.byURL[written] = r
		return r
	}
	r, v := id(len(x.all)), sitegraph.None
	if !external {
		if v = x.Graph.Find(url); v != sitegraph.None {
			url = x.Graph.URL(v)
		}
	}
	x.byURL[key], x.byURL[written], x.byURL[url] = r, r, r
	x.all = append(x.all, resource{url: url, next: noResource, state: Open, external: external})
	switch {
	case v != sitegraph.None && x.Graph.Page(v) != nil:
		x.learn(r, x.Read(url))
	case place == crawl.Blocked:
		x.all[r].state, x.all[r].reason = Unknown, forbidden
	}
	return r
}

// learn records the answer for a resource.
func (x *Resources) learn(r id, p *crawl.Page) {
	x.under = nil
	state, reason := Good, strings.Clone(p.Problem)
	if reason == "" && p.Status >= http.StatusBadRequest {
		reason = strings.TrimSpace(fmt.Sprintf("it answers %d %s", p.Status, http.StatusText(p.Status)))
	}
	switch {
	case p.Outcome == crawl.Unknown, p.Status == http.StatusUnauthorized:
		state = Unknown
	case p.Outcome == crawl.Broken:
		state, reason = Broken, cmp.Or(strings.Clone(p.Problem), strconv.Itoa(p.Status)) // as for a broken link
	}
	// The state comes first, as a redirect or an import may lead back here.
	x.all[r].state, x.all[r].reason, x.all[r].isPage = state, reason, p.Outcome == crawl.HTML && p.Title != ""
	switch {
	case p.Outcome == crawl.Redirect && !x.leavesSite(p.Location):
		next := x.intern(p.Location)
		if x.all[r].next = next; next != noResource {
			x.all[r].state = Open
		}
	case p.Outcome == crawl.File:
		loads := x.appendReferences(nil, p)
		x.all[r].loads = loads
		if p.Details != nil {
			x.all[r].loadsHTTP = slices.ContainsFunc(p.Details.Assets, func(a crawl.Asset) bool { return IsInsecure(a.URL) })
			x.variables.takeSheet(r, p.Details)
		}
	}
}

// end follows the redirects of a resource. It returns noResource for a loop.
func (x *Resources) end(r id) id {
	for range sitegraph.MaxRedirects + 1 {
		if x.all[r].next == noResource {
			return r
		}
		r = x.all[r].next
	}
	return noResource
}

// state is that of a resource, wherever its redirects lead.
func (x *Resources) state(r id) (_ State, reason string) {
	end := x.end(r)
	switch {
	case end == noResource:
		return Broken, "it redirects in a loop, or more often than a browser follows"
	case x.all[end].isPage && x.all[r].wantsFile:
		return Broken, answersWithPage
	case end != r && x.all[end].reason != "":
		return x.all[end].state, "it redirects to " + x.all[end].url + ": " + x.all[end].reason
	}
	return x.all[end].state, x.all[end].reason
}

// OfPage returns the state of the site's own assets that a consulted page names.
func (x *Resources) OfPage(v sitegraph.Vertex) (worst State) {
	if x.blind[v] {
		return Unknown
	}
	for _, r := range x.ofPage.of(x.Graph.Turn(v)) {
		if !x.all[r].external {
			state, _ := x.state(r)
			worst = max(worst, state)
		}
	}
	return worst
}

// Unasked returns the assets of a consulted page that wait for an answer.
func (x *Resources) Unasked(v sitegraph.Vertex) (urls []string) {
	for _, r := range x.ofPage.of(x.Graph.Turn(v)) {
		if end := x.end(r); end != noResource && x.all[end].isUnasked() && !x.all[end].external {
			urls = append(urls, x.all[end].url)
		}
	}
	return urls
}

// NextUnasked returns the first asset from a number on that waits for an answer,
// and the number to go on from. The URL is empty if there is none.
func (x *Resources) NextUnasked(from int) (url string, next int) {
	for ; from < len(x.all); from++ {
		if r := &x.all[from]; r.isUnasked() && !r.external {
			return r.url, from + 1
		}
	}
	return "", from
}

// ExternalURLs returns the URLs on other sites, the most linked first.
func (x *Resources) ExternalURLs() []string {
	var external []*resource
	for i := range x.all {
		if x.all[i].external {
			external = append(external, &x.all[i])
		}
	}
	slices.SortFunc(external, func(a, b *resource) int {
		return cmp.Or(cmp.Compare(b.referrers, a.referrers), strings.Compare(a.url, b.url))
	})
	urls := make([]string, len(external))
	for i, r := range external {
		urls[i] = r.url
	}
	return urls
}

// AnswerExternal records all the answers that there will be for the URLs on other sites.
func (x *Resources) AnswerExternal(answers []crawl.Page) {
	x.places.forget()
	for i := range answers {
		if r := x.find(answers[i].URL); r != noResource && x.all[r].external {
			x.learn(r, &answers[i])
		}
	}
	for i := range x.all {
		if r := &x.all[i]; r.external && r.state == Open {
			r.state, r.reason = Unknown, "it was not asked, as --external-budget or the crawl ended first"
		}
	}
}

package audit

import (
	"cmp"
	"context"
	"slices"
	"strconv"
	"strings"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/judge/rules"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
)

// waysIn is how many of the links into a witness a case names.
const waysIn = 3

// A Case is one thing to fix, with its evidence.
type Case struct {
	URL     string `json:"url"`
	Title   string `json:"title,omitempty"`
	Status  int    `json:"status,omitempty"`
	Problem string `json:"problem,omitempty"`
	// Detail is what the rule says is wrong.
	Detail string `json:"detail,omitempty"`
	// Answer is the detail, or else what the URL answered if that is amiss.
	Answer string `json:"-"`
	// Pages is the number of pages affected.
	Pages int `json:"pages"`
	// Canonical is set if it is another URL.
	Canonical string `json:"canonical,omitempty"`
	// Twin is a linked URL that differs only by a final slash or index.html.
	Twin string `json:"twin,omitempty"`
	// Chain is the URL and its redirects. If it Loops, the last is a repeat.
	Chain []Hop `json:"chain,omitempty"`
	Loops bool  `json:"loops,omitempty"`
	// Evidence holds the places in the page itself that are at fault.
	Evidence []Place `json:"evidence,omitempty"`
	// Carriers are the pages that refer to the URL.
	Carriers []Carrier       `json:"carriers,omitempty"`
	Witness  *result.Witness `json:"witness,omitempty"`
}

// A Hop is one URL of a redirect chain.
type Hop struct {
	URL    string `json:"url"`
	Status int    `json:"status,omitempty"`
}

// A Carrier is a page that refers or redirects to a URL.
type Carrier struct {
	URL string `json:"url"`
	Place
	// Others are the page's other places that refer to the URL.
	Others    []Place `json:"others,omitempty"`
	Redirects bool    `json:"redirects,omitempty"`
}

// A Place is where a page is at fault. Its page is named beside it.
type Place = result.Place

// placesOf returns a place for each piece of evidence in a page, or one for the whole page if there is none.
func (r *Run) placesOf(page Vertex, evidence []rules.Evidence) []Place {
	places := r.Result.PlacesIn(page, rules.Fault{}, evidence)
	for i := range places {
		places[i].Page = ""
	}
	return places
}

// firstPlace is the first that has a text, or else the first.
func (r *Run) firstPlace(page Vertex, evidence []rules.Evidence) Place {
	places := r.placesOf(page, evidence)
	return places[max(0, slices.IndexFunc(places, func(p Place) bool { return p.Anchor != "" }))]
}

// A visit is a page to read for evidence, and what to do with that.
type visit struct {
	fault *rules.Fault
	page  Vertex
	keep  func([]rules.Evidence)
}

// Cases returns the cases of each of a finding's groups.
func (s *Site) Cases(ctx context.Context, f *Finding, groups ...Group) ([][]Case, error) {
	all := make([][]Case, len(groups))
	var visits []visit
	for i, g := range groups {
		all[i] = make([]Case, g.Count)
		for j := range all[i] {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			visits = append(visits, s.describe(f, &g.faults[j], &all[i][j])...)
		}
	}
	// In the order stored, a page is read once however many faults it carries.
	slices.SortStableFunc(visits, func(a, b visit) int { return cmp.Compare(s.Graph.Turn(a.page), s.Graph.Turn(b.page)) })
	for _, v := range visits {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		v.keep(f.evidence(*v.fault, v.page))
	}
	return all, s.Err()
}

// describe fills in a case, and returns the visits that will finish it.
func (s *Site) describe(f *Finding, fault *rules.Fault, c *Case) []visit {
	g, v := s.Graph, fault.Vertex
	*c = Case{URL: fault.URL, Detail: fault.Detail, Answer: s.answer(*fault), Pages: max(1, len(fault.Pages))}
	if v != sitegraph.None {
		s.describePage(v, c)
	}
	carrier := func(from Vertex) Carrier {
		p := g.Page(from)
		return Carrier{URL: g.URL(from), Redirects: v != sitegraph.None && p != nil && p.Location == v}
	}
	var visits []visit
	switch {
	case f.witness != nil:
		c.Witness = f.witness(*fault)
		for _, from := range s.In.Targets(v) {
			if f.Rule.Edges == nil && len(c.Carriers) < waysIn && !slices.Contains(c.Witness.Vertices, g.URL(from)) {
				c.Carriers = append(c.Carriers, carrier(from))
			}
		}
	case f.ByLink:
		for i, from := range slices.SortedFunc(slices.Values(fault.Pages), s.Result.ByPath) {
			c.Carriers = append(c.Carriers, carrier(from))
			visits = append(visits, visit{fault, from, func(evidence []rules.Evidence) {
				all := s.placesOf(from, evidence)
				for n := range all {
					if all[n].Target == c.URL {
						all[n].Target = ""
					}
				}
				named := max(0, slices.IndexFunc(all, func(p Place) bool { return p.Anchor != "" }))
				c.Carriers[i].Place, c.Carriers[i].Others = all[named], slices.Delete(slices.Clone(all), named, named+1)
			}})
		}
	case f.evidence != nil && v != sitegraph.None:
		if evidence := f.evidence(*fault, v); len(evidence) > 0 { // its page has just been read
			c.Evidence = s.placesOf(v, evidence)
		}
	}
	return visits
}

func (r *Run) answer(f rules.Fault) string {
	g := r.Graph
	if f.Detail != "" || f.Vertex == sitegraph.None {
		return f.Detail
	}
	end, loops := g.EndOfRedirects(f.Vertex)
	switch soft, _ := g.Soft404(end); {
	case loops:
		return "redirect loop"
	case soft:
		return "soft 404"
	case g.Page(end) == nil || g.Known(end) && g.Page(end).Outcome != crawl.Broken:
		return ""
	}
	page := r.Result.Details.Page(end)
	answer := cmp.Or(strings.Clone(page.Problem), strconv.Itoa(page.Status))
	if end != f.Vertex {
		return answer + " after a redirect"
	}
	return answer
}

// describePage adds to a case what its own page says.
func (s *Site) describePage(v Vertex, c *Case) {
	g, read := s.Graph, s.Result.Details.Page
	page := read(v)
	c.Title, c.Status, c.Problem = strings.Clone(page.Title), page.Status, strings.Clone(page.Problem)
	if page.Canonical != "" && g.Find(page.Canonical) != v {
		c.Canonical = strings.Clone(page.Canonical)
	}
	if !g.Reached(v) {
		if twin := g.ReachedTwin(v); twin != sitegraph.None {
			c.Twin = g.URL(twin)
		}
	}
	if p := g.Page(v); p == nil || !p.Moved {
		return
	}
	chain := g.RedirectChain(v)
	last := chain[len(chain)-1]
	c.Loops = slices.Index(chain, last) < len(chain)-1
	for _, hop := range chain {
		c.Chain = append(c.Chain, Hop{g.URL(hop), s.Status(hop)})
	}
	if end := g.Page(last); end != nil && end.Moved && !c.Loops { // it leads out of scope
		c.Chain = append(c.Chain, Hop{URL: strings.Clone(read(last).Location)})
	}
}

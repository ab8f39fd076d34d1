package audit

import (
	"cmp"
	"context"
	"math"
	"slices"
	"strings"

	"github.com/linksonde/linksonde/internal/measure"
	"github.com/linksonde/linksonde/internal/result"
	"github.com/linksonde/linksonde/internal/rules"
	"github.com/linksonde/linksonde/internal/sitegraph"
	"github.com/linksonde/linksonde/oracle"
)

// A Kind is a kind of thing to fix.
type Kind string

// The kinds that are no rule, or have evidence of their own. Any rule is a kind too.
const (
	Suspects       Kind = "suspects"
	Traps          Kind = "traps"
	RedirectChains Kind = "redirect-chains"
	Forks          Kind = "forks"
	NoIndexed      Kind = "noindex"
	Copies         Kind = "canonical-elsewhere"
	NotListed      Kind = "unlisted"
)

// A Finding is all that was found of one kind.
type Finding struct {
	Kind Kind `json:"kind"`
	// Rule is nil for a kind that no rule counts.
	Rule *rules.Rule `json:"-"`
	// ByLink is set if the pages affected are those that link to a case.
	ByLink bool `json:"-"`
	// Pages is the number of pages affected: for a fault in links, those that carry one.
	Pages int `json:"pages"`
	// Exact is set if no unfetched page could change that number.
	Exact bool `json:"exact"`
	// Count is the number of cases, of which Cases may hold only the first.
	Count int    `json:"count"`
	Cases []Case `json:"cases"`
}

// A Case is one thing to fix, with its evidence.
type Case struct {
	URL     string `json:"url"`
	Title   string `json:"title,omitempty"`
	Status  int    `json:"status,omitempty"`
	Problem string `json:"problem,omitempty"`
	// Pages is the number of pages affected.
	Pages     int    `json:"pages"`
	Canonical string `json:"canonical,omitempty"`
	// Twin is a linked URL that differs only by a final slash or index.html.
	Twin string `json:"twin,omitempty"`
	// Chain is the URL and its redirects. If it Loops, the last is a repeat.
	Chain []Hop `json:"chain,omitempty"`
	Loops bool  `json:"loops,omitempty"`
	// Carriers are the first of the pages that link to the URL.
	Carriers []Carrier `json:"carriers,omitempty"`
	// Witness is a trap or a fork.
	Witness *result.Witness `json:"witness,omitempty"`
}

// A Hop is one URL of a redirect chain.
type Hop struct {
	URL    string `json:"url"`
	Status int    `json:"status,omitempty"`
}

// A Carrier is a page that links or redirects to a URL.
type Carrier struct {
	URL       string `json:"url"`
	Anchor    string `json:"anchor,omitempty"`
	Redirects bool   `json:"redirects,omitempty"`
}

// Limits say how much evidence a finding holds. Its counts are of everything.
type Limits struct {
	Cases int
	// Carriers is shared out among the cases of a finding.
	Carriers int
}

// NoLimits keeps all the evidence.
func NoLimits() Limits { return Limits{math.MaxInt, math.MaxInt} }

// Findings returns what to fix, with the most pages affected first. Suspects
// rank by how many of them are likely to be orphans. Unlisted pages come last,
// as they are often left out on purpose.
func (s *Site) Findings(ctx context.Context, limits Limits) ([]Finding, error) {
	forks, err := s.forks(ctx, limits)
	if err != nil {
		return nil, err
	}
	g := s.Graph
	var findings []Finding
	for _, t := range s.Result.Tallies.All {
		findings = append(findings, s.findingOf(t, limits))
	}
	suspects := s.pageByPage(Suspects, s.marked(Suspect), limits)
	if orphans := s.Result.Tallies.Orphans; orphans != nil {
		suspects.Rule = orphans.Rule()
	}
	findings = slices.DeleteFunc(append(findings,
		forks,
		s.linkByLink(RedirectChains, s.chainStarts(), limits),
		s.pageByPage(NoIndexed, s.marked(NoIndex), limits),
		s.pageByPage(Copies, s.marked(Copy), limits),
		suspects,
		s.pageByPage(NotListed, s.marked(Unlisted), limits),
	), func(f Finding) bool { return f.Count == 0 })

	for i := range findings {
		f := &findings[i]
		f.Exact = g.Complete() || f.Rule != nil && result.Of(&s.Result.Result, f.Rule.Name).Certain.Exact()
		for j := range f.Cases {
			if err := s.describe(f.Kind, &f.Cases[j]); err != nil {
				return nil, err
			}
		}
	}
	weight := func(f Finding) int {
		switch f.Kind {
		case Suspects:
			return s.Result.Measures[f.Rule.Name].Likely.Low
		case NotListed:
			return 0
		}
		return f.Pages
	}
	slices.SortStableFunc(findings, func(a, b Finding) int { return cmp.Compare(weight(b), weight(a)) })
	return findings, nil
}

// findingOf gives the faults of one rule.
func (s *Site) findingOf(t measure.Tally, limits Limits) (f Finding) {
	rule := t.Rule()
	var vs []Vertex
	for _, fault := range t.Faults() {
		if fault.Vertex != sitegraph.None {
			vs = append(vs, fault.Vertex)
		}
	}
	switch kind := Kind(cmp.Or(rule.Finding, rule.Name)); {
	case kind == Traps:
		f = s.traps(limits)
	case rule.Targets != nil:
		f = s.linkByLink(kind, vs, limits)
	default:
		f = s.pageByPage(kind, vs, limits)
	}
	f.Rule = rule
	return f
}

// describe adds to a case what its own page says.
func (s *Site) describe(kind Kind, c *Case) error {
	g := s.Graph
	v := g.Find(c.URL)
	page, err := s.Page(v)
	c.Title, c.Status, c.Problem = strings.Clone(page.Title), page.Status, strings.Clone(page.Problem)
	if kind == Copies {
		c.Canonical = strings.Clone(page.Canonical)
	}
	if !g.Reached(v) {
		if twin := g.ReachedTwin(v); twin != sitegraph.None {
			c.Twin = g.URL(twin)
		}
	}
	if p := g.Page(v); p != nil && p.Moved {
		chain := g.RedirectChain(v)
		last := chain[len(chain)-1]
		c.Loops = slices.Index(chain, last) < len(chain)-1
		for _, hop := range chain {
			c.Chain = append(c.Chain, Hop{g.URL(hop), s.Status(hop)})
		}
		if end := g.Page(last); end != nil && end.Moved && !c.Loops && err == nil {
			page, err = s.Page(last) // it leads out of scope
			c.Chain = append(c.Chain, Hop{URL: strings.Clone(page.Location)})
		}
	}
	return err
}

// pageByPage is a finding in which each URL is a case that affects itself alone.
func (s *Site) pageByPage(kind Kind, vs []Vertex, limits Limits) Finding {
	f := Finding{Kind: kind, Pages: len(vs), Count: len(vs)}
	for _, v := range first(vs, limits.Cases) {
		f.Cases = append(f.Cases, Case{URL: s.Graph.URL(v), Pages: 1})
	}
	return f
}

// linkByLink is a finding in which each URL is a case that affects the pages that link to it.
func (s *Site) linkByLink(kind Kind, vs []Vertex, limits Limits) Finding {
	g := s.Graph
	f := Finding{Kind: kind, ByLink: true, Count: len(vs)}
	carries := make([]bool, g.Len())
	for _, v := range vs {
		for _, from := range s.In.Targets(v) {
			if !carries[from] {
				carries[from] = true
				f.Pages++
			}
		}
	}
	slices.SortStableFunc(vs, func(a, b Vertex) int { return cmp.Compare(len(s.In.Targets(b)), len(s.In.Targets(a))) })
	vs = first(vs, limits.Cases)
	f.Cases = make([]Case, len(vs))
	// The least linked go first, and leave to the others what they do not need.
	room := limits.Carriers
	for i, v := range slices.Backward(vs) {
		carriers := slices.SortedFunc(slices.Values(s.In.Targets(v)), s.byPath)
		c := Case{URL: g.URL(v), Pages: len(carriers)}
		for _, from := range first(carriers, max(1, room/(i+1))) {
			c.Carriers = append(c.Carriers, Carrier{g.URL(from), s.anchors[oracle.Edge{From: from, To: v}], g.Page(from).Location == v})
		}
		f.Cases[i], room = c, room-len(c.Carriers)
	}
	return f
}

// chainStarts returns the URLs that a page links to, and that work only after
// two redirects or more.
func (s *Site) chainStarts() []Vertex {
	g := s.Graph
	var starts []Vertex
	for _, p := range g.Pages() {
		v := p.Vertex
		if !s.redirectsTwice(v) || g.Allowed(v) || s.marks[v]&Broken != 0 {
			continue
		}
		if slices.ContainsFunc(s.In.Targets(v), func(from Vertex) bool { return g.Page(from).Location != v }) {
			starts = append(starts, v)
		}
	}
	slices.SortFunc(starts, s.byPath)
	return starts
}

func (s *Site) redirectsTwice(v Vertex) bool {
	p := s.Graph.Page(v)
	if p == nil || p.Location == sitegraph.None {
		return false
	}
	next := s.Graph.Page(p.Location)
	return next != nil && next.Moved
}

package gate

import (
	"iter"
	"slices"
	"strings"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/internal/findings"
	"github.com/linksonde/linksonde/internal/judge/rules"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
	"github.com/linksonde/linksonde/internal/weburl"
)

// A Reference is a URL that a page, a redirect or a style sheet names. That is its holder.
type Reference struct {
	// Rule is the one that finds it broken.
	Rule *rules.Rule
	// URL is what to ask for. Vertex is None if that is outside the graph.
	URL    string
	Vertex sitegraph.Vertex

	fragment   string // with its #, as a fault spells it
	inTemplate bool
	isSheet    bool
}

// IsSheet reports whether the reference is to a style sheet, which holds references itself.
func (r Reference) IsSheet() bool { return r.isSheet }

// A Source is a run as far as it has come.
type Source struct {
	Graph *sitegraph.Graph
	Scope *crawl.Scope
	// Stored returns the answer for a URL. Its own URL is empty if there is none yet.
	Stored func(url string) *crawl.Page
	// Checks reports whether the run answers a rule.
	Checks func(*rules.Rule) bool
}

func sourceOf(run *findings.Run) Source {
	return Source{run.Graph, run.Scope, run.Details.Stored, func(r *rules.Rule) bool { return run.Check(r.Name) != nil }}
}

// references returns those of a holder that the run is to check.
func (s Source) references(p *crawl.Page) (refs []Reference) {
	g, external := s.Graph, s.Checks(rules.BrokenExternal)
	link := func(url string, region crawl.Region, isEdge bool) {
		ref := Reference{Rule: rules.BrokenLinks, Vertex: g.Find(url), inTemplate: isShared(region)}
		switch {
		case ref.Vertex != sitegraph.None && isEdge && !g.Allowed(ref.Vertex):
			ref.URL = g.URL(ref.Vertex)
			refs = append(refs, ref)
		case ref.Vertex == sitegraph.None && external && s.isExternal(url):
			ref.Rule, ref.URL = rules.BrokenExternal, url
			refs = append(refs, ref)
		}
	}
	if p.Location != "" {
		link(p.Location, crawl.RegionContent, true)
	}
	for i := range p.Links {
		link(p.Links[i].URL, p.Links[i].Region, g.View().Keeps(p, &p.Links[i]))
	}
	if p.Details != nil {
		refs = slices.Concat(refs, s.relations(p), s.assets(p.Details), s.fragments(p.Details))
	}
	return refs
}

func isShared(region crawl.Region) bool { return findings.InTemplate(rules.Evidence{Region: region}) }

func (s Source) isExternal(url string) bool {
	_, external := s.Scope.PlaceAsset(s.Scope.Vertex(url))
	return external && !s.Graph.AllowsURL(url)
}

// relations returns a listed page's canonicals and translations.
func (s Source) relations(p *crawl.Page) (refs []Reference) {
	g := s.Graph
	if own := g.Find(p.URL); own == sitegraph.None || !g.Counts(own) {
		return nil
	}
	for _, r := range slices.Concat(p.Details.Canonicals, p.Details.Alternates, s.Scope.SitemapAlternates(p.URL)) {
		if r.URL != "" && !r.InBody && g.InScope(r.URL) && !g.AllowsURL(r.URL) {
			refs = append(refs, Reference{Rule: rules.BrokenLinks, URL: g.Spell(r.URL), Vertex: g.Find(r.URL)})
		}
	}
	return refs
}

func (s Source) assets(d *crawl.Details) (refs []Reference) {
	add := func(asset crawl.Asset, rule *rules.Rule) {
		ref := Reference{Rule: rule, URL: s.Scope.Vertex(asset.URL), Vertex: sitegraph.None, inTemplate: isShared(asset.Region)}
		switch place, external := s.Scope.PlaceAsset(ref.URL); {
		case external && rule == rules.BrokenAssets:
			ref.Rule, ref.URL = rules.BrokenExternal, asset.URL
		case place == crawl.Outside:
			return
		default:
			ref.isSheet = asset.Kind == crawl.AssetStyleSheet || strings.HasSuffix(weburl.Path(ref.URL), ".css")
		}
		if s.Checks(ref.Rule) && !s.Graph.AllowsURL(ref.URL) {
			refs = append(refs, ref)
		}
	}
	for _, asset := range d.Assets {
		add(asset, rules.BrokenAssets)
	}
	for _, image := range d.SharingImages {
		add(image, rules.SharingImageBroken)
	}
	return refs
}

func (s Source) fragments(d *crawl.Details) (refs []Reference) {
	if !s.Checks(rules.BrokenFragments) {
		return nil
	}
	for _, link := range d.FragmentLinks {
		if v := s.Graph.Find(link.URL); v != sitegraph.None && !s.Graph.Allowed(v) {
			fragment := "#" + weburl.EscapeFragment(strings.ReplaceAll(weburl.Unescape(link.Fragment), "%", "%25"))
			refs = append(refs, Reference{Rule: rules.BrokenFragments, URL: s.Graph.URL(v), Vertex: v, fragment: fragment, inTemplate: isShared(link.Region)})
		}
	}
	return refs
}

// End follows the stored redirects of a URL of the site, and returns the last URL and its answer.
func (s Source) End(url string) (end string, p *crawl.Page) {
	p = s.Stored(url)
	for hops := 0; p.Outcome == crawl.Redirect && hops < sitegraph.MaxRedirects; hops++ {
		next := s.Scope.Vertex(p.Location)
		if place, _ := s.Scope.PlaceAsset(next); place == crawl.Outside {
			break
		}
		url, p = next, s.Stored(next)
	}
	return url, p
}

// spellings returns the URLs under which a fault may name a reference. A fragment
// is named after the page that shows it, which a run learns one redirect at a time.
func (s Source) spellings(ref Reference) (urls []string) {
	if ref.Rule != rules.BrokenFragments {
		return []string{ref.URL}
	}
	for _, hop := range s.Graph.RedirectChain(ref.Vertex) {
		urls = append(urls, s.Graph.URL(hop)+ref.fragment)
	}
	return urls
}

// holders yields each page that a run has read with its references, and then each style sheet.
func (s Source) holders() iter.Seq2[string, []Reference] {
	return func(yield func(string, []Reference) bool) {
		var sheets []string
		seen := map[string]bool{}
		visit := func(url string, p *crawl.Page) bool {
			refs := s.references(p)
			for _, ref := range refs {
				if ref.isSheet && !seen[ref.URL] {
					seen[ref.URL], sheets = true, append(sheets, ref.URL)
				}
			}
			return yield(url, refs)
		}
		for _, p := range s.Graph.Pages() {
			if url := s.Graph.URL(p.Vertex); (p.Outcome == crawl.HTML || p.Moved) && !visit(url, s.Stored(url)) {
				return
			}
		}
		for i := 0; i < len(sheets); i++ {
			if end, p := s.End(sheets[i]); p.Outcome == crawl.File && !visit(end, p) {
				return
			}
		}
	}
}

// truths says whether references are broken, and remembers that, as pages share most of theirs.
type truths struct {
	run   *findings.Run
	known map[[2]string]rules.Truth
	// brokenFragments are the faults of that rule, by URL.
	brokenFragments map[string]bool
}

func newTruths(run *findings.Run) *truths {
	t := &truths{run: run, known: map[[2]string]rules.Truth{}, brokenFragments: map[string]bool{}}
	if check := run.Check(rules.BrokenFragments.Name); check != nil {
		for _, f := range check.Targets {
			t.brokenFragments[f.URL] = true
		}
	}
	return t
}

func (t *truths) of(ref Reference) rules.Truth {
	g := t.run.Graph
	switch {
	case ref.Rule == rules.BrokenFragments:
		end, loops := g.EndOfRedirects(ref.Vertex)
		if t.brokenFragments[g.URL(end)+ref.fragment] {
			return rules.Yes
		} else if loops || g.Known(end) {
			return rules.No
		}
		return rules.Maybe
	case ref.Rule == rules.BrokenLinks && ref.Vertex == sitegraph.None:
		return rules.Maybe
	case ref.Rule == rules.BrokenLinks:
		return rules.IsBroken(g, ref.Vertex).Truth
	}
	key := [2]string{ref.Rule.Name, ref.URL}
	truth, ok := t.known[key]
	if !ok {
		truth = t.run.Details.Truth(t.run.Check(ref.Rule.Name).Rule, ref.URL)
		t.known[key] = truth
	}
	return truth
}

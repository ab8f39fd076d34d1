package rules

import (
	"strings"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
)

// A pageJudge decides a rule for a live HTML page.
type pageJudge func(s *Site, v sitegraph.Vertex, p *crawl.Page) Judgement

// byPage is the Pages of a rule about what a page says.
func byPage(judge pageJudge) func(*Site) Judge {
	return func(s *Site) Judge {
		return s.ifLive(func(v sitegraph.Vertex) Judgement { return judge(s, v, s.Page(v)) })
	}
}

// byDetails is byPage for a judge that needs the page's Details.
func byDetails(judge pageJudge) func(*Site) Judge {
	return byPage(func(s *Site, v sitegraph.Vertex, p *crawl.Page) Judgement {
		if p.Details == nil {
			return lacksFacts
		}
		return judge(s, v, p)
	})
}

// ifLive clears redirects, files and broken URLs, and asks judge about the rest.
func (s *Site) ifLive(judge Judge) Judge {
	g := s.Graph
	return func(v sitegraph.Vertex) Judgement {
		if !g.Known(v) {
			return awaiting(g, v)
		}
		switch soft, known := g.Soft404(v); {
		case soft || !g.Page(v).Live():
			return faultyIf(false)
		case !known:
			return unjudged
		}
		return judge(v)
	}
}

// judgeLinks faults a page that links to a vertex which test faults. It needs only the graph.
func (s *Site) judgeLinks(test Judge) Judge {
	g := s.Graph
	var settled []Truth // by vertex, as a menu's targets are met on every page
	truthOf := func(to sitegraph.Vertex) Truth {
		if int(to) >= len(settled) {
			settled = append(settled, make([]Truth, g.Len()-len(settled))...)
		}
		if settled[to] == Maybe && g.Allowed(to) {
			settled[to] = No
		} else if settled[to] == Maybe && g.Known(to) {
			settled[to] = test(to).Truth
		}
		return settled[to]
	}
	explain := func(v sitegraph.Vertex) (evidence []Evidence) {
		p := s.Page(v)
		for _, o := range p.Occurrences() {
			if o.Link < 0 {
				continue
			}
			link := &p.Links[o.Link]
			to := g.Find(link.URL)
			if to != sitegraph.None && g.View().Keeps(p, link) && truthOf(to) == Yes {
				since := max(s.sinceOfAnswer(to), sinceOfLink(link))
				evidence = append(evidence, Evidence{Target: g.URL(to), Anchor: strings.Clone(o.Anchor), Region: o.Region, Position: o.Position, Since: since})
			}
		}
		return evidence
	}
	return s.ifLive(func(v sitegraph.Vertex) Judgement {
		j := faultyIf(false)
		for _, to := range g.Page(v).Linked() {
			switch truth := truthOf(to); {
			case truth == Yes:
				return faulty(func() []Evidence { return explain(v) })
			case truth == Maybe && !j.Awaits():
				j = test(to)
			}
		}
		return j
	})
}

func atLink(p *crawl.Page, i int, target, detail string) Evidence {
	link := &p.Links[i]
	return Evidence{Target: target, Anchor: strings.Clone(link.Anchor), Detail: detail, Region: link.Region, Position: p.LinkPosition(i)}
}

// atURLs is the evidence of marks whose text is a URL.
func atURLs(marks []crawl.Mark, detail string) (evidence []Evidence) {
	for _, mark := range marks {
		evidence = append(evidence, Evidence{Target: mark.Text, Detail: detail, Position: mark.Position, Since: Revision(mark.Since)})
	}
	return evidence
}

package rules

import (
	"cmp"
	"strings"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/site/references"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
)

var _ = register(&Rule{
	Name: "mixed-content", Title: "Mixed content", Severity: result.Error,
	Meaning:      "These https pages load something over plain http, themselves or in a style sheet, which browsers block or must rewrite.",
	Remedy:       "Load it over https.",
	Says:         "{loads|load} files over plain http",
	InContent:    true,
	SaysOf:       "{loads|load} {target} over plain http",
	Do:           "Use https.",
	DoInTemplate: "Use https in their template.",
	Source:       `W3C, "Mixed Content"`,
	Pages: func(s *Site) Judge {
		m := &mixedContent{Site: s, inSheet: map[string][]Evidence{}, waiting: map[sitegraph.Vertex]bool{}}
		if checksAssets(s) {
			m.sheets = s.useResources()
		}
		ofPage := byDetails(m.judge)(s)
		return func(v sitegraph.Vertex) Judgement {
			if m.waiting[v] { // so that it is not read again
				return m.judgeSheets(v)
			}
			return ofPage(v)
		}
	},
})

const loadedOverHTTP = "loaded over http"

type mixedContent struct {
	*Site
	sheets  *references.Resources // nil if assets are not checked
	inSheet map[string][]Evidence
	// waiting holds the pages that are sound themselves, and have a style sheet that has not been read.
	waiting map[sitegraph.Vertex]bool
}

func (m *mixedContent) judge(_ *Site, v sitegraph.Vertex, p *crawl.Page) Judgement {
	if !strings.HasPrefix(p.URL, "https:") || p.Details.UpgradesHTTP {
		return faultyIf(false)
	}
	evidence := insecureAssets(p.Details, "")
	for i := range p.Links {
		link := &p.Links[i]
		if (link.Element == crawl.ElementFrame || link.Element == crawl.ElementIframe) && references.IsInsecure(link.URL) {
			evidence = append(evidence, atLink(p, i, link.URL, loadedOverHTTP))
		}
	}
	// A page from cache format 2 keeps the answer that its crawl gave.
	if len(evidence) > 0 || m.sheets == nil || p.Details.Revision == 0 {
		return faultyAt(evidence)
	}
	return m.judgeSheets(v)
}

func (m *mixedContent) judgeSheets(v sitegraph.Vertex) Judgement {
	urls, state := m.sheets.InsecureSheets(v)
	if len(urls) == 0 && state == references.Open {
		m.waiting[v] = true
		return unjudged
	}
	delete(m.waiting, v)
	if len(urls) == 0 && state == references.Unknown {
		return unjudged
	}
	if len(urls) == 0 {
		return faultyIf(false)
	}
	return faulty(func() (evidence []Evidence) {
		for _, url := range urls {
			if m.inSheet[url] == nil {
				m.inSheet[url] = insecureAssets(cmp.Or(m.stored(url).Details, &crawl.Details{}), url)
			}
			evidence = append(evidence, m.inSheet[url]...)
		}
		return evidence
	})
}

// insecureAssets returns those of a page, or of the style sheet at a URL.
func insecureAssets(d *crawl.Details, sheet string) (evidence []Evidence) {
	for _, a := range d.Assets {
		if references.IsInsecure(a.URL) {
			e := Evidence{Target: a.URL, Detail: loadedOverHTTP, Region: a.Region, Sheet: sheet, Position: a.Position, Since: Revision(a.Since)}
			if sheet != "" {
				e.Since = SecondRevision
			}
			evidence = append(evidence, e)
		}
	}
	return evidence
}

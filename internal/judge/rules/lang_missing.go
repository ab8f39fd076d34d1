package rules

import (
	"strings"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
)

var _ = register(&Rule{
	Name: "lang-missing", Title: "No language", Severity: result.Notice,
	Meaning:      "The html element of these pages has no lang, so screen readers may speak them in the wrong language.",
	Remedy:       `Name the language in the template, as in <html lang="en">.`,
	Says:         "{does|do} not say {its|their} language",
	Do:           `Add it, as in <html lang="en">.`,
	DoInTemplate: `Add it to their template, as in <html lang="en">.`,
	Lacks:        "language",
	Source:       `HTML, "The html element"`,
	Pages: byDetails(func(_ *Site, _ sitegraph.Vertex, p *crawl.Page) Judgement {
		if p.Details.OnlyXMLLang {
			return faultyIf(true, Evidence{Detail: "xml:lang has no effect in HTML", Since: SecondRevision})
		}
		return faultyIf(strings.TrimSpace(p.Details.Lang) == "")
	}),
})

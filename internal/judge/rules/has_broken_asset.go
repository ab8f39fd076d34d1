package rules

import (
	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/site/references"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
)

// HasBrokenAsset counts the listed pages that name a broken asset. Those of their
// style sheets are left out, as a browser loads only the ones that the page uses.
var HasBrokenAsset = register(&Rule{
	Name: "has-broken-asset", Title: "Pages with a broken asset", Severity: result.Error,
	Meaning: "These pages load an image, script, style sheet or other file that answers with an error.",
	Remedy:  "Restore the files, or correct the references to them.",
	Carries: BrokenAssets,
	Checked: checksAssets,
	Pages: func(s *Site) Judge {
		index := s.useResources()
		// An asset is no vertex, and has a plan of its own.
		return s.judgeReferences(func(v sitegraph.Vertex) (references.State, sitegraph.Vertex) { return index.OfPage(v), sitegraph.None }, index.BrokenIn)
	},
})

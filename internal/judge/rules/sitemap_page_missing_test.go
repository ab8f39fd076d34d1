package rules_test

import (
	"testing"

	"github.com/linksonde/linksonde/internal/survey/surveytest"
)

func TestABuildsSitemapListsOnlyWhatItHasOrRedirects(t *testing.T) {
	const site = "https://site.invalid"
	build := surveytest.Files{
		"index.html": "", "a.html": "", "b.pdf": "", "_redirects": "/old /a",
		"sitemap.xml": sitemapOf(site+"/", site+"/a", site+"/b.pdf", site+"/old", site+"/unbuilt/"),
	}
	if got := surveytest.Faults(t, build.Survey(t), "sitemap-page-missing"); got != "/unbuilt/" {
		t.Errorf("missing: %s", got)
	}
}

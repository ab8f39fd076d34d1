package rules_test

import (
	"testing"

	"github.com/linksonde/linksonde/internal/survey/surveytest"
)

func sitemapOf(urls ...string) (xml string) {
	for _, url := range urls {
		xml += "<url><loc>" + url + "</loc></url>"
	}
	return "<urlset>" + xml + "</urlset>"
}

func TestASitemapNeedsWholePublicAddresses(t *testing.T) {
	for site, want := range map[string]string{"https://site.invalid": "", "": "/sitemap.xml", "http://localhost:1313": "/sitemap.xml"} {
		build := surveytest.Files{"index.html": surveytest.Links("a.html"), "a.html": "", "sitemap.xml": sitemapOf(site+"/", site+"/a.html")}
		if got := surveytest.Faults(t, build.Survey(t), "sitemap-invalid"); got != want {
			t.Errorf("with entries on %q: %s", site, got)
		}
	}
}

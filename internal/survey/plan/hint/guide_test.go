package hint_test

import (
	"testing"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/internal/site/pagers"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
	"github.com/linksonde/linksonde/internal/survey/feed"
	"github.com/linksonde/linksonde/internal/survey/plan/hint"
	"github.com/linksonde/linksonde/internal/tools/synth/sites"
	"github.com/linksonde/linksonde/internal/tools/synth/sites/sitetest"
)

func TestTheFirstLeadFollowsTheStrongestCue(t *testing.T) {
	const subject = "/docs/tools/saw.html"
	for _, c := range []struct {
		cue  string
		page crawl.Page
		want string
	}{
		{"the URL", crawl.Page{Links: []crawl.Link{{URL: "/a.html"}}}, "/docs/tools/"},
		{"rel=up", crawl.Page{Links: []crawl.Link{{URL: "/a.html"}, {URL: "/b.html", Rel: "up"}}}, "/b.html"},
		{"the last breadcrumb", crawl.Page{Details: &crawl.Details{Breadcrumbs: []string{"/", "/b.html", "/a.html"}}}, "/a.html"},
	} {
		c.page.Outcome, c.page.Status = crawl.HTML, 200
		site := sites.FromPages("cues", "/", []string{"/", "/a.html", "/b.html", "/docs/tools/", subject}, map[string]crawl.Page{
			"/": {Outcome: crawl.HTML, Status: 200, Links: []crawl.Link{{URL: "/other.html"}}}, subject: c.page,
		})
		g := site.Graph(sitegraph.All)
		set := pagers.New(g)
		guide := hint.New(g, set)
		r := sitetest.Start(t, site, g, func(a feed.Arrival) {
			set.Observe(a.Vertex, a.Page, a.Gain)
			guide.Observe(a.Vertex, a.Page, a.Gain, hint.Lead{})
		})
		r.Read(subject)
		if lead := guide.Lead(r.Vertex(subject), 10); lead.Chance == 0 || g.Path(lead.Vertex) != c.want {
			t.Errorf("%s: the lead is %+v, want %s", c.cue, lead, c.want)
		}
	}
}

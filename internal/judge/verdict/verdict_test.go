package verdict_test

import (
	"testing"

	"github.com/linksonde/linksonde/internal/judge/rules"
	"github.com/linksonde/linksonde/internal/survey/surveytest"
	"github.com/linksonde/linksonde/testers"
)

func TestVerdictsOnSmallSitesAreExactOrHaveAWitness(t *testing.T) {
	links := surveytest.Links
	next := func(url string) string { return `<a rel="next" href="` + url + `">next</a>` }
	for name, c := range map[string]struct {
		site    surveytest.Pages
		test    string
		witness string // empty for a test that accepts
	}{
		"a ring":             {surveytest.Pages{"/": links("/a"), "/a": links("/b"), "/b": links("/")}, rules.StrongConnectivity, ""},
		"a ring by redirect": {surveytest.Pages{"/": links("/a"), "/a": links("/b"), "/b": links("/c"), "/c": "301 /"}, rules.StrongConnectivity, ""},
		"a dead end":         {surveytest.Pages{"/": links("/a", "/b"), "/a": links("/"), "/b": "the end"}, rules.StrongConnectivity, "/b"},
		"a chain":            {surveytest.Pages{"/": next("/a"), "/a": next("/b"), "/b": "the end"}, rules.Sequences, ""},
		"a fork":             {surveytest.Pages{"/": next("/a"), "/a": next("/b") + next("/c"), "/b": "one", "/c": "two"}, rules.Sequences, "/a"},
	} {
		r := c.site.Survey(t, "/", "/a", "/b")
		switch got := r.Tests[c.test]; {
		case c.witness == "" && (got.Verdict != testers.Accept || got.Basis != testers.Exact):
			t.Errorf("%s: %+v", name, got)
		case c.witness != "" && (got.Verdict != testers.Reject || got.Witness == nil || r.Short(got.Witness.Vertices[0]) != c.witness):
			t.Errorf("%s: %+v", name, got)
		}
	}
}

package rules_test

import (
	"testing"

	"github.com/linksonde/linksonde/internal/survey/surveytest"
)

func next(urls ...string) (html string) {
	for _, url := range urls {
		html += `<a rel="next" href="` + url + `">next</a>`
	}
	return html
}

func TestAForkIsAPageWithThreeNeighbours(t *testing.T) {
	site := surveytest.Pages{
		"/": surveytest.Links("/a", "/x"), "/a": next("/b"), "/b": next("/c", "/d"), "/c": next("/e"), "/d": "end", "/e": "end",
		"/x": next("/moved"), "/moved": "301 /c",
	}
	if got := surveytest.Faults(t, site.Survey(t), "forks"); got != "/b" {
		t.Errorf("forks: %s", got)
	}
}

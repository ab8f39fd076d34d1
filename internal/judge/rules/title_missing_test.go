package rules_test

import (
	"strings"
	"testing"

	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/survey/surveytest"
)

func TestRulesJudgeEveryPageThatWasRead(t *testing.T) {
	site := surveytest.Pages{"/": surveytest.Page("Home", surveytest.Links("/listed", "/extra")), "/listed": "no title", "/extra": "none here"}
	listed := site.Survey(t, "/", "/listed").Rules["title-missing"]
	if listed.Certain != (result.Interval{Low: 1, High: 1}) || listed.Unlisted.Count != 1 || !strings.HasSuffix(listed.Unlisted.URLs[0], "/extra") {
		t.Errorf("with a list: %+v", listed)
	}
	run := site.Survey(t)
	if got := surveytest.Faults(t, run, "title-missing"); got != "/extra /listed" || run.Rules["title-missing"].Certain.High != 2 {
		t.Errorf("with no list: %s, %+v", got, run.Rules["title-missing"])
	}
}

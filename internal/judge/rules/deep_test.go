package rules_test

import (
	"fmt"
	"testing"

	"github.com/linksonde/linksonde/configs"
	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/survey/surveytest"
)

func TestAPageIsDeepOnlyIfNoUnreadPageCouldHoldAShortcut(t *testing.T) {
	site, list := surveytest.Pages{"/": surveytest.Links("/1", "/maybe"), "/maybe": "a page", "/orphan": "a page"}, []string{"/orphan"}
	for i := 1; i <= 7; i++ {
		site[fmt.Sprint("/", i)], list = surveytest.Links(fmt.Sprint("/", min(i+1, 7))), append(list, fmt.Sprint("/", i))
	}
	if got := surveytest.Faults(t, site.Survey(t, list...), "deep"); got != "/6 /7" {
		t.Errorf("deep: %s", got)
	}
	shallow := surveytest.Survey(t, site.Serve(t), list, func(s *configs.Settings) { s.MaxDepth = 6 })
	if got := surveytest.Faults(t, shallow, "deep"); got != "/7" {
		t.Errorf("with --max-depth 6: %s", got)
	}
	site["/maybe"] = "304" // which cannot be read
	if m := site.Survey(t, list...).Rules["deep"]; m.Certain != (result.Interval{Low: 0, High: 3}) {
		t.Errorf("with an unread page near home: %+v", m)
	}
}

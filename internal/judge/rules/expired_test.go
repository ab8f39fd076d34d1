package rules_test

import (
	"testing"

	"github.com/linksonde/linksonde/internal/survey/surveytest"
)

func TestOnlyAPassedDateExpiresAPage(t *testing.T) {
	run := surveytest.Pages{
		"/":       surveytest.Links("/past", "/future", "/other"),
		"/past":   `<meta name=robots content="unavailable_after: 2019-03-01">`,
		"/future": `<meta name=robots content="unavailable_after: 2999-03-01">`,
		"/other":  `<meta name=otherbot content="unavailable_after: 2019-03-01">`,
	}.Survey(t, "/", "/past", "/future", "/other")
	if got := surveytest.Faults(t, run, "expired"); got != "/past" {
		t.Errorf("expired: %q", got)
	}
}

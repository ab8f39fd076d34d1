package rules_test

import (
	"testing"

	"github.com/linksonde/linksonde/internal/survey/surveytest"
)

func TestAChainIsTwoRedirectsThatEndWell(t *testing.T) {
	run := surveytest.Pages{
		"/":    surveytest.Links("/one", "/three", "/doomed"),
		"/one": "301 /", "/three": "301 /two", "/two": "302 /one",
		"/doomed": "301 /nearly", "/nearly": "301 /gone",
	}.Survey(t)
	if got := surveytest.Faults(t, run, "redirect-chains"); got != "/three" {
		t.Errorf("chains: %s", got)
	}
}

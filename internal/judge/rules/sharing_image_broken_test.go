package rules_test

import (
	"testing"

	"github.com/linksonde/linksonde/internal/survey/surveytest"
)

func TestSharingImagesHaveTheirOwnRule(t *testing.T) {
	run := surveytest.Files{
		"index.html": `<meta property=og:image content=/gone.png><meta name=twitter:image content=/a.html><meta property=og:image content=/here.png>`,
		"a.html":     "<title>A page</title>", "here.png": "",
	}.Survey(t)
	if got := surveytest.Faults(t, run, "sharing-image-broken"); got != "/a.html /gone.png" {
		t.Errorf("sharing-image-broken: %q", got)
	}
	if got := surveytest.Faults(t, run, "broken-assets"); got != "" {
		t.Errorf("broken-assets: %q", got)
	}
}

package rules_test

import (
	"testing"

	"github.com/linksonde/linksonde/internal/survey/surveytest"
)

func TestXMLLangIsNoLanguageInHTML(t *testing.T) {
	run := surveytest.Pages{
		"/": `<html lang=de xml:lang=de>` + surveytest.Links("/a"), "/a": `<html xml:lang=de>`,
	}.Survey(t, "/", "/a")
	if got := surveytest.Faults(t, run, "lang-missing"); got != "/a" {
		t.Errorf("lang-missing: %q", got)
	}
}

package rules_test

import (
	"testing"

	"github.com/linksonde/linksonde/internal/survey/surveytest"
)

func TestAddressesThatLeadNowhere(t *testing.T) {
	run := surveytest.Pages{
		"/":     surveytest.Links("/typo", "/pasted", "mailto:a@site.invalid", "app://open"),
		"/typo": surveytest.Links("https://site .invalid/"), "/pasted": `<img alt="" src="file:///C:/a.png">`,
	}.Survey(t, "/", "/typo", "/pasted")
	if got := surveytest.Faults(t, run, "address-invalid"); got != "/typo" {
		t.Errorf("address-invalid: %q", got)
	}
	if got := surveytest.Faults(t, run, "links-to-local-host"); got != "/pasted" {
		t.Errorf("links-to-local-host: %q", got)
	}
}

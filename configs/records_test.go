package configs

import (
	"encoding/json"
	"reflect"
	"testing"
)

func TestKeywordsInAnyLetterCase(t *testing.T) {
	got, want := Defaults(), Defaults()
	err := got.ApplyFile(write(t, "links: CSS:Main A\nFormat: JSON\nundecided: Pass\ncheck: [Assets, EXTERNAL]\nassume: Pagers\nallow: /A\nfail-on: Broken>0\n"))
	want.Links, want.Format, want.Undecided, want.Checks, want.Assume = "css:Main A", "json", "pass", "assets,external", "pagers"
	want.Allow, want.FailOn = []string{"/A"}, "broken>0"
	if err != nil || got.Check() != nil || !reflect.DeepEqual(got, want) || !got.IsChecked("external") || got.IsChecked("fragments") {
		t.Errorf("got %+v, %v, %v", got, err, got.Check())
	}
}

func TestOwnRules(t *testing.T) {
	s := Defaults()
	err := s.ApplyFile(write(t, "rules:\n  - name: Price\n    pattern: /P/*\n    require: .Price\n    severity: ERROR\n"))
	if want := []Rule{{Name: "price", Pattern: "/P/*", Require: ".Price", Severity: "error"}}; err != nil || s.Check() != nil || !reflect.DeepEqual(s.Rules, want) {
		t.Errorf("got %+v, %v, %v", s.Rules, err, s.Check())
	}
	for text, want := range map[string]string{
		"rules: price":                                 "- name",
		"rules: [{name: a, needs: b}]":                 `"needs"`,
		"rules: [{name: a, require: [href]}]":          "quotes",
		"rules: [{name: a}]":                           "require and forbid",
		"rules: [{name: a, forbid: 'p >'}]":            `"p >"`,
		"rules: [{name: a b, forbid: p}]":              `"a b"`,
		"rules: [{name: a, forbid: p, severity: bad}]": `"bad"`,
		"rules: [{name: a, forbid: p}, {name: a}]":     "two rules",
		"check: none, assets":                          "none beside",
		"check: images":                                `"images"`,
		"assume: all":                                  "none or pagers",
	} {
		s := Defaults()
		err := s.ApplyFile(write(t, text))
		if err == nil {
			err = s.Check()
		}
		wantError(t, err, want)
	}
}

func TestARunStoredWithoutASettingChecksNothing(t *testing.T) {
	var s Settings
	stored := `{"links":"all","epsilon":0.05,"confidence":0.95,"undecided":"exit","concurrency":16,"timeout":1,"format":"text"}`
	if err := json.Unmarshal([]byte(stored), &s); err != nil || s.Check() != nil || s.IsChecked("assets") {
		t.Errorf("got %+v, %v, %v", s, err, s.Check())
	}
}

package report

import (
	"os/exec"
	"regexp"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/compare/diff"
	"github.com/linksonde/linksonde/internal/findings/findingstest"
	"github.com/linksonde/linksonde/internal/judge/rules"
)

var (
	smallSite = map[string][]string{"/": {"/sound", "/faulty"}, "/sound": {"/"}, "/faulty": {"/"}}
	// unheardOf is a rule that no format knows.
	unheardOf = &rules.Rule{
		Name: "unheard-of", Title: "Unheard of", Severity: result.Error, Meaning: "These pages are odd.", Remedy: "Make them even, in a sentence that is too long for a narrow window.",
		Pages: func(*rules.Site) rules.Judge { return nil },
	}
)

func written(t *testing.T, command Command, name string, s *Subject) string {
	t.Helper()
	format, err := command.Format(name)
	var text strings.Builder
	if err == nil {
		err = format.Write(t.Context(), &text, s)
	}
	if err != nil {
		t.Fatal(err)
	}
	return text.String()
}

func TestANewRuleShowsInEveryFormat(t *testing.T) {
	names := regexp.MustCompile(`(?i)unheard.of`)
	older, newer := findingstest.Run(t, smallSite, unheardOf), findingstest.Run(t, smallSite, unheardOf, "/faulty")
	check := func(command Command, s Subject) {
		for _, name := range command.Formats() {
			if text := written(t, command, name, &s); !names.MatchString(text) || !strings.Contains(text, "/faulty") {
				t.Errorf("%s lacks the rule or its page:\n%.1500s", name, text)
			}
		}
	}
	check(Crawl, Subject{Result: newer})
	check(Report, Subject{Result: newer})
	for _, table := range []string{"findings", "fixes"} {
		if text := written(t, Report, "csv", &Subject{Result: newer, Table: table}); !strings.Contains(text, "unheard-of") || !strings.Contains(text, ",7,") {
			t.Errorf("the table %s is\n%s", table, text)
		}
	}
	d := diff.Compare(older, newer)
	if d.Gate(older, newer, true); result.Outcome(d.Gates) != result.Failed {
		t.Errorf("the gate is %+v", d.Gates)
	}
	check(Compare, Subject{Result: newer, Diff: d})
}

func TestTextFitsTheWindowAndLosesNoWord(t *testing.T) {
	r := findingstest.Run(t, smallSite, unheardOf, "/faulty")
	wide, narrow := written(t, Crawl, "text", &Subject{Result: r}), written(t, Crawl, "text", &Subject{Result: r, Width: 40})
	for line := range strings.Lines(narrow) {
		if utf8.RuneCountInString(line) > 41 {
			t.Errorf("too long: %s", line)
		}
	}
	if wide == narrow || strings.Join(strings.Fields(wide), " ") != strings.Join(strings.Fields(narrow), " ") {
		t.Errorf("wide:\n%s\nnarrow:\n%s", wide, narrow)
	}
}

func TestFormatsAndComparisonsImportNothingThatMakesARun(t *testing.T) {
	deps, err := exec.CommandContext(t.Context(), "go", "list", "-deps", "./...", "../compare/...").Output()
	if err != nil {
		t.Fatal(err)
	}
	if found := regexp.MustCompile(`(?m)linksonde/(cache|internal/(survey|judge/measure).*)$`).FindAll(deps, -1); found != nil {
		t.Errorf("they import %s", found)
	}
}

package report

import (
	"bufio"
	"context"
	"encoding/xml"
	"fmt"
	"slices"
	"strings"

	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/findings"
	"github.com/linksonde/linksonde/internal/prose"
)

var _ = register(&Format{Name: "junit", Extensions: []string{".xml"}, Commands: Crawl | Report | Compare, write: writeJUnit})

// junitText is the most text in the cases of one report. Escapes may make it five
// times as long, and GitLab reads no file of 30 MB.
const junitText = 4 << 20

type junitCounts struct {
	Tests    int `xml:"tests,attr"`
	Failures int `xml:"failures,attr"`
	Errors   int `xml:"errors,attr"`
	Skipped  int `xml:"skipped,attr"`
}

type junitSuites struct {
	XMLName  xml.Name     `xml:"testsuites"`
	Name     string       `xml:"name,attr"`
	Tests    int          `xml:"tests,attr"`
	Failures int          `xml:"failures,attr"`
	Errors   int          `xml:"errors,attr"`
	Suites   []junitSuite `xml:"testsuite"`
}

type junitSuite struct {
	Name string `xml:"name,attr"`
	junitCounts
	Cases []junitCase `xml:"testcase"`
}

// A junitCase keeps its line out of its name, by which the services match it from build to build.
type junitCase struct {
	Class   string        `xml:"classname,attr"`
	Name    string        `xml:"name,attr"`
	File    string        `xml:"file,attr,omitempty"`
	Line    int           `xml:"line,attr,omitempty"`
	Failure *junitOutcome `xml:"failure"`
	Skipped *junitOutcome `xml:"skipped"`
	Output  string        `xml:"system-out,omitempty"`
}

// A junitOutcome says all in its content, which is what GitLab shows. Jenkins leads with the message.
type junitOutcome struct {
	Message string `xml:"message,attr"`
	Content string `xml:",chardata"`
}

func outcomeOf(lines ...string) *junitOutcome {
	return &junitOutcome{Message: Plain(lines[0]), Content: plainLines(lines)}
}

// plainLines also spells out what GitLab and Jenkins would take for an attachment's tag.
func plainLines(lines []string) string {
	plain := make([]string, len(lines))
	for i, line := range lines {
		plain[i] = strings.ReplaceAll(Plain(line), "[[ATTACHMENT|", `[[ATTACHMENT\x7c`)
	}
	return strings.Join(plain, "\n")
}

func (s *junitSuites) add(name string, cases []junitCase) {
	suite := junitSuite{Name: name, junitCounts: junitCounts{Tests: len(cases)}, Cases: cases}
	for i := range cases {
		switch cases[i].Class = "linksonde." + name; {
		case cases[i].Failure != nil:
			suite.Failures++
		case cases[i].Skipped != nil:
			suite.Skipped++
		}
	}
	s.Suites, s.Tests, s.Failures = append(s.Suites, suite), s.Tests+suite.Tests, s.Failures+suite.Failures
}

// writeJUnit writes a suite for the run and its gates, and one for each rule, with a case for each fault.
func writeJUnit(_ context.Context, out *bufio.Writer, s *Subject) error {
	r := s.Result
	checks, err := checksOf(r)
	if err != nil {
		return err
	}
	suites := junitSuites{Name: "linksonde"}
	suites.add("run", runCases(r))
	at, faulty := newLocator(r, repository("CI_PROJECT_DIR")), 0
	for _, c := range checks {
		faulty += min(c.count, 1)
	}
	for _, c := range checks {
		if c.count == 0 {
			suites.add(c.rule.Name, []junitCase{cleanCase(r, c)})
		} else {
			suites.add(c.rule.Name, faultCases(at, c, junitText/faulty))
		}
	}
	put(out, xml.Header)
	encoder := xml.NewEncoder(out)
	encoder.Indent("", "  ")
	err = encoder.Encode(suites)
	put(out, "\n")
	return err
}

func runCases(r *findings.Run) []junitCase {
	cases, seen := []junitCase{{Name: "summary", Output: plainLines(checkNotes(r))}}, map[string]bool{}
	for _, g := range r.Gates {
		c, outcome := junitCase{Name: "gate " + g.Gate}, outcomeOf(gateWords[g.State]+". "+gateReason(r, g))
		switch g.State {
		case result.Failed:
			c.Failure = outcome
		case result.Undecided:
			c.Skipped = outcome
		case result.Passed:
		}
		if !seen[c.Name] {
			cases, seen[c.Name] = append(cases, c), true
		}
	}
	return cases
}

// cleanCase stands for a rule with no fault to show. It passes only if there can be none.
func cleanCase(r *findings.Run, c check) junitCase {
	clean := junitCase{Name: c.rule.Title}
	switch compared := r.Baseline; {
	case compared != nil && compared.Doubt != "":
		clean.Skipped = outcomeOf("No new fault was found, but " + compared.Doubt + ".")
	case compared != nil && slices.Contains(compared.RulesUncompared, c.rule.Name):
		clean.Skipped = outcomeOf("The earlier run did not check this.")
	case compared != nil && compared.NewCount > len(compared.New):
		clean.Skipped = outcomeOf(fmt.Sprintf("None is among the first %s of %s.", prose.Number(len(compared.New)), prose.Counted(compared.NewCount, "new fault")))
	case compared == nil && (r.ListIncomplete || !r.Rule(c.rule.Name).Certain.Exact()):
		clean.Skipped = outcomeOf("None was found, but not all could be checked.")
	}
	return clean
}

// faultCases gives a case to each fault while there is room, and one to all the rest.
// A fault that fails no gate is skipped.
func faultCases(at locator, c check, room int) []junitCase {
	var cases []junitCase
	add := func(one junitCase, outcome *junitOutcome) {
		if c.fails {
			one.Failure = outcome
		} else {
			one.Skipped = outcome
		}
		cases, room = append(cases, one), room-len(one.Name)-len(one.File)-len(outcome.Message)-len(outcome.Content)
	}
	for _, f := range c.faults {
		if room <= 0 {
			break
		}
		var lines []string
		for _, place := range f.Places {
			lines = append(lines, at.where(place)+": "+at.what(f, place))
		}
		if f.Pages > 1 {
			lines = append(lines, "In "+prose.Counted(f.Pages, "page")+".")
		}
		lines = append(lines, "", c.rule.Meaning, c.rule.Remedy)
		line, _ := position(f.Places[0])
		add(junitCase{Name: Plain(at.short(f.URL)), File: Plain(at.file(f.Places[0])), Line: line}, outcomeOf(lines...))
	}
	if more := c.count - len(cases); more > 0 {
		add(junitCase{Name: "the rest"}, outcomeOf(fmt.Sprintf("%s more, which linksonde report --format json lists.", prose.Number(more))))
	}
	return cases
}

package report

import (
	"bufio"
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/compare/gate"
	"github.com/linksonde/linksonde/internal/findings"
	"github.com/linksonde/linksonde/internal/prose"
)

var _ = register(&Format{Name: "github", Commands: Crawl | Report | Compare, write: writeGitHub})

const (
	// maxAnnotations is how many of each level GitHub shows for one step. It drops the rest.
	maxAnnotations = 10
	// maxMessage is in bytes, and below the 4,096 characters at which GitHub cuts a message.
	maxMessage = 4000
)

// An annotation is one of GitHub's workflow commands error, warning and notice.
type annotation struct {
	level          result.Severity
	title, message string
	file           string
	line, column   int
	// round puts each rule's first fault, and each fault's first place, before any second one.
	round [2]int
}

// writeGitHub writes as many annotations as GitHub shows, and then all faults as lines of the log.
func writeGitHub(_ context.Context, out *bufio.Writer, s *Subject) error {
	r := s.Result
	checks, err := checksOf(r)
	if err != nil {
		return err
	}
	slices.SortStableFunc(checks, func(a, b check) int { return findings.Gravity(b.level) - findings.Gravity(a.level) })
	at := newLocator(r, repository("GITHUB_WORKSPACE"))
	annotations := gateAnnotations(r, checks)
	var log []string
	for _, c := range checks {
		for i, f := range c.faults {
			for j, place := range prose.First(f.Places, maxAnnotations) {
				annotations = append(annotations, faultAnnotation(at, c, f, place, [2]int{j, i}))
				log = append(log, at.where(place)+": "+at.what(f, place))
			}
			if len(f.Places) > maxAnnotations {
				log = append(log, "  and elsewhere: "+prose.Counted(f.Pages, "page")+" in all")
			}
		}
		if more := c.count - len(c.faults); more > 0 {
			log = append(log, fmt.Sprintf("and %s more of %s", prose.Number(more), c.rule.Name))
		}
	}
	for _, a := range withinLimits(annotations) {
		put(out, a.String(), "\n")
	}
	for _, g := range r.Gates {
		log = append(log, fmt.Sprintf("Gate %s: %s.", g.Gate, gateWords[g.State]))
	}
	for _, line := range append(log, checkNotes(r)...) {
		put(out, inertLogLine(line), "\n")
	}
	return nil
}

var gateWords = map[result.GateState]string{result.Passed: "passed", result.Failed: "FAILED", result.Undecided: "undecided"}

func faultAnnotation(at locator, c check, f result.Fault, place result.Place, round [2]int) annotation {
	a := annotation{level: c.level, title: c.rule.Title, message: at.what(f, place), file: at.file(place), round: round}
	if a.file == "" {
		a.message = at.where(place) + ": " + a.message
	} else {
		a.line, a.column = position(place)
		a.line = max(a.line, 1)
	}
	if f.Pages > 1 {
		a.message += ", in " + prose.Counted(f.Pages, "page")
	}
	a.message = strings.TrimSpace(a.message + ". " + c.rule.Meaning + " " + c.rule.Remedy)
	return a
}

// gateAnnotations are for the gates that did not pass, unless faults show why.
func gateAnnotations(r *findings.Run, checks []check) []annotation {
	var annotations []annotation
	for _, g := range r.Gates {
		name, _, _ := strings.Cut(strings.ToLower(g.Gate), ">")
		a := annotation{level: result.Warning, title: "Gate " + g.Gate + ": " + gateWords[g.State], message: gateReason(r, g)}
		if g.State == result.Failed {
			a.level = result.Error
		}
		shown := slices.ContainsFunc(checks, func(c check) bool { return (name == gate.New || name == c.rule.Name) && len(c.faults) > 0 })
		if g.State == result.Undecided || g.State == result.Failed && !shown {
			annotations = append(annotations, a)
		}
	}
	return annotations
}

// withinLimits keeps what GitHub would show, and says how many more there are.
func withinLimits(all []annotation) []annotation {
	slices.SortStableFunc(all, func(a, b annotation) int {
		return cmp.Or(findings.Gravity(b.level)-findings.Gravity(a.level), slices.Compare(a.round[:], b.round[:]))
	})
	var kept []annotation
	counts := map[result.Severity]int{}
	for _, a := range all {
		if counts[a.level]++; counts[a.level] <= maxAnnotations {
			kept = append(kept, a)
		}
	}
	if len(kept) == len(all) {
		return kept
	}
	if counts[result.Notice] >= maxAnnotations {
		kept = kept[:len(kept)-1]
	}
	message := fmt.Sprintf("GitHub shows %d annotations of each level. The step's log has %s more.", maxAnnotations, prose.Number(len(all)-len(kept)))
	return append(kept, annotation{level: result.Notice, title: "More faults", message: message})
}

var (
	messageEscapes  = strings.NewReplacer("%", "%25", "\r", "%0D", "\n", "%0A")
	propertyEscapes = strings.NewReplacer("%", "%25", "\r", "%0D", "\n", "%0A", ":", "%3A", ",", "%2C")
)

func (a annotation) String() string {
	var properties string
	if a.file != "" {
		properties = fmt.Sprintf("file=%s,line=%d,", propertyEscapes.Replace(a.file), a.line)
	}
	if a.column > 0 {
		properties += fmt.Sprintf("col=%d,", a.column)
	}
	message := inertLogLine(a.message)
	message = strings.ToValidUTF8(message[:min(len(message), maxMessage)], "")
	return fmt.Sprintf("::%s %stitle=%s::%s", a.level, properties, propertyEscapes.Replace(inertLogLine(a.title)), messageEscapes.Replace(message))
}

// inertLogLine is one line that the runner takes for no command. It finds one after
// two colons at the start of a line, and in an older form after "##[" anywhere.
func inertLogLine(text string) string {
	text = strings.ReplaceAll(Plain(text), "##[", `##\x5b`)
	if strings.HasPrefix(strings.TrimSpace(text), "::") {
		return strings.Replace(text, ":", `\x3a`, 1)
	}
	return text
}

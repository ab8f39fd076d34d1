package report

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/dustin/go-humanize/english"

	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/findings"
	"github.com/linksonde/linksonde/internal/judge/rules"
	"github.com/linksonde/linksonde/internal/prose"
)

var _ = register(&Format{Name: "text", Commands: Crawl, write: func(_ context.Context, out *bufio.Writer, s *Subject) error {
	return Text(out, s)
}})

const (
	// The text shows up to mostFixes fixes. It drops to fewestFixes to stay within screenLines.
	mostFixes, fewestFixes = 5, 3
	screenLines            = 27
	// A fix about something that visitors do not meet is left out if the first fix matters this many times as much.
	outweighed = 5
)

// Text writes a run's result for a person, on about one screen.
func Text(w io.Writer, s *Subject) error {
	chief := chiefFamilies(s.Result)
	p := textOf(s, chief)
	for len(chief) > fewestFixes && strings.Count(p.String(), "\n") > screenLines {
		chief = chief[:len(chief)-1]
		p = textOf(s, chief)
	}
	return p.flush(w)
}

// chiefFamilies returns the few kinds of fix that are worth an owner's time at once.
func chiefFamilies(r *findings.Run) []findings.Family {
	families := r.Families()
	return prose.First(slices.DeleteFunc(families, func(f findings.Family) bool {
		isUnseen := f[0].Severity != result.Error && f[0].Lead().Measure == 0 && f[0].Lead().Pages != nil
		return f[0].Minor || isUnseen && f[0].Score*outweighed < r.Fixes[0].Score
	}), mostFixes)
}

func textOf(s *Subject, chief []findings.Family) *printer {
	r, p := s.Result, &printer{width: s.Width}
	p.paragraph(causes(r))
	p.paragraph([]string{headline(r)})
	p.paragraph(regressionLines(r))
	p.paragraph(baselineLines(r))
	words, left := newFixWords(r, clip), len(r.Fixes)
	if len(chief) > 0 {
		p.line("Fix first")
	} else {
		p.line("%s", nothingToFix(r))
	}
	for i, family := range chief {
		p.item(fmt.Sprintf("  %d. ", i+1), family[0].Do)
		p.item("     ", words.extent(family))
		left -= len(family)
	}
	p.gap()
	p.section("Totals", []string{totalsLine(r)})
	p.section("Structure", structureLines(r, clip))
	p.gap()
	if s.Planted != nil {
		p.table(plantedRows(r, s.Planted))
		p.gap()
	}
	p.paragraph(trafficLines(r))
	p.paragraph(slices.Concat(verdictLines(r, r.Short), gateLines(r)))
	p.paragraph(slices.Concat(warnings(r), guesses(r), caveats(r)))
	p.nextSteps(r, left)
	return p
}

func nothingToFix(r *findings.Run) string {
	switch {
	case len(r.Fixes) > 0:
		return "The pages read show nothing that is urgent to fix."
	case r.Whole():
		return "Nothing to fix."
	}
	return "The pages read show nothing to fix."
}

// headline says what was crawled, and how much of it.
func headline(r *findings.Run) string {
	text := siteName(r) + prose.Bracketed(r.Graph.Platform()) + ": read " + prose.Counted(r.Consulted, "URL")
	switch assets := r.Rule(rules.BrokenAssets.Name); {
	case r.Complete && assets.Certain.High == result.Unbounded && !r.ListIncomplete:
		text += ", which is all its pages but not all their assets"
	case r.Complete:
		text += ", which is all of them"
	}
	switch {
	case r.Listed == 0:
		return text + "; no sitemap or list"
	case r.ListName == "" || r.Directory != "":
		return text + "; " + prose.Number(r.Listed) + " listed"
	}
	return text + "; " + clip(r.ListName) + " lists " + prose.Number(r.Listed)
}

func (p *printer) nextSteps(r *findings.Run, moreFixes int) {
	if r.Run.Cache == "" {
		return
	}
	what := "The full report"
	if moreFixes > 0 {
		what = prose.Number(moreFixes) + " more " + english.PluralWord(moreFixes, "fix", "fixes") + ", and the full report"
	}
	p.command(what, reportCommand(r, r.Run.Cache, "--output report.html"))
	if len(r.Outlook) > 0 && !r.Run.Interrupted && len(r.Gates) == 0 {
		p.line("For narrower answers, crawl again with --continue --budget %d", r.Outlook[0].Consulted)
	}
}

// shellWord quotes a file name if a shell would need that.
func shellWord(name string) string {
	if strings.ContainsAny(name, " \t'\"$&;|<>()*?`#\\[]{}!~") {
		return "'" + strings.ReplaceAll(name, "'", `'\''`) + "'"
	}
	return name
}

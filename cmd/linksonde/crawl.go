package main

import (
	"cmp"
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/compare/gate"
	"github.com/linksonde/linksonde/internal/findings"
	"github.com/linksonde/linksonde/internal/report"
)

var baselineFlags = []string{"baseline", "write-baseline"}

func newCrawl() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "crawl URL|DIR",
		Short: "Audit a site or a build directory, on a budget of fetches",
		Long: `Crawl a site, or a directory as a static server would show it. Find orphans, dead
ends, broken links, assets and fragments, and faults in titles, canonicals and the
like, and bound how many pages have each. No flag is needed.

Pages are kept in a cache, HOST.linksonde by default. An interrupted crawl
resumes when you run it again. A later crawl uses what earlier ones learned, and
says what has changed.`,
		Example: `  linksonde crawl https://example.com --report report.html
  linksonde crawl https://example.com --continue --budget 10000
  linksonde crawl https://example.com --fail-on regression --keep 7
  linksonde crawl public/ --fail-on 'unreachable>0,broken-links>0'
  linksonde crawl public/ --baseline linksonde.baseline --fail-on new`,
		Args: takes(1, 1),
	}
	request := bindSettings(cmd, questionFlags, ruleFlags, trafficFlags, gateFlags, baselineFlags, []string{"format", "report", "keep", "external-budget"}, fetchFlags)
	bindResumption(cmd, request)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		s, err := liveWithReport(cmd, args[0], *request)
		if err != nil {
			return err
		}
		return surveyAndPrint(cmd, s, nil)
	}
	return cmd
}

// surveyAndPrint prints and reports all that is known even if the survey was cut
// short, closes the session, and returns the exit code of the gates. prepare, if
// set, may add to the subject first.
func surveyAndPrint(cmd *cobra.Command, s *openSite, prepare func(*report.Subject)) error {
	endProgress := s.showProgress(cmd)
	r, err := s.Survey(cmd.Context())
	endProgress()
	ctx, subject := context.WithoutCancel(cmd.Context()), &report.Subject{Result: r}
	if r != nil && prepare != nil {
		prepare(subject)
	}
	if r != nil {
		err = cmp.Or(writeResult(ctx, cmd, subject, report.Crawl, s.Settings.Format, ""), err)
	}
	// A config file may name a report for another command.
	if path := s.Settings.Report; r != nil && path != "" && cmd.Flags().Lookup("report") != nil {
		err = cmp.Or(writeResult(ctx, cmd, subject, report.Report, report.FormatOf(path), path), err)
	}
	if err = cmp.Or(err, s.Close()); err != nil {
		return err
	}
	if r.WasDown() && gate.NamesRegression(s.Settings.FailOn) {
		return errDown(r)
	}
	return exitOf(r.Gates, s.Settings.Undecided)
}

func errDown(r *findings.Run) error {
	return fmt.Errorf("the site was down: %s; the next crawl will be compared with that run", r.Earlier.Down)
}

// exitOf returns the exit code of gates, given the setting "undecided".
func exitOf(gates []result.GateResult, undecided string) error {
	switch outcome := result.Outcome(gates); {
	case outcome == result.Failed:
		return exitFailed
	case outcome == result.Undecided && undecided != "pass":
		return exitUndecided
	}
	return nil
}

package main

import (
	"cmp"
	"context"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/linksonde/linksonde/configs"
	"github.com/linksonde/linksonde/internal/compare/diff"
	"github.com/linksonde/linksonde/internal/compare/gate"
	"github.com/linksonde/linksonde/internal/report"
	"github.com/linksonde/linksonde/internal/survey/session"
)

func newDiff() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "diff CACHE [NEW]",
		Short: "Show what was fixed, and what broke, between two runs",
		Long: `Compare the last two runs of a cache, or the last run of each of two caches.
Both are asked the questions of the newer. A page that one run did not fetch is
never counted as changed, nor is a difference that sampling noise could explain.`,
		Example: `  linksonde diff example.com.linksonde
  linksonde diff main.linksonde branch.linksonde --fail-on new --format markdown`,
		Args: takes(1, 2),
	}
	format := cmd.Flags().String("format", "text", "print the result in this `FORMAT`: "+strings.Join(report.Compare.Formats(), ", "))
	offer(cmd, "format", report.Compare.Formats()...)
	failOn := cmd.Flags().String("fail-on", "", "with the `GATE` new, exit 1 for a fault that the older run proves to be new")
	offer(cmd, "fail-on", gate.New)
	request := bindSettings(cmd, []string{"undecided", "links", "allow", "confidence", "skip-rule"})
	// The older run is the baseline, whatever a config file or the runs had.
	adjust(request, func(s *configs.Settings) { s.Baseline, s.WriteBaseline, s.FailOn = "", "", "" })
	cmd.RunE = func(cmd *cobra.Command, args []string) (err error) {
		if _, err := report.Compare.Format(*format); err != nil {
			return err
		}
		if *failOn != "" && !strings.EqualFold(strings.TrimSpace(*failOn), gate.New) {
			return fmt.Errorf("--fail-on %q: the only gate of diff is new; give others to replay", *failOn)
		}
		newer, err := openWith(cmd.Context(), session.Replay, args[len(args)-1], *request)
		if err != nil {
			return err
		}
		defer func() { err = cmp.Or(err, newer.Close()) }()
		earlier := askedAs(*request, newer.Settings)
		if len(args) == 1 {
			if earlier.Run, err = newer.EarlierCrawl(); err != nil || earlier.Run == 0 {
				return cmp.Or(err, fmt.Errorf("%s holds only one run of crawl: crawl the site again, or name a second cache", args[0]))
			}
		}
		older, err := openWith(cmd.Context(), session.Replay, args[0], earlier)
		if err != nil {
			return err
		}
		defer func() { err = cmp.Or(err, older.Close()) }()
		subject, err := compareRuns(cmd.Context(), older, newer, *failOn != "")
		if err == nil {
			err = writeResult(cmd.Context(), cmd, subject, report.Compare, *format, "")
		}
		if err != nil {
			return err
		}
		return exitOf(subject.Diff.Gates, newer.Settings.Undecided)
	}
	return cmd
}

func compareRuns(ctx context.Context, older, newer *openSite, gated bool) (*report.Subject, error) {
	before, err := older.Survey(ctx)
	if err != nil {
		return nil, err
	}
	after, err := newer.Survey(ctx)
	if err != nil {
		return nil, err
	}
	d := diff.Compare(before, after)
	d.Gate(before, after, gated)
	return &report.Subject{Result: after, Diff: d}, cmp.Or(before.Details.Err(), after.Details.Err())
}

// askedAs returns a request in which the measures mean what they do under other settings.
func askedAs(request session.Request, other configs.Settings) session.Request {
	layer := request.Settings
	request.Settings = func(base configs.Settings) (configs.Settings, error) {
		base.Links, base.Allow, base.Confidence = other.Links, other.Allow, other.Confidence
		return layer(base)
	}
	return request
}

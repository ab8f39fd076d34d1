package main

import (
	"cmp"
	"context"
	"fmt"
	"slices"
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
		Short: "Show what changed between two runs",
		Long: `Compare two runs of a cache, by default the last and the one before it, or a run
of each of two caches. Both are asked the questions of the newer. A page that one
run did not fetch is never counted as changed, nor is a difference that sampling
noise could explain.`,
		Example: `  linksonde diff example.com.linksonde
  linksonde diff example.com.linksonde --from 1 --to 7 --fail-on regression
  linksonde diff main.linksonde branch.linksonde --fail-on new --format markdown`,
		Args: takes(1, 2),
	}
	format := cmd.Flags().String("format", "text", "print the result in this `FORMAT`: "+strings.Join(report.Compare.Formats(), ", "))
	offer(cmd, "format", report.Compare.Formats()...)
	failOn := cmd.Flags().String("fail-on", "", "exit 1 if one of these `GATES` fails: new, for a fault that the older run proves to be new, or regression")
	offer(cmd, "fail-on", gate.New, gate.Regression)
	from := cmd.Flags().Int("from", 0, "take run `N` as the older (default: the one before the newer, or the last of the first cache)")
	to := cmd.Flags().Int("to", 0, "take run `N` as the newer (default: the last)")
	request := bindSettings(cmd, []string{"undecided", "links", "allow", "confidence", "skip-rule"})
	// The older run is the baseline, whatever a config file or the runs had.
	adjust(request, func(s *configs.Settings) { s.Baseline, s.WriteBaseline, s.FailOn = "", "", "" })
	cmd.RunE = func(cmd *cobra.Command, args []string) (err error) {
		if _, err := report.Compare.Format(*format); err != nil {
			return err
		}
		gates, err := diffGates(*failOn)
		if err != nil {
			return err
		}
		request.Run = *to
		newer, err := openWith(cmd.Context(), session.Replay, args[len(args)-1], *request)
		if err != nil {
			return err
		}
		defer func() { err = cmp.Or(err, newer.Close()) }()
		earlier := askedAs(*request, newer.Settings)
		if earlier.Run = *from; *from == 0 && len(args) == 1 {
			if earlier.Run, err = newer.EarlierCrawl(); err != nil {
				return err
			}
		}
		var older *openSite
		switch {
		case earlier.Run != 0 || len(args) == 2:
			if older, err = openWith(cmd.Context(), session.Replay, args[0], earlier); err != nil {
				return err
			}
			defer func() { err = cmp.Or(err, older.Close()) }()
		case !slices.Equal(gates, []string{gate.Regression}):
			return fmt.Errorf("%s holds only one run of crawl: crawl the site again, or name a second cache", args[0])
		}
		subject, err := compareRuns(cmd.Context(), older, newer, gates)
		if err == nil {
			err = writeResult(cmd.Context(), cmd, subject, report.Compare, *format, "")
		}
		switch {
		case err != nil:
			return err
		case subject.Result.WasDown() && slices.Contains(gates, gate.Regression):
			return errDown(subject.Result)
		}
		return exitOf(subject.Diff.Gates, newer.Settings.Undecided)
	}
	return cmd
}

func diffGates(list string) (gates []string, err error) {
	for name := range strings.SplitSeq(strings.ToLower(list), ",") {
		switch name = strings.TrimSpace(name); name {
		case "":
		case gate.New, gate.Regression:
			gates = append(gates, name)
		default:
			return nil, fmt.Errorf("--fail-on %q: the only gates of diff are new and regression; give others to replay", list)
		}
	}
	return gates, nil
}

// compareRuns takes nil for an older run that does not exist.
func compareRuns(ctx context.Context, older, newer *openSite, gates []string) (*report.Subject, error) {
	after, err := newer.Survey(ctx)
	if err != nil {
		return nil, err
	}
	if older == nil && after.Earlier != nil {
		return nil, fmt.Errorf("--keep has dropped run %d: linksonde replay shows what the crawl found against it", after.Earlier.Number)
	} else if older == nil {
		return &report.Subject{Result: after, Diff: diff.Alone(after)}, nil
	}
	before, err := older.Survey(ctx)
	if err != nil {
		return nil, err
	}
	d := diff.Compare(before, after)
	d.Gate(before, after, slices.Contains(gates, gate.New))
	if slices.Contains(gates, gate.Regression) {
		d.GateRegression(after)
	}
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

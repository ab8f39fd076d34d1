package main

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/linksonde/linksonde"
	"github.com/linksonde/linksonde/configs"
	"github.com/linksonde/linksonde/internal/diff"
	"github.com/linksonde/linksonde/internal/report"
	"github.com/linksonde/linksonde/internal/session"
	"github.com/linksonde/linksonde/internal/survey"
	"github.com/spf13/cobra"
)

func newDiff() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "diff CACHE [NEW]",
		Short: "Show what was fixed, and what broke, between two runs",
		Long: `Compare the last two runs of a cache, or the last run of each of two caches.
Both are asked the questions of the newer. A page that one run did not fetch is
never counted as changed, nor is a difference that sampling noise could explain.`,
		Example: `  linksonde diff example.com.linksonde
  linksonde diff main.linksonde branch.linksonde --format markdown`,
		Args: takes(1, 2),
	}
	format := cmd.Flags().String("format", "text", "print the result in this `FORMAT`: text, markdown or json")
	offer(cmd, "format", report.DiffFormats()...)
	request := bindSettings(cmd, []string{"links", "allow", "confidence", "skip-rule"})
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if !slices.Contains(report.DiffFormats(), *format) {
			return fmt.Errorf("--format %q is not known: use text, markdown or json", *format)
		}
		newer, err := openWith(cmd.Context(), linksonde.Replay, args[len(args)-1], *request)
		if err != nil {
			return err
		}
		earlier := askedAs(*request, newer.Settings)
		if len(args) == 1 {
			if earlier.Run, err = newer.EarlierCrawl(); err != nil || earlier.Run == 0 {
				return cmp.Or(err, newer.Close(), fmt.Errorf("%s holds only one run of crawl: crawl the site again, or name a second cache", args[0]))
			}
		}
		after, err := surveyAndClose(cmd.Context(), newer)
		if err != nil {
			return err
		}
		older, err := openWith(cmd.Context(), linksonde.Replay, args[0], earlier)
		if err != nil {
			return err
		}
		before, err := surveyAndClose(cmd.Context(), older)
		if err != nil {
			return err
		}
		return report.Diff(cmd.OutOrStdout(), diff.Compare(before, after), *format)
	}
	return cmd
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

func surveyAndClose(ctx context.Context, s *openSite) (*survey.Result, error) {
	r, err := s.survey(ctx)
	return r, cmp.Or(err, s.Close())
}

package main

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/linksonde/linksonde/configs"
	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/findings/redirectmap"
	"github.com/linksonde/linksonde/internal/outfile"
	"github.com/linksonde/linksonde/internal/report"
	"github.com/linksonde/linksonde/internal/survey/redirects"
	"github.com/linksonde/linksonde/internal/survey/session"
)

func newRedirects() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "redirects FILE",
		Short: "Check a redirect map, or a plain list of URLs",
		Long: `Check that each old URL in a table reaches its new URL by one permanent redirect.
With one column, report where each URL ends. FILE is text, CSV or a workbook, and
- is stdin. Only the hosts that FILE, --site or --host names are asked.

It exits 0 if all rows are right, 1 if one is not, and 3 if none is wrong but
some were not read. An interrupted check resumes when you run it again.`,
		Example: `  linksonde redirects map.csv
  linksonde redirects map.xlsx --site https://staging.example.com
  linksonde redirects map.csv --traffic search-console.zip --output checked.csv`,
		Args: takes(1, 1),
	}
	formats := report.RedirectFormats()
	site := cmd.Flags().String("site", "", "the `URL|DIR` where paths belong, which also stands in for the map's hosts")
	format := cmd.Flags().String("format", "", "write in this `FORMAT`: "+strings.Join(formats, ", ")+" (default: by --output, or text)")
	output := cmd.Flags().String("output", "", "write to `FILE`")
	offer(cmd, "format", formats...)
	given := bindSettings(cmd, []string{"budget", "url-column"}, trafficFlags,
		[]string{"confidence", "seed", "cache", "host", "base-url", "ignore-robots"}, requestFlags)
	bindResumption(cmd, given)
	describeFlag(cmd, "url-column", "the `COLUMNS` of the old and the new URLs, as in 1,2, or the one column to check")
	describeFlag(cmd, "cache", "keep the answers in `FILE` (default NAME.redirects.linksonde)")
	describeFlag(cmd, "host", "also ask `HOST`, and do not let --site stand in for it")
	describeFlag(cmd, "base-url", "the `URL` at which the directory of --site is published")

	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		settings, err := given.Settings(configs.Defaults())
		if err != nil {
			return err
		}
		name := cmp.Or(*format, report.FormatOf(*output), settings.Format)
		if !slices.Contains(formats, name) {
			return fmt.Errorf("format %q is not known to redirects; give --format one of %s", name, strings.Join(formats, ", "))
		}
		if *output != "" {
			if err := outfile.Check("result", "checked.csv", *output, append([]string{args[0], settings.Cache}, settings.Traffic...)...); err != nil {
				return err
			}
		}
		options, err := session.FetchOptions(settings)
		if err != nil {
			return err
		}
		r, err := redirects.Check(cmd.Context(), redirects.Request{
			File: args[0], Stdin: given.Stdin, Target: *site, Settings: settings, Options: options,
			Continue: given.Continue, Fresh: given.Fresh, Notify: given.Notify,
		})
		if r == nil {
			return err
		}
		return cmp.Or(writeRedirects(cmd, r, name, *output), err, exitFor(r.State()))
	}
	return cmd
}

func writeRedirects(cmd *cobra.Command, r *redirectmap.Result, format, path string) error {
	write := func(w io.Writer) error { return report.Redirects(w, format, r) }
	if format == "csv" || format == "junit" { // they have no place for notes
		for _, note := range r.Notes {
			notify(cmd, note)
		}
	}
	if path == "" {
		return write(cmd.OutOrStdout())
	}
	if err := outfile.Save(path, write); err != nil {
		return err
	}
	notify(cmd, "Wrote "+path)
	return nil
}

func exitFor(state result.GateState) error {
	switch state {
	case result.Failed:
		return exitFailed
	case result.Undecided:
		return exitUndecided
	}
	return nil
}

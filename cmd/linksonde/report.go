package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/linksonde/linksonde"
	"github.com/linksonde/linksonde/configs"
	"github.com/linksonde/linksonde/internal/report"
	"github.com/linksonde/linksonde/internal/report/audit"
	"github.com/linksonde/linksonde/internal/session"
	"github.com/linksonde/linksonde/internal/survey"
	"github.com/spf13/cobra"
	"golang.org/x/term"
)

func newReport() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "report CACHE",
		Short: "Write a report of what to fix, or export the link graph",
		Long: `Write a report on one run, with no network: a self-contained web page, Markdown,
JSON, a CSV table or a graph file. The format follows the extension of --output.
Standard output gets HTML, or Markdown if it is a terminal.`,
		Example: `  linksonde report example.com.linksonde --output report.html
  linksonde report example.com.linksonde --format markdown
  linksonde report example.com.linksonde --table links --output links.csv`,
		Args: takes(1, 1),
	}
	var asked report.Form
	output := cmd.Flags().StringP("output", "o", "", "write to `FILE` (default: standard output)")
	cmd.Flags().StringVar(&asked.Format, "format", "", "write in this `FORMAT`: "+strings.Join(report.Formats(), ", "))
	cmd.Flags().StringVar(&asked.Table, "table", "", "the `TABLE` that csv holds: pages (the default) or links")
	offer(cmd, "format", report.Formats()...)
	offer(cmd, "table", report.Tables()...)
	request := bindSettings(cmd, questionFlags, ruleFlags)
	bindRunChoice(cmd, request)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if *output == "-" {
			*output = ""
		}
		if *output != "" {
			if err := report.CheckFile(*output, args[0]); err != nil {
				return err
			}
		}
		form, err := chooseForm(asked, *output, cmd.OutOrStdout())
		if err != nil {
			return err
		}
		s, err := openWith(cmd.Context(), linksonde.Replay, args[0], *request)
		if err != nil {
			return err
		}
		r, err := s.survey(cmd.Context())
		if err == nil {
			err = writeReport(cmd.Context(), cmd, r, form, *output)
		}
		return cmp.Or(err, s.Close())
	}
	return cmd
}

// chooseForm checks the form that flags ask for, and fills in what they leave open.
func chooseForm(form report.Form, output string, stdout io.Writer) (report.Form, error) {
	formats := strings.Join(report.Formats(), ", ")
	form.Format = cmp.Or(form.Format, report.FormatOf(output))
	switch screen, isFile := stdout.(*os.File); {
	case form.Format != "":
	case form.Table != "":
		form.Format = "csv"
	case output != "":
		return form, fmt.Errorf("the name %s does not tell the format: give --format, one of %s", output, formats)
	case isFile && term.IsTerminal(int(screen.Fd())):
		form.Format = "markdown"
	default:
		form.Format = "html"
	}
	switch {
	case !slices.Contains(report.Formats(), form.Format):
		return form, fmt.Errorf("--format %q is not known: use one of %s", form.Format, formats)
	case form.Table != "" && !slices.Contains(report.Tables(), form.Table):
		return form, fmt.Errorf("--table %q is not known: use pages or links", form.Table)
	case form.Table != "" && form.Format != "csv":
		return form, errors.New("--table is only for CSV: leave it out, or give --format csv")
	}
	return form, nil
}

// liveWithReport opens a session, unless its --report could not be written after the crawl.
func liveWithReport(cmd *cobra.Command, target string, request session.Request) (*openSite, error) {
	settings, err := request.Settings(configs.Defaults())
	if err = cmp.Or(err, checkReportSetting(settings)); err != nil {
		return nil, err
	}
	return openWith(cmd.Context(), linksonde.Open, target, request)
}

func checkReportSetting(settings configs.Settings) error {
	if settings.Report == "" {
		return nil
	}
	if report.FormatOf(settings.Report) == "" {
		return fmt.Errorf("--report %s does not tell the format: end it in .html, .md, .json, .csv, .graphml, .gexf or .dot", settings.Report)
	}
	return report.CheckFile(settings.Report, settings.Cache, settings.URLs)
}

// writeReport writes a report to a file, or with no path to standard output.
func writeReport(ctx context.Context, cmd *cobra.Command, r *survey.Result, form report.Form, path string) error {
	site, err := audit.New(ctx, r)
	if err != nil {
		return err
	}
	write := func(w io.Writer) error { return report.Write(ctx, w, site, form) }
	if path == "" {
		err = write(cmd.OutOrStdout())
	} else if err = report.SaveFile(path, write); err == nil {
		notify(cmd, "Wrote "+path)
	}
	if err == nil && form.IsData() {
		for _, note := range report.Notes(site) {
			notify(cmd, note)
		}
	}
	return err
}

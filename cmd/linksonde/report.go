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

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/linksonde/linksonde/configs"
	"github.com/linksonde/linksonde/internal/outfile"
	"github.com/linksonde/linksonde/internal/report"
	"github.com/linksonde/linksonde/internal/survey/session"
)

func newReport() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "report CACHE",
		Short: "Write a report of what to fix, or export the link graph",
		Long: `Write a report on one run, with no network: a self-contained web page, Markdown,
JSON, a CSV table, a graph file or a format for CI. The format follows the extension of --output.
Standard output gets HTML, or Markdown if it is a terminal.`,
		Example: `  linksonde report example.com.linksonde --output report.html
  linksonde report example.com.linksonde --format markdown
  linksonde report example.com.linksonde --table links --output links.csv`,
		Args: takes(1, 1),
	}
	var asked reportForm
	output := cmd.Flags().StringP("output", "o", "", "write to `FILE` (default: standard output)")
	cmd.Flags().StringVar(&asked.Format, "format", "", "write in this `FORMAT`: "+strings.Join(report.Report.Formats(), ", "))
	cmd.Flags().StringVar(&asked.Table, "table", "", "the `TABLE` that csv holds: pages (the default), links, findings or fixes")
	offer(cmd, "format", report.Report.Formats()...)
	offer(cmd, "table", report.Tables()...)
	request := bindSettings(cmd, questionFlags, ruleFlags, []string{"baseline"})
	adjust(request, func(s *configs.Settings) { s.WriteBaseline = "" }) // a config file may name one for crawl
	bindRunChoice(cmd, request)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if *output == "-" {
			*output = ""
		}
		if *output != "" {
			if err := outfile.Check("report", "report.html", *output, args[0]); err != nil {
				return err
			}
		}
		form, err := chooseForm(asked, *output, cmd.OutOrStdout())
		if err != nil {
			return err
		}
		s, err := openWith(cmd.Context(), session.Replay, args[0], *request)
		if err != nil {
			return err
		}
		r, err := s.Survey(cmd.Context())
		if err == nil {
			err = writeResult(cmd.Context(), cmd, &report.Subject{Result: r, Table: form.Table}, report.Report, form.Format, *output)
		}
		return cmp.Or(err, s.Close())
	}
	return cmd
}

// A reportForm is a format, and for CSV a table.
type reportForm struct{ Format, Table string }

// chooseForm checks the form that flags ask for, and fills in what they leave open.
func chooseForm(form reportForm, output string, stdout io.Writer) (reportForm, error) {
	formats := strings.Join(report.Report.Formats(), ", ")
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
	case !slices.Contains(report.Report.Formats(), form.Format):
		return form, fmt.Errorf("--format %q is not known: use one of %s", form.Format, formats)
	case form.Table != "" && !slices.Contains(report.Tables(), form.Table):
		return form, fmt.Errorf("--table %q is not known: use pages, links, findings or fixes", form.Table)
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
	return openWith(cmd.Context(), session.Live, target, request)
}

func checkReportSetting(settings configs.Settings) error {
	if settings.Report == "" {
		return nil
	}
	if report.FormatOf(settings.Report) == "" {
		return fmt.Errorf("--report %s does not tell the format: end it in one of %s", settings.Report, strings.Join(report.Extensions(), ", "))
	}
	return outfile.Check("report", "report.html", settings.Report, slices.Concat([]string{settings.Cache}, settings.URLFiles(), settings.Traffic)...)
}

// writeResult writes in one of a command's formats to a file, or with no path to standard output.
func writeResult(ctx context.Context, cmd *cobra.Command, subject *report.Subject, command report.Command, name, path string) error {
	format, err := command.Format(name)
	if err != nil {
		return err
	}
	if path == "" {
		subject.Width = widthOf(cmd.OutOrStdout())
	}
	write := func(w io.Writer) error { return format.Write(ctx, w, subject) }
	if path == "" {
		err = write(cmd.OutOrStdout())
	} else if err = outfile.Save(path, write); err == nil {
		notify(cmd, "Wrote "+path)
	}
	if err != nil || !format.IsData {
		return err
	}
	site, err := subject.Site(ctx)
	if err != nil {
		return err
	}
	for _, note := range report.Notes(site) {
		notify(cmd, note)
	}
	return nil
}

// adjust has a request change its settings once the user's have been laid.
func adjust(request *session.Request, change func(*configs.Settings)) {
	layer := request.Settings
	request.Settings = func(base configs.Settings) (configs.Settings, error) {
		settings, err := layer(base)
		change(&settings)
		return settings, err
	}
}

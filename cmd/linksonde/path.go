package main

import (
	"cmp"

	"github.com/spf13/cobra"

	"github.com/linksonde/linksonde/internal/findings/answer"
	"github.com/linksonde/linksonde/internal/report"
	"github.com/linksonde/linksonde/internal/survey/inquiry"
)

func newPath() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "path SOURCE URL",
		Short: "Show how a visitor gets from the start to one page",
		Long: `Look for a path of links from the start to URL, and print it with each link's text.
The exit code is 0 if there is one, 1 if there is provably none, and 3 if the budget ends first.
A SOURCE is a URL, a directory or a cache. URL may be relative to the site's root.`,
		Example: `  linksonde path https://example.com /blog/2019/hello/
  linksonde path example.com.linksonde https://example.com/about --links content`,
		Args: takes(2, 2),
	}
	request := bindSettings(cmd, []string{"budget", "links", "seed", "format"}, fetchFlags)
	bindResumption(cmd, request)
	bindRunChoice(cmd, request)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		path, err := inquiry.FindPath(cmd.Context(), args[0], args[1], *request)
		switch {
		case path == nil:
			return err
		case path.AsJSON:
			err = cmp.Or(report.JSON(cmd.OutOrStdout(), path), err)
		default:
			err = cmp.Or(report.PathText(cmd.OutOrStdout(), path), err)
		}
		return cmp.Or(err, map[string]error{answer.PathNone: exitFailed, answer.PathUndecided: exitUndecided}[path.Answer])
	}
	return cmd
}

package main

import (
	"strings"

	"github.com/spf13/cobra"

	"github.com/linksonde/linksonde/internal/report"
	"github.com/linksonde/linksonde/internal/survey/session"
)

func newHistory() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "history CACHE",
		Short: "Show the trends of a site's crawls, and its open faults",
		Long: `Show the crawls of a cache as a table, and each open fault with the dates on which
it was first seen and last confirmed. It needs no network.`,
		Example: `  linksonde history example.com.linksonde
  linksonde history example.com.linksonde --format prometheus > linksonde.prom`,
		Args: takes(1, 1),
	}
	format := cmd.Flags().String("format", "text", "print the result in this `FORMAT`: "+strings.Join(report.History.Formats(), ", "))
	offer(cmd, "format", report.History.Formats()...)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		f, err := report.History.Format(*format)
		if err != nil {
			return err
		}
		h, err := session.History(cmd.Context(), args[0])
		if err != nil {
			return err
		}
		return f.Write(cmd.Context(), cmd.OutOrStdout(), &report.Subject{History: h})
	}
	return cmd
}

package main

import (
	"github.com/spf13/cobra"

	"github.com/linksonde/linksonde/internal/survey/session"
)

func newReplay() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "replay CACHE",
		Short: "Answer again from a cache, offline",
		Long: `Answer from the pages of one run, with no network. The questions are that run's,
unless flags change them. New questions get what its pages support.`,
		Example: `  linksonde replay example.com.linksonde
  linksonde replay example.com.linksonde --links content --format json
  linksonde replay example.com.linksonde --run 1 --fail-on 'broken>1%'`,
		Args: takes(1, 1),
	}
	request := bindSettings(cmd, questionFlags, ruleFlags, gateFlags, baselineFlags, []string{"format"})
	bindRunChoice(cmd, request)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		s, err := openWith(cmd.Context(), session.Replay, args[0], *request)
		if err != nil {
			return err
		}
		return surveyAndPrint(cmd, s, nil)
	}
	return cmd
}

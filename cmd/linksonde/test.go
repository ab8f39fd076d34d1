package main

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/linksonde/linksonde/internal/report"
	"github.com/linksonde/linksonde/internal/survey/catalog"
	"github.com/linksonde/linksonde/internal/survey/inquiry"
	"github.com/linksonde/linksonde/testers"
)

const aboutSources = `A SOURCE is a URL, a directory, a cache, or an edge list ("-" for standard input).`

func newTest() *cobra.Command {
	var entries []catalog.Entry
	for _, property := range catalog.Properties() {
		entries = append(entries, property.Entry)
	}
	cmd := &cobra.Command{
		Use:   "test PROPERTY SOURCE",
		Short: "Test one property of a graph",
		Long: "Test one property. The exit code is 0 for accept, 1 for reject and 3 for undecided.\n" +
			aboutSources + "\n\nProperties:" + describe(entries),
		Example: `  linksonde test strong-connectivity https://example.com --budget 5000
  linksonde test sequences example.com.linksonde
  linksonde test subgraph-free edges.txt --pattern 'a>b,b>c,c>a' --model congest`,
	}
	options := bindInquiry(cmd, entries)
	cmd.Flags().StringVar(&options.Pattern, "pattern", "", "for subgraph-free: the `graph` to look for, as 'a>b,c>b' or an edge list's file")
	cmd.Flags().StringVar(&options.Model, "model", "query", "for subgraph-free: query, or congest to simulate a network of the pages")
	algorithms := catalog.CongestAlgorithms()
	cmd.Flags().StringVar(&options.Algorithm, "algorithm", "", "for --model congest: run the algorithm of this `name`: "+strings.Join(algorithms, ", ")+" (default: the pattern's own)")
	offer(cmd, "model", "query", "congest")
	offer(cmd, "algorithm", algorithms...)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		verdict, err := inquiry.Test(cmd.Context(), args[0], args[1], *options)
		switch {
		case verdict == nil:
			return err
		case verdict.AsJSON:
			err = cmp.Or(report.JSON(cmd.OutOrStdout(), verdict), err)
		default:
			err = cmp.Or(report.VerdictText(cmd.OutOrStdout(), verdict), err)
		}
		return cmp.Or(err, map[testers.Verdict]error{testers.Reject: exitFailed, testers.Undecided: exitUndecided}[verdict.Verdict])
	}
	return cmd
}

func describe(entries []catalog.Entry) string {
	var lines strings.Builder
	for _, entry := range entries {
		fmt.Fprintf(&lines, "\n  %-20s %s", entry.Name, entry.Tells)
	}
	return lines.String()
}

// bindInquiry gives cmd the arguments and flags that test and estimate share.
func bindInquiry(cmd *cobra.Command, entries []catalog.Entry) *inquiry.Options {
	options := &inquiry.Options{}
	flags := cmd.Flags()
	flags.StringVar(&options.Mode, "mode", "budgeted", "budgeted reads as little as it can; paper follows the publication")
	flags.BoolVar(&options.Connected, "connected", false, "promise that the graph is weakly connected")
	flags.StringVar(&options.Undirected, "undirected", "", "the undirected `view`: mutual (default for sites) or either (default for edge lists)")
	offer(cmd, "mode", "budgeted", "paper")
	offer(cmd, "undirected", "mutual", "either")
	options.Request = *bindSettings(cmd, questionFlags, []string{"format"}, fetchFlags)
	bindResumption(cmd, &options.Request)
	bindRunChoice(cmd, &options.Request)

	cmd.Args = takes(2, 2)
	cmd.ValidArgsFunction = func(_ *cobra.Command, args []string, _ string) ([]string, cobra.ShellCompDirective) {
		if len(args) > 0 {
			return nil, cobra.ShellCompDirectiveDefault
		}
		var names []string
		for _, entry := range entries {
			names = append(names, cobra.CompletionWithDesc(entry.Name, entry.Tells))
		}
		return names, cobra.ShellCompDirectiveNoFileComp
	}
	return options
}

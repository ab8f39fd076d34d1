package main

import (
	"cmp"

	"github.com/spf13/cobra"

	"github.com/linksonde/linksonde/internal/report"
	"github.com/linksonde/linksonde/internal/survey/catalog"
	"github.com/linksonde/linksonde/internal/survey/inquiry"
)

func newEstimate() *cobra.Command {
	var entries []catalog.Entry
	for _, quantity := range catalog.Quantities() {
		entries = append(entries, quantity.Entry)
	}
	cmd := &cobra.Command{
		Use:   "estimate QUANTITY SOURCE",
		Short: "Estimate one quantity of a graph, with an interval",
		Long:  "Estimate one quantity, with an interval that holds at --confidence.\n" + aboutSources + "\n\nQuantities:" + describe(entries),
		Example: `  linksonde estimate pagerank https://example.com --of '/blog/*'
  linksonde estimate edges https://example.com --budget 2000
  linksonde estimate components example.com.linksonde --undirected either
  linksonde estimate average-degree edges.txt --format json`,
	}
	options := bindInquiry(cmd, entries)
	cmd.Flags().StringVar(&options.Of, "of", "", "for pagerank: the pages that match `PATTERN`, or a vertex of an edge list (default: the start page)")
	cmd.Flags().Float64Var(&options.CollisionConstant, "collision-constant", 0, "for linked in paper mode: the paper's constant `a`; a smaller one reads less (default: enough for its guarantee)")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		estimate, err := inquiry.Measure(cmd.Context(), args[0], args[1], *options)
		switch {
		case estimate == nil:
			return err
		case estimate.AsJSON:
			return cmp.Or(report.JSON(cmd.OutOrStdout(), estimate), err)
		}
		return cmp.Or(report.EstimateText(cmd.OutOrStdout(), estimate), err)
	}
	return cmd
}

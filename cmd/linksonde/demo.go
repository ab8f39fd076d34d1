package main

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"

	"github.com/dustin/go-humanize"
	"github.com/spf13/cobra"

	"github.com/linksonde/linksonde/configs"
	"github.com/linksonde/linksonde/internal/report"
	"github.com/linksonde/linksonde/internal/survey/session"
	"github.com/linksonde/linksonde/internal/tools/demo"
)

func newDemo() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "demo",
		Short: "Crawl a generated million-page shop, and compare with the planted truth",
		Long: `Serve a generated shop on loopback, with planted orphans, dead ends and broken
pages. Bound them in 1,000 fetches, and print the planted truth beside the answer.`,
		Example: `  linksonde demo
  linksonde demo --pages 100000 --report shop.html
  linksonde demo --serve --port 8080`,
		Args: takes(0, 0),
	}
	serveOnly := cmd.Flags().Bool("serve", false, "only serve the shop, until Ctrl-C")
	port := cmd.Flags().Int("port", 0, "serve on this `PORT` of 127.0.0.1 (default: any free one)")
	pages := cmd.Flags().Int("pages", 1_000_000, "list `N` pages in the shop")
	request := bindSettings(cmd, questionFlags, ruleFlags, gateFlags, []string{"format", "report", "cache", "concurrency"})
	describeFlag(cmd, "budget", "consult at most `N` URLs, or all (default 1000)")
	describeFlag(cmd, "cache", "keep the crawl in `FILE` (default: do not keep it)")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		shop, err := demo.Serve(cmd.Context(), *pages, *port)
		if err != nil {
			return err
		}
		defer func() { _ = shop.Close() }() // the program is about to end
		if *serveOnly {
			cmd.Println(shop.URL)
			notify(cmd, fmt.Sprintf("Serving a shop of %s pages. Ctrl-C stops it.", humanize.Comma(int64(*pages))))
			<-cmd.Context().Done()
			return exitInterrupted
		}
		notify(cmd, fmt.Sprintf("Crawling a generated shop of %s pages at %s", humanize.Comma(int64(*pages)), shop.URL))
		return crawlShop(cmd, shop, *request)
	}
	return cmd
}

func crawlShop(cmd *cobra.Command, shop *demo.Shop, request session.Request) error {
	scratch, err := os.MkdirTemp("", "linksonde-demo-")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(scratch) }() // a leftover in the temporary folder harms nothing
	throwaway, layer := filepath.Join(scratch, "shop.linksonde"), request.Settings
	request.Settings = func(base configs.Settings) (configs.Settings, error) {
		settings, err := layer(base)
		settings.Cache = cmp.Or(settings.Cache, throwaway)
		return settings, err
	}
	s, err := liveWithReport(cmd, shop.URL, request)
	if err != nil {
		return err
	}
	return surveyAndPrint(cmd, s, func(subject *report.Subject) {
		if s.Settings.Format != "text" {
			return
		}
		if run := &subject.Result.Run; run.Cache == throwaway {
			run.Cache = ""
		}
		const clicks = 3 // the truth for more would take reading most of the shop
		subject.Planted = &report.Planted{Counts: shop.Planted, Clicks: clicks, Within: shop.Within(clicks), Core: shop.Core}
	})
}

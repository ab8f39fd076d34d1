package main

import (
	"errors"

	"github.com/spf13/cobra"

	"github.com/linksonde/linksonde/configs"
	"github.com/linksonde/linksonde/internal/fetch/queue"
	"github.com/linksonde/linksonde/internal/fetch/render"
	"github.com/linksonde/linksonde/internal/survey/session"
)

func newWorker() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "worker",
		Short: "Fetch and render pages for the crawls on a NATS server",
		Long: `Take fetches from a NATS server (nats-server -js), for any crawl that is run with
the same --nats. The crawl keeps the budget, the pace and the cache, so more
workers never mean a ruder crawl. Stop a worker at any time: others take over.

A worker that finds Chromium or Chrome also serves crawls with --render.
A site's credentials are given here, and never pass through NATS.`,
		Example: `  linksonde worker --nats nats://localhost:4222 --concurrency 8
  linksonde worker --nats tls://queue.example.com --nats-creds worker.creds
  linksonde worker --nats nats://localhost:4222 --site https://example.com --cookies cookies.txt`,
		Args: takes(0, 0),
	}
	request := bindSettings(cmd, queueFlags, []string{"concurrency", "browser", "header", "basic-auth", "cookies", "ca-cert", "insecure"})
	site := cmd.Flags().String("site", "", "send --header, --basic-auth and --cookies only to the origin of this `URL`")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		settings, err := request.Settings(configs.Defaults())
		if err != nil {
			return err
		}
		if settings.NATS == "" {
			return errors.New("a worker needs a NATS server: start one with nats-server -js, and give --nats nats://localhost:4222")
		}
		options := queue.WorkerOptions{Site: *site, Notify: request.Notify}
		if options.Fetch, err = session.FetchOptions(settings); err != nil {
			return err
		}
		path, err := render.Find(settings.Browser)
		if err == nil {
			options.Browser = render.NewBrowser(path)
			defer options.Browser.Close()
			if settings.Browser != "" {
				err = options.Browser.Start(cmd.Context())
			}
		}
		if err != nil && settings.Browser != "" {
			return err
		}
		return queue.Work(cmd.Context(), natsServer(settings), options)
	}
	return cmd
}

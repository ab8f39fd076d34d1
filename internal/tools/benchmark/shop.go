//go:build linux

package main

import (
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"strconv"
	"strings"
	"sync/atomic"
	"time"

	"github.com/dustin/go-humanize"

	"github.com/linksonde/linksonde"
	"github.com/linksonde/linksonde/configs"
	"github.com/linksonde/linksonde/internal/survey/session"
	"github.com/linksonde/linksonde/internal/tools/synth/sites"
)

const million = 1_000_000

func shop(pages, related int) *sites.Site {
	return sites.Shop(sites.ShopPlan{Pages: pages, Orphans: 0.05, DeadEnds: 0.01, Broken: 0.02, Redirected: 0.005, Related: related})
}

// latency crawls a shop whose every answer takes a while.
func (b *bench) latency(ctx context.Context) error {
	const delay, stall, budget, inFlight = 50 * time.Millisecond, 2 * time.Second, 20_000, 32
	site := shop(million, 4)
	heading(fmt.Sprintf("%s of a million pages, with %v of latency and %d connections", humanize.Comma(budget), delay, inFlight),
		"Site", "Wall time", "Pages a second", "Of the possible")
	for _, run := range [...]struct {
		stallEvery int64
		flags      []string
	}{{0, nil}, {100, nil}, {100, []string{"--seed", "1"}}} {
		stallEvery := run.stallEvery
		var served atomic.Int64
		server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			if stallEvery > 0 && !strings.HasPrefix(r.URL.Path, "/sitemap") && served.Add(1)%stallEvery == 0 {
				time.Sleep(stall - delay)
			}
			time.Sleep(delay)
			site.ServeHTTP(w, r)
		}))
		c, _, err := b.crawl(ctx, server.URL, append(run.flags, "--budget", strconv.Itoa(budget), "--concurrency", strconv.Itoa(inFlight))...)
		server.Close()
		if err != nil {
			return err
		}
		name, mean := "even", delay
		if stallEvery > 0 {
			name, mean = fmt.Sprintf("one page in %d takes %v", stallEvery, stall), delay+(stall-delay)/time.Duration(stallEvery)
		}
		rate, possible := budget/c.wall.Seconds(), inFlight/mean.Seconds()
		row(strings.Join(append([]string{name}, run.flags...), " "), seconds(c.wall), fmt.Sprintf("%.0f", rate), fmt.Sprintf("%.0f%% of %.0f", 100*rate/possible, possible))
	}
	return nil
}

// scale crawls a hundredth of two shops, one ten times the other. They take
// turns, so that a machine whose speed drifts favours neither.
func (b *bench) scale(ctx context.Context) error {
	const rounds = 5
	sizes := [...]int{million, 10 * million}
	var crawls, plannings [len(sizes)][]cost
	var caches [len(sizes)]int64
	for turn := range rounds * len(sizes) {
		i := turn % len(sizes)
		server := httptest.NewServer(shop(sizes[i], 4))
		crawled, cache, err := b.crawl(ctx, server.URL, "--budget", strconv.Itoa(sizes[i]/100))
		server.Close()
		if err != nil {
			return err
		}
		planned, err := b.measure(ctx, 0, b.self, "run-planning", cache)
		if err != nil {
			return err
		}
		if planned.wall, err = time.ParseDuration(string(planned.output)); err != nil {
			return err
		}
		info, err := os.Stat(cache)
		if err != nil {
			return err
		}
		crawls[i], plannings[i], caches[i] = append(crawls[i], crawled), append(plannings[i], planned), info.Size()
	}
	heading("A budget of 1% of the list", "Listed", "Wall time", "Against the first", "Peak memory", "Choosing and bounding", "Cache")
	for i, pages := range sizes {
		c := median(crawls[i])
		row(humanize.Comma(int64(pages)), seconds(c.wall), times(c.wall, median(crawls[0]).wall), mebibytes(c.peak),
			fmt.Sprintf("at most %.0f%%", 100*median(plannings[i]).wall.Seconds()/c.wall.Seconds()), mebibytes(caches[i]))
	}
	return nil
}

// timePlanning prints how long the survey of a cache takes once its list is
// loaded. That is all choosing and bounding, and reading the pages besides.
func timePlanning(ctx context.Context, cache string) error {
	s, err := session.Replay(ctx, cache, session.Request{Settings: func(stored configs.Settings) (configs.Settings, error) { return stored, nil }})
	if err != nil {
		return err
	}
	defer func() { _ = s.Close() }() // only read
	began := time.Now()
	if _, err := s.Survey(ctx); err != nil {
		return err
	}
	fmt.Print(time.Since(began))
	return nil
}

// million crawls all of a shop whose products have 30 links each, and replays it.
func (b *bench) million(ctx context.Context) error {
	const related = 22 // and 8 in the menu and the breadcrumb
	server := httptest.NewServer(shop(million, related))
	crawled, cache, err := b.crawl(ctx, server.URL, "--budget", "all")
	server.Close()
	if err != nil {
		return err
	}
	replayed, err := b.measure(ctx, 0, b.linksonde, "replay", cache, "--format", "json")
	if err != nil {
		return err
	}
	var r linksonde.Result
	if err := json.Unmarshal(replayed.output, &r); err != nil || !r.Complete {
		return fmt.Errorf("the replay is not of a complete crawl: %.200s", replayed.output)
	}
	info, err := os.Stat(cache)
	if err != nil {
		return err
	}
	heading(fmt.Sprintf("All %s URLs of a shop with 30 links a product, in a cache of %s", humanize.Comma(int64(r.Consulted)), mebibytes(info.Size())),
		"Command", "Wall time", "Against the replay", "CPU time", "Peak memory")
	row("crawl", seconds(crawled.wall), times(crawled.wall, replayed.wall), seconds(crawled.cpu), mebibytes(crawled.peak))
	row("replay", seconds(replayed.wall), "1", seconds(replayed.cpu), mebibytes(replayed.peak))
	return nil
}

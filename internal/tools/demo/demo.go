// Package demo serves a generated shop on loopback, with planted faults.
package demo

import (
	"context"
	"fmt"
	"net"
	"net/http"
	"time"

	"github.com/linksonde/linksonde/internal/judge/rules"
	"github.com/linksonde/linksonde/internal/tools/synth/sites"
)

// The sizes that a shop may have.
const (
	minPages = 100
	maxPages = 50_000_000
)

// A Shop is being served until it is closed.
type Shop struct {
	URL string
	// Planted is the true count of each measure.
	Planted map[string]int
	// Core is the number of listed pages that all lead to one another.
	Core   int
	site   *sites.Site
	server *http.Server
}

// Serve starts a shop of so many listed pages. Port zero means any free one.
func Serve(ctx context.Context, pages, port int) (*Shop, error) {
	if pages < minPages || pages > maxPages {
		return nil, fmt.Errorf("--pages %d is out of range: give %d to %d", pages, minPages, maxPages)
	}
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", fmt.Sprintf("127.0.0.1:%d", port))
	if err != nil {
		return nil, fmt.Errorf("%w: give another --port", err)
	}
	site := sites.Shop(sites.ShopPlan{
		Pages: pages, Orphans: 0.02, DeadEnds: 0.005, Broken: 0.01, Redirected: 0.002,
		Related: 4, PerPage: 48, CategoryPages: 10, Window: 4, Sorted: true, Seed: 1,
	})
	shop := &Shop{
		URL: "http://" + listener.Addr().String() + "/",
		Planted: map[string]int{
			rules.Unreachable.Name: site.Truth.Unreachable,
			rules.Trapped.Name:     site.Truth.Trapped,
			rules.Broken.Name:      site.Truth.Broken,
			rules.Redirected.Name:  site.Truth.Redirected,
			rules.BrokenLinks.Name: site.Truth.Broken, // each broken product is on a list page
		},
		Core:   pages - site.Truth.Unreachable - site.Truth.Trapped - site.Truth.Broken,
		site:   site,
		server: &http.Server{Handler: site, ReadHeaderTimeout: time.Minute},
	}
	go func() { _ = shop.server.Serve(listener) }() // it ends only by Close
	return shop, nil
}

// Close stops serving.
func (s *Shop) Close() error { return s.server.Close() }

// Within returns the true number of listed pages within so many clicks of home.
func (s *Shop) Within(clicks int) int { return s.site.Within(clicks) }

//go:build linux

package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
)

// The exit codes by which the other checkers say that they found a broken link.
const lycheeFoundFaults, muffetFoundFaults = 2, 1

// checkers sets linksonde beside the tools that check links, assets and fragments.
// Neither of them may ask any host but the one on loopback.
func (b *bench) checkers(ctx context.Context, dir string) error {
	dir, err := filepath.Abs(dir)
	if err != nil {
		return err
	}
	server, err := b.startNginx(ctx, dir)
	if err != nil {
		return err
	}
	defer server.stop()
	heading(fmt.Sprintf("Links, assets and fragments of %s of HTML", mebibytes(server.html)),
		"Checker", "Wall time", "Against no page rules", "Against all rules", "CPU time", "Peak memory", "Cache")
	if err := b.against(ctx, "directory", dir, server.html, "lychee", lycheeFoundFaults,
		"--offline", "--include-fragments", "--no-progress", "--root-dir", dir, dir); err != nil {
		return err
	}
	start := server.origin + "/index.html"
	return b.against(ctx, "served", start, server.html, "muffet", muffetFoundFaults,
		"--include", "^"+regexp.QuoteMeta(server.origin+"/"), "--max-connections", strconv.Itoa(connections),
		"--max-response-body-size", strconv.Itoa(32<<20), start)
}

// against prints the rows of linksonde on a target, with its page rules and without, and that of a rival.
func (b *bench) against(ctx context.Context, how, target string, html int64, rival string, tolerated int, args ...string) error {
	const runs = 7
	kinds := []struct {
		name  string
		flags []string
		costs []cost
		cache int64
	}{{name: "no page rules", flags: []string{"--skip-rule", "all"}}, {name: "all rules"}}
	var theirs cost
	for run := range runs { // in turns, with the rival in the middle, as a machine's speed drifts
		for i := range kinds {
			k := &kinds[i]
			c, cache, err := b.crawl(ctx, target, slices.Concat(k.flags, []string{"--budget", "all", "--concurrency", strconv.Itoa(connections)})...)
			if err != nil {
				return err
			}
			info, err := os.Stat(cache)
			if err != nil {
				return err
			}
			k.costs, k.cache = append(k.costs, c), info.Size()
		}
		if run == runs/2 {
			var err error
			if theirs, err = b.measure(ctx, tolerated, rival, args...); err != nil && !errors.Is(err, exec.ErrNotFound) {
				return err
			}
		}
	}
	show := func(name string, c cost, cache string) {
		row(name, fmt.Sprintf("%.2f s", c.wall.Seconds()), times(c.wall, median(kinds[0].costs).wall), times(c.wall, median(kinds[1].costs).wall),
			seconds(c.cpu), mebibytes(c.peak), cache)
	}
	for _, k := range kinds {
		show("linksonde, "+how+", "+k.name, median(k.costs), fmt.Sprintf("%.1f%% of the HTML", 100*float64(k.cache)/float64(html)))
	}
	if theirs.wall == 0 {
		row(rival, "not installed", "", "", "", "", "")
	} else {
		show(rival, theirs, "")
	}
	return nil
}

package main

import (
	"context"
	"fmt"
	"io"
	"slices"

	"github.com/linksonde/linksonde"
)

// shops differ in how hard it is to find a path to a product.
var shops = []struct {
	title       string
	breadcrumbs bool
	window      int
}{
	{"No breadcrumbs, numbered pages", false, 2},
	{"No breadcrumbs, only a next link", false, 0},
	{"Breadcrumbs, numbered pages", true, 2},
	{"Breadcrumbs, only a next link", true, 0},
}

// shopOf returns a shop with 2% orphans, of which one page in 100 changes each day.
func shopOf(pages int, breadcrumbs bool, window int) design {
	const perCategory = 20 * perPage
	return design{
		sizes: slices.Repeat([]int{perCategory}, max(1, pages/perCategory)), isShop: true, breadcrumbs: breadcrumbs,
		window: window, orphans: 0.02, edited: 0.005, added: 0.004, removed: 0.001,
	}
}

// bounds are the likely bounds on a shop's orphans, in percent of its list, one for each seed.
type bounds struct {
	// byNight has those with memory, and fresh those of the same nights without.
	byNight, fresh [][]float64
	// rebuilt has those of one more night, on which every remembered path is broken.
	rebuilt []float64
	// intervals counts the likely intervals of the runs with memory, and misses those that lacked the truth.
	intervals, misses int
}

func studyPaths(ctx context.Context, n size, out io.Writer) error {
	text := "| Shop | Median by night | Worst from night 5 | Most over a fresh run | All paths broken | Intervals that missed |\n|---|---|---|---|---|---|\n"
	for _, shop := range shops {
		b := &bounds{byNight: make([][]float64, n.nights), fresh: make([][]float64, n.nights)}
		for seed := range uint64(n.seeds) {
			if err := b.watch(ctx, shopOf(n.pages, shop.breadcrumbs, shop.window), seed+1); err != nil {
				return err
			}
		}
		text += "| " + shop.title + " | " + b.row() + " |\n"
	}
	_, err := io.WriteString(out, text)
	return err
}

func (b *bounds) watch(ctx context.Context, d design, seed uint64) error {
	w, err := newWatcher(d, seed, "regression")
	if err != nil {
		return err
	}
	defer w.close()
	for night := range b.byNight {
		w.nextNight()
		r, err := w.watch(ctx)
		if err != nil {
			return err
		}
		b.byNight[night] = append(b.byNight[night], b.check(w, r))
		if night > 0 && d.breadcrumbs {
			if r, err = w.crawl(ctx, fmt.Sprint("fresh", night)); err != nil {
				return err
			}
			b.fresh[night] = append(b.fresh[night], orphanBound(r))
		}
	}
	w.nextNight()
	w.rebuild()
	r, err := w.watch(ctx)
	if err == nil {
		b.rebuilt = append(b.rebuilt, b.check(w, r))
	}
	return err
}

func orphanBound(r *linksonde.Result) float64 {
	return 100 * float64(r.Rule("unreachable").Likely.High) / float64(r.Listed)
}

// check sets a run's intervals against the truth, and returns its bound on the orphans.
func (b *bounds) check(w *watcher, r *linksonde.Result) float64 {
	for rule, truth := range w.truth() {
		b.intervals++
		if likely := r.Rule(rule).Likely; truth < likely.Low || truth > likely.High {
			b.misses++
		}
	}
	return orphanBound(r)
}

func median(values []float64) float64 { return slices.Sorted(slices.Values(values))[len(values)/2] }

func (b *bounds) row() string {
	var medians string
	var late, excess []float64
	for night, values := range b.byNight {
		medians += fmt.Sprintf("%.1f ", median(values))
		if night >= 4 {
			late = append(late, values...)
		}
		for seed, fresh := range b.fresh[night] {
			excess = append(excess, values[seed]-fresh)
		}
	}
	worst := func(values []float64) string {
		if len(values) == 0 {
			return ""
		}
		return fmt.Sprintf("%.1f", slices.Max(values))
	}
	return fmt.Sprintf("%s| %s | %s | %.1f | %d of %d", medians, worst(late), worst(excess), median(b.rebuilt), b.misses, b.intervals)
}

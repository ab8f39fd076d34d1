package main

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/linksonde/linksonde/crawl/result"
)

// The site has smallSections sections of 1% each, and largeSections of 2%.
const smallSections, largeSections = 20, 40

// breakages are what may go wrong, with the kind of regression that each is.
var breakages = []struct{ kind, regression, title string }{
	{"noindex", "section", "A section of 1% turns noindex"},
	{"titles", "section", "A section of 1% loses its titles"},
	{"404", "section", "A section of 1% answers 404"},
	{"key page", "key-page", "A page in the menu turns noindex"},
	{"shorter list", "list", "The sitemap loses 6% of its URLs"},
	{"delisted section", "list", "The sitemap loses a section of 1%"},
	{"menu link", "way-in", "The menu loses the link to a section of 1%"},
	{"robots", "robots", "Googlebot is shut out of a section of 1%"},
}

// alarms are the counts of a study.
type alarms struct {
	quietNights int
	// falseAlarms has a line for each quiet night whose gate did not pass.
	falseAlarms []string
	trials      int
	caught      map[string]int
}

// studyAlarms watches a site that only changes as sites do. Each breakage is tried on one random night of each seed.
func studyAlarms(ctx context.Context, n size) (*alarms, error) {
	sizes := append(slices.Repeat([]int{n.pages / 100}, smallSections), slices.Repeat([]int{n.pages / 50}, largeSections)...)
	d := design{sizes: sizes, breadcrumbs: true, window: 2, edited: 0.01, added: 0.003, removed: 0.001}
	a := &alarms{trials: n.seeds, caught: map[string]int{}}
	for seed := range uint64(n.seeds) {
		if err := a.watch(ctx, d, seed+1, n.nights); err != nil {
			return nil, err
		}
	}
	return a, nil
}

func (a *alarms) watch(ctx context.Context, d design, seed uint64, nights int) error {
	w, err := newWatcher(d, seed, "regression")
	if err != nil {
		return err
	}
	defer w.close()
	random := rand.New(rand.NewPCG(seed, 2))
	brokenOn := make([]int, len(breakages))
	for i := range brokenOn {
		brokenOn[i] = 2 + random.IntN(max(nights-1, 1))
	}
	for range nights {
		w.nextNight()
		for i, b := range breakages {
			if brokenOn[i] != w.night {
				continue
			}
			w.setBreakage(breakage{b.kind, random.IntN(smallSections)})
			r, err := w.try(ctx)
			if err != nil {
				return err
			}
			if slices.ContainsFunc(r.Regressions, func(c result.Change) bool { return c.Kind == b.regression }) {
				a.caught[b.kind]++
			}
		}
		w.setBreakage(breakage{})
		r, err := w.watch(ctx)
		if err != nil {
			return err
		}
		if w.night > 1 {
			a.quietNights++
		}
		if result.Outcome(r.Gates) != result.Passed {
			a.falseAlarms = append(a.falseAlarms, fmt.Sprintf("Seed %d, night %d: %v %s", seed, w.night, r.Regressions, r.Earlier.Doubt))
		}
	}
	return nil
}

func (a *alarms) table() string {
	lines := []string{"| What happened | Alarms on that night |", "|---|---|", fmt.Sprintf("| Nothing | %d of %d |", len(a.falseAlarms), a.quietNights)}
	for _, b := range breakages {
		lines = append(lines, fmt.Sprintf("| %s | %d of %d |", b.title, a.caught[b.kind], a.trials))
	}
	return strings.Join(append(lines, a.falseAlarms...), "\n") + "\n"
}

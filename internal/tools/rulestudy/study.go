package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log"
	"maps"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"

	"github.com/linksonde/linksonde"
	"github.com/linksonde/linksonde/configs"
)

// priceRule is the site owner's own.
var priceRule = configs.Rule{Name: "price-missing", Pattern: "/p/*", Require: ".price"}

// A study serves a site on loopback, over https so that content can be mixed.
type study struct {
	*httptest.Server
	budget, seeds int
}

func start(s site, budget, seeds int) study {
	server := httptest.NewUnstartedServer(s)
	server.Config.ErrorLog = log.New(io.Discard, "", 0) // each crawl also tries plain http
	server.StartTLS()
	return study{server, budget, seeds}
}

func (s study) crawl(ctx context.Context, o linksonde.Options) (_ *linksonde.Result, err error) {
	dir, err := os.MkdirTemp("", "rulestudy")
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()
	o.Cache = filepath.Join(dir, "cache")
	o.Configure = func(c *configs.Settings) error {
		c.Insecure, c.Rules = true, []configs.Rule{priceRule}
		return nil
	}
	opened, err := linksonde.Open(ctx, s.URL, o)
	if err != nil {
		return nil, err
	}
	r, err := opened.Survey(ctx)
	return r, errors.Join(err, opened.Close())
}

func (s study) eachSeed(ctx context.Context, failOn string, see func(*linksonde.Result)) error {
	for seed := range uint64(s.seeds) {
		r, err := s.crawl(ctx, linksonde.Options{Budget: s.budget, Seed: seed + 1, FailOn: failOn})
		if err != nil {
			return err
		}
		see(r)
	}
	return nil
}

func answers(r *linksonde.Result) map[string]linksonde.Measure {
	all := maps.Clone(r.Rules)
	maps.Copy(all, r.Measures)
	return all
}

// held is 1 if an interval holds count, and else 0.
func held(i linksonde.Interval, count int) int {
	if i.Low <= count && (count <= i.High || i.High == linksonde.Unbounded) {
		return 1
	}
	return 0
}

// calledOut returns a run's call-outs, each as a rule and a pattern.
func calledOut(r *linksonde.Result) (calls []string) {
	for _, section := range r.Sections {
		for _, cells := range []map[string]linksonde.Cell{section.Measures, section.Rules} {
			for rule, cell := range cells {
				if cell.CalledOut {
					calls = append(calls, rule+" "+section.Pattern)
				}
			}
		}
	}
	return calls
}

// spread gives the least, the median and the greatest of some values.
func spread(values []float64) string {
	sorted := slices.Sorted(slices.Values(values))
	return fmt.Sprintf("%.1f / %.1f / %.1f", sorted[0], sorted[len(sorted)/2], sorted[len(sorted)-1])
}

// widths are by run: of each likely interval in points, and of the faulty section's lower bound in percent.
type widths struct {
	rules         map[string][]float64
	sampled, lows []float64
	calledOut     int // runs that call out that section
}

func (s study) widths(ctx context.Context) (widths, error) {
	f := widths{rules: map[string][]float64{}}
	err := s.eachSeed(ctx, "", func(r *linksonde.Result) {
		for name, m := range answers(r) {
			if m.Likely.High != linksonde.Unbounded {
				f.rules[name] = append(f.rules[name], 100*float64(m.Likely.High-m.Likely.Low)/float64(r.Listed))
			}
		}
		low := 0.0
		for _, section := range r.Sections {
			if cell := section.Rules[sectionFault]; section.Pattern == faultySection+"*" && cell.CalledOut {
				low, f.calledOut = 100*float64(cell.Likely.Low)/float64(section.Listed), f.calledOut+1
			}
		}
		f.sampled, f.lows = append(f.sampled, float64(r.Sampled)), append(f.lows, low)
	})
	return f, err
}

func (f widths) String() string {
	text := "Least / median / greatest. Points wide:\n"
	for _, name := range slices.Sorted(maps.Keys(f.rules)) {
		text += fmt.Sprintf("  %-24s %s\n", name, spread(f.rules[name]))
	}
	return text + fmt.Sprintf("Pages sampled: %s\n%s in %s*: called out in %d of %d runs, with a lower bound of %s percent\n",
		spread(f.sampled), sectionFault, faultySection, f.calledOut, len(f.lows), spread(f.lows))
}

// A record counts the runs in which a rule's intervals held.
type record struct{ truth, certain, likely int }

type coverage struct {
	runs  int
	rules map[string]*record
	// cells counts the likely intervals of rules in sections, and cellsHeld those that held.
	cells, cellsHeld int
}

// coverage takes a complete crawl for the truth.
func (s study) coverage(ctx context.Context) (coverage, error) {
	f := coverage{runs: s.seeds, rules: map[string]*record{}}
	whole, err := s.crawl(ctx, linksonde.Options{Budget: linksonde.All, Seed: 1})
	if err != nil {
		return f, err
	}
	for name, m := range answers(whole) {
		if !m.Certain.Exact() {
			return f, fmt.Errorf("a complete crawl leaves %s at %v", name, m.Certain)
		}
		f.rules[name] = &record{truth: m.Certain.Low}
	}
	truths := map[string]map[string]linksonde.Cell{}
	for _, section := range whole.Sections {
		truths[section.Pattern] = section.Rules
	}
	err = s.eachSeed(ctx, "", func(r *linksonde.Result) {
		for name, m := range answers(r) {
			record := f.rules[name]
			record.certain += held(m.Certain, record.truth)
			record.likely += held(m.Likely, record.truth)
		}
		for _, section := range r.Sections {
			for rule, cell := range section.Rules {
				f.cells, f.cellsHeld = f.cells+1, f.cellsHeld+held(cell.Likely, truths[section.Pattern][rule].Certain.Low)
			}
		}
	})
	return f, err
}

func (f coverage) String() string {
	text := fmt.Sprintf("Of %d runs, those in which the interval held:\n", f.runs)
	for _, name := range slices.Sorted(maps.Keys(f.rules)) {
		r := f.rules[name]
		text += fmt.Sprintf("  %-24s certain %d, likely %d (the truth is %d)\n", name, r.certain, r.likely, r.truth)
	}
	return text + fmt.Sprintf("Likely intervals in sections: %d of %d held\n", f.cellsHeld, f.cells)
}

type callOuts struct {
	runs, sections int
	calls          [][]string // of the runs that have any
}

func (s study) callOuts(ctx context.Context) (f callOuts, err error) {
	err = s.eachSeed(ctx, "", func(r *linksonde.Result) {
		f.runs, f.sections = f.runs+1, len(r.Sections)
		if calls := calledOut(r); len(calls) > 0 {
			f.calls = append(f.calls, calls)
		}
	})
	return f, err
}

func (f callOuts) String() string {
	return fmt.Sprintf("%d of %d runs call out any of %d sections %q\n", len(f.calls), f.runs, f.sections, f.calls)
}

// A decision is how one gate fared.
type decision struct {
	gate    string
	want    linksonde.GateState
	right   int
	fetches []float64
}

type decisions []*decision

func (s study) gates(ctx context.Context) (decisions, error) {
	all := decisions{{gate: "noindex>5%", want: linksonde.Failed}, {gate: "title-missing>10%", want: linksonde.Passed}}
	for _, d := range all {
		if err := s.eachSeed(ctx, d.gate, func(r *linksonde.Result) {
			if d.fetches = append(d.fetches, float64(r.Consulted)); r.Gates[0].State == d.want {
				d.right++
			}
		}); err != nil {
			return nil, err
		}
	}
	return all, nil
}

func (all decisions) String() (text string) {
	for _, d := range all {
		text += fmt.Sprintf("%s: %s in %d of %d runs, after %s fetches\n", d.gate, d.want, d.right, len(d.fetches), spread(d.fetches))
	}
	return text
}

package main

import (
	"context"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/linksonde/linksonde/testers"
)

// A trial is one run. It is neither right nor wrong if it was undecided.
type trial struct {
	Right, Wrong bool
	Cost         int     // vertices consulted
	Value        float64 // whatever else the row records
}

// judged scores a verdict against the one that is right.
func judged(got testers.Result, want testers.Verdict, cost int) trial {
	return trial{Right: got.Verdict == want, Wrong: got.Verdict != want && got.Verdict != testers.Undecided, Cost: cost}
}

// trials are the runs of one row, by seed.
type trials []trial

// measure runs a row with the seeds from 1, or reads it back if it was kept. It
// returns nil for a row that was not asked for.
func (o options) measure(ctx context.Context, name string, run func(context.Context, uint64) (trial, error)) (trials, error) {
	if !o.only.MatchString(name) {
		return nil, nil
	}
	var done trials
	path := filepath.Join(o.keep, fmt.Sprintf("%.8x.json", sha256.Sum256([]byte(name))))
	if o.keep != "" {
		if data, err := os.ReadFile(path); err == nil && json.Unmarshal(data, &done) != nil {
			done = nil // a damaged row is run again
		}
	}
	if len(done) >= o.seeds {
		return done[:o.seeds], nil
	}
	for len(done) < o.seeds {
		t, err := run(ctx, uint64(len(done)+1))
		if err != nil {
			return nil, fmt.Errorf("%s, seed %d: %w", name, len(done)+1, err)
		}
		done = append(done, t)
	}
	if o.keep == "" {
		return done, nil
	}
	data, err := json.Marshal(done)
	if err != nil {
		return nil, err
	}
	if err := os.MkdirAll(o.keep, 0o755); err != nil {
		return nil, err
	}
	return done, os.WriteFile(path, data, 0o644)
}

func (ts trials) counts() (right, wrong, undecided int) {
	for _, t := range ts {
		if t.Right {
			right++
		} else if t.Wrong {
			wrong++
		}
	}
	return right, wrong, len(ts) - right - wrong
}

func (ts trials) medianCost() int {
	costs := make([]int, len(ts))
	for i, t := range ts {
		costs[i] = t.Cost
	}
	slices.Sort(costs)
	return costs[len(costs)/2]
}

// heading starts a Markdown table.
func (o options) heading(title string, columns ...string) {
	_, _ = fmt.Fprintf(o.out, "\n### %s\n\n", title)
	o.line(columns...)
	_, _ = fmt.Fprintln(o.out, strings.Repeat("|---", len(columns))+"|")
}

// line prints a row of a Markdown table.
func (o options) line(cells ...string) {
	_, _ = fmt.Fprintln(o.out, "| "+strings.Join(cells, " | ")+" |")
}

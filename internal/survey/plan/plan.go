// Package plan chooses which URL to fetch next. Each way to spend fetches is one
// value in one file, and a [Planner] gives each its share of the turns.
//
// No answer may depend on a plan's state, as a replay runs none.
package plan

import (
	"slices"

	"github.com/linksonde/linksonde/internal/survey/feed"
)

// A Plan is one way to spend fetches.
type Plan struct {
	Name string
	// Order breaks ties between plans whose turns have come, lowest first.
	Order int
	// LastResort is set for a plan that is asked only when no other has a page,
	// or once the crawl has no more reason to choose.
	LastResort bool
	// Start returns the plan's state for one run, or nil if the run has no use for it.
	Start func(*Planner) Asker
}

// An Asker asks the feed for the pages of one plan. It may also have the methods
// of an observer, a waiter or a queueJumper.
type Asker interface {
	// Ask asks for one URL, and reports whether it had one.
	Ask() bool
	// Share is its weight among the plans, until the next checkpoint.
	Share(of Shares) float64
}

// An observer sees each page as it is consulted, whoever asked for it.
type observer interface{ Observe(feed.Arrival) }

// A waiter may hold up all plans in its turn, until a pending page has come.
type waiter interface{ Waits() bool }

// A queueJumper may ask for a page out of turn.
type queueJumper interface{ AskFirst() bool }

var registered []Plan

// register has a result only so that a declaration can call it.
func register(p Plan) struct{} { //nolint:unparam // see above
	registered = append(registered, p)
	return struct{}{}
}

// All returns every plan.
func All() []Plan { return slices.Clone(registered) }

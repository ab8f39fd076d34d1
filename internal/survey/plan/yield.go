package plan

import (
	"slices"

	"github.com/linksonde/linksonde/internal/site/sitegraph"
	"github.com/linksonde/linksonde/internal/survey/feed"
)

// yieldMemory averages over about the last 20 fetches.
const yieldMemory = 0.95

// A yield is a running mean of the suspects that one plan's fetches have cleared.
type yield struct {
	// tickets are those of its requests that are under way.
	tickets     []sitegraph.Ticket
	sum, weight float64
	// total and count are of all its fetches.
	total, count float64
}

// expect notes that the page last asked for is the plan's. It returns true.
func (y *yield) expect(f *feed.Feed) bool {
	y.tickets = append(y.tickets, f.Ticket())
	return true
}

func (y *yield) observe(a feed.Arrival) {
	i, own := slices.BinarySearch(y.tickets, a.Ticket)
	if !own {
		return
	}
	y.tickets = slices.Delete(y.tickets, i, i+1)
	if a.Gain == nil {
		return
	}
	// One index that clears half of the site says little of the next fetch.
	const mostTimes, mostFirst = 10, 100
	cleared := min(float64(a.Gain.Cleared), max(mostFirst, mostTimes*y.mean()))
	y.sum, y.weight = yieldMemory*y.sum+cleared, yieldMemory*y.weight+1
	y.total, y.count = y.total+cleared, y.count+1
}

func (y *yield) mean() float64 { return y.sum / max(y.weight, 1) }

// trend is the part of its overall yield that is left. It is near 1 for lists, and falls fast for an index.
func (y *yield) trend() float64 { return min(1, y.mean()*y.count/max(y.total, 1)) }

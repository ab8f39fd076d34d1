package testers

import (
	"errors"
	"fmt"
	"math"

	"github.com/dustin/go-humanize"

	"github.com/linksonde/linksonde/oracle"
)

func undecided(reason string, needs int) Result {
	return Result{Verdict: Undecided, Reason: reason, Needs: needs}
}

func rejectWith(reason string, witness *Witness) Result {
	return Result{Verdict: Reject, Basis: ByWitness, Reason: reason, Witness: witness}
}

func statistically(verdict Verdict, reason string, assumes ...string) Result {
	return Result{Verdict: verdict, Basis: Statistical, Reason: reason, Assumes: assumes}
}

func budgetSpent(err error) bool { return errors.Is(err, oracle.ErrBudget) }

// withFar adds to a result how many links must change for a graph of n vertices to count as far.
func (p Params) withFar(n int, result Result, err error) (Result, error) {
	if err != nil {
		return Result{}, err
	}
	if result.Far == "" {
		result.Far = fmt.Sprintf("more than %s would have to change", countOf(int(p.farShare()*float64(n)+1e-9), "link"))
	}
	return result, nil
}

// linkBound states the promise of Degree, where it bounds the in- and the out-degree.
func (p Params) linkBound() string {
	return fmt.Sprintf("%s, or is linked from more than %d", p.outBound(), p.Degree)
}

// outBound states the promise of Degree, where it bounds the out-degree.
func (p Params) outBound() string { return "no page links to more than " + countOf(p.Degree, "page") }

// neighbourBound states the promise of Degree, where it bounds the neighbours.
func (p Params) neighbourBound() string {
	return fmt.Sprintf("no page is joined by links, in or out, to more than %s", countOf(p.Degree, "other page"))
}

// degreeBroken says why a verdict was withdrawn.
func (p Params) degreeBroken() string {
	return fmt.Sprintf("A page has more than the %s promised, so no verdict can rest on that bound.", countOf(p.Degree, "link"))
}

const onlyListedLinks = "unread pages that are not listed have no links that would change this"

// countOf writes a count with its noun: "1 page", "1,200 pages".
func countOf(count int, noun string) string {
	if count != 1 {
		noun += "s"
	}
	return humanize.Comma(int64(count)) + " " + noun
}

// atMost rounds x up to a whole number no greater than limit.
func atMost(x float64, limit int) int {
	if !(x < float64(limit)) {
		return limit
	}
	return int(math.Ceil(x))
}

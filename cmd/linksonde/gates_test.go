package main

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/tools/synth/sites"
)

func TestGates(t *testing.T) {
	t.Parallel()
	faulty, sound := shop(5000), sites.Shop(sites.ShopPlan{Pages: 5000, Related: 2, Seed: 1})
	for _, c := range []struct {
		site   *sites.Site
		flags  string
		code   exitCode
		states string
		// early is set if the crawl must stop well inside its budget.
		early bool
	}{
		{faulty, "broken>20%", 0, "pass", true},
		{faulty, "broken>1000,trapped>20%", 0, "pass pass", true},
		{faulty, "broken>0.1%", exitFailed, "fail", true},
		{faulty, "broken-links>0", exitFailed, "fail", true},
		{faulty, "redirected>2%,broken>0", exitFailed, "undecided fail", true},
		{faulty, "strong-connectivity", exitFailed, "fail", true},
		{faulty, "3-star-free", exitFailed, "fail", true},
		{faulty, "broken>4%", exitUndecided, "undecided", false},
		{faulty, "broken>4%,trapped>50%", exitUndecided, "undecided pass", false},
		{faulty, "broken>4% --undecided pass", 0, "undecided", false},
		{faulty, "broken>0 --undecided pass", exitFailed, "fail", true},
		{sound, "broken-links>0", exitUndecided, "undecided", false},
		{sound, "broken-links>0 --undecided pass", 0, "undecided", false},
	} {
		t.Run(c.flags, func(t *testing.T) {
			t.Parallel()
			const budget = 400
			s, cache := serveHandler(t, c.site), newCache(t)
			flags := append([]string{"--budget", fmt.Sprint(budget), "--seed", "1", "--fail-on"}, strings.Fields(c.flags)...)
			crawled := crawlJSON(t, s.URL, cache, flags...).exits(c.code)
			r := crawled.result()
			if !slices.EqualFunc(r.Gates, strings.Fields(c.states), func(g result.GateResult, want string) bool { return string(g.State) == want }) {
				t.Errorf("gates %+v, want %s", r.Gates, c.states)
			}
			if asked := len(s.takePages()); asked != r.Consulted || c.early != (asked < budget) {
				t.Errorf("asked for %d pages and consulted %d, of a budget of %d", asked, r.Consulted, budget)
			}
			if first := r.Gates[0]; c.code == exitUndecided && first.Needs <= budget {
				t.Errorf("%s is said to need a budget of %d", first.Gate, first.Needs)
			}
			s.Close()
			replayJSON(t, cache).exits(c.code).sameAs(crawled)
		})
	}
}

func TestGatesOnAFinishedRun(t *testing.T) {
	t.Parallel()
	generated := shop(200)
	s, cache := serveHandler(t, generated), newCache(t)
	at, below := fmt.Sprint("unreachable>", generated.Truth.Unreachable), fmt.Sprint("unreachable>", generated.Truth.Unreachable-1)

	crawlJSON(t, s.URL, cache, "--budget", "5", "--seed", "1", "--fail-on", "broken>4%").exits(exitUndecided)
	crawlJSON(t, s.URL, cache, "--continue", "--budget", "all").exits(0)
	isExact(t, crawlJSON(t, s.URL, cache, "--continue", "--fail-on", "").exits(0).result(), truthOf(generated))
	replayJSON(t, cache, "--fail-on", at).exits(0)
	replayJSON(t, cache, "--fail-on", below).exits(exitFailed)
	replayJSON(t, cache, "--fail-on", below, "--allow", "/*").exits(0)
	replayJSON(t, cache, "--fail-on", "orphans>0").refuses("orphans")
}

func TestAGateUnderItsShownNameIsToldTheRightOne(t *testing.T) {
	t.Parallel()
	dir := writeFiles(t, map[string]string{"index.html": ""})
	crawlJSON(t, dir, newCache(t), "--fail-on", "orphans>0").refuses("is called unreachable")
	crawlJSON(t, dir, newCache(t), "--fail-on", "Dead-ends>0").refuses("is called trapped")
}

package gate

import (
	"math"
	"strings"
	"testing"

	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/judge/rules"
)

func parsed(t *testing.T, list string) Gates {
	t.Helper()
	gates, err := Parse(list, rules.All())
	if err != nil {
		t.Fatal(err)
	}
	return gates
}

func TestAGateIsDecidedOnlyByAnIntervalOnOneSide(t *testing.T) {
	for _, c := range []struct {
		gate      string
		low, high int
		want      result.GateState
	}{
		{"broken>0", 0, 0, result.Passed},
		{"broken>0", 1, 9, result.Failed},
		{"broken>10", 10, 11, result.Undecided},
		{"broken-links>10", 3, result.Unbounded, result.Undecided},
		{" Broken > 0.29% ", 29, 29, result.Passed},
		{"broken>0.29%", 30, 30, result.Failed},
	} {
		if got := parsed(t, c.gate)[0].Judge(result.Interval{Low: c.low, High: c.high}, 10_000); got != c.want {
			t.Errorf("%q on %d to %d: %s, want %s", c.gate, c.low, c.high, got, c.want)
		}
	}
}

func TestABadGateIsRefusedWithTheRemedy(t *testing.T) {
	for list, remedy := range map[string]string{
		"orphans>0": "unreachable", "broken": "'broken>0'", "broken>0.5": "whole number", "broken>101%": "0% to 100%",
		"broken>NaN": "a count", "sequences>0": "no threshold", "new>0": "no threshold",
	} {
		if _, err := Parse(list, rules.All()); err == nil || !strings.Contains(err.Error(), remedy) {
			t.Errorf("%q: the error is %v, want %q", list, err, remedy)
		}
	}
}

func TestOnlyStatisticalGatesShareTheError(t *testing.T) {
	gates := parsed(t, "NEW,broken>1%,broken>9,trapped>1%,broken-links>0")
	if gated, other := gates.Confidence("broken", 0.9), gates.Confidence("redirected", 0.9); math.Abs(gated-0.95) > 1e-12 || other != 0.9 || !gates.HasNew() {
		t.Errorf("the confidences are %v and %v", gated, other)
	}
}

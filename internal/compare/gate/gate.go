// Package gate reads --fail-on, and says how each of its conditions stands. It
// also keeps baselines, which tell the faults that are new from those that are known.
package gate

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/judge/rules"
	"github.com/linksonde/linksonde/testers"
)

// A Gate is a condition of --fail-on: a test, [New], [Regression], or a rule with a threshold.
type Gate struct {
	Text string
	Name string
	// Rule is nil for a test, for [New] and for [Regression].
	Rule *rules.Rule
	// Threshold is the most that passes: a count, or with Percent a share of the list.
	Threshold float64
	Percent   bool
	// OfVisits makes the threshold a count of visits, or a share of all visits.
	OfVisits bool

	visits int // in all
}

// Key names the bounds that the gate is judged by.
func (gate Gate) Key() string {
	if gate.OfVisits {
		return gate.Name + " visits"
	}
	return gate.Name
}

// Gates are the conditions of one run.
type Gates []Gate

// Parse reads a list such as "unreachable>2%,broken-links>0,sequences".
func Parse(list string, known []*rules.Rule) (Gates, error) {
	var gates Gates
	for text := range strings.SplitSeq(list, ",") {
		if text = strings.Join(strings.Fields(text), ""); text == "" {
			continue
		}
		gate, err := parseGate(text, known)
		if err != nil {
			return nil, fmt.Errorf("--fail-on %q: %w", text, err)
		}
		gates = append(gates, gate)
	}
	return gates, nil
}

func parseGate(text string, known []*rules.Rule) (Gate, error) {
	name, threshold, compared := strings.Cut(text, ">")
	gate := Gate{Text: text, Name: strings.ToLower(name)}
	var names []string
	var meant string // the rule that the output shows under this name
	for _, rule := range known {
		if names = append(names, rule.Name); rule.Name == gate.Name {
			gate.Rule = rule
		} else if strings.EqualFold(strings.ReplaceAll(rule.Title, " ", "-"), name) {
			meant = rule.Name
		}
	}
	switch isTest := slices.Contains(rules.Tests(), gate.Name); {
	case (gate.Name == New || gate.Name == Regression) && !compared:
		return Gate{Text: text, Name: gate.Name}, nil
	case gate.isComparison():
		return gate, fmt.Errorf("%s takes no threshold", name)
	case isTest && compared:
		return gate, fmt.Errorf("%s is a test, and takes no threshold", name)
	case isTest:
		return gate, nil
	case gate.Rule == nil && meant != "":
		return gate, fmt.Errorf("in a gate, %s is called %s", name, meant)
	case gate.Rule == nil:
		return gate, fmt.Errorf("unknown measure or rule: use new, regression, or %s with a threshold such as >2%%, or a test: %s",
			strings.Join(names, ", "), strings.Join(rules.Tests(), ", "))
	case !compared:
		return gate, fmt.Errorf("give a threshold, in quotes so that the shell leaves it alone: '%s>0'", name)
	}
	if threshold, gate.OfVisits = strings.CutSuffix(strings.ToLower(threshold), "visits"); gate.OfVisits {
		threshold = strings.TrimSuffix(threshold, "of")
		gate.Text = strings.Replace(name+">"+threshold+" visits", "% ", "% of ", 1)
	}
	threshold, gate.Percent = strings.CutSuffix(threshold, "%")
	value, err := strconv.ParseFloat(threshold, 64)
	gate.Threshold = value
	switch {
	case err != nil || !(value >= 0) || value > math.MaxInt32 || gate.Percent && value > 100:
		return gate, fmt.Errorf("the threshold must be a count such as %s>10, or a share from 0%% to 100%%, perhaps followed by \"of visits\"", name)
	case !gate.Percent && value != math.Trunc(value):
		return gate, fmt.Errorf("a count is a whole number: for a share, write it like %s>2%%", name)
	}
	return gate, nil
}

// Check refuses a gate that needs a list, if there is none.
func (gates Gates) Check(listed int) error {
	for _, gate := range gates {
		if listed == 0 && gate.Rule != nil && (gate.Rule.NeedsList() || gate.Percent && !gate.OfVisits) {
			return fmt.Errorf("--fail-on %q needs a list of the site's URLs, and there is none: give --sitemap or --urls", gate.Text)
		}
	}
	return nil
}

// CheckTraffic refuses a gate on visits, if there is no traffic.
func (gates Gates) CheckTraffic(hasTraffic bool) error {
	for _, gate := range gates {
		if gate.OfVisits && !hasTraffic {
			return fmt.Errorf("--fail-on %q needs each page's visits, and the run has none: crawl with --traffic", gate.Text)
		}
	}
	return nil
}

// WithVisits returns the gates for a run that has so many visits in all.
func (gates Gates) WithVisits(total int) (Gates, error) {
	gates = slices.Clone(gates)
	for i := range gates {
		gates[i].visits = total
	}
	return gates, gates.CheckTraffic(total > 0)
}

// CheckAnswerable refuses a gate on a rule that a crawl is not going to check.
func (gates Gates) CheckAnswerable(site *rules.Site) error {
	for _, gate := range gates {
		if gate.Rule != nil && gate.Rule.Checked != nil && !gate.Rule.Checked(site) {
			return fmt.Errorf("--fail-on %q asks about what this crawl does not check: name its kind in --check, which is %s, or drop the gate", gate.Text, site.Settings.Checks)
		}
	}
	return nil
}

// Has reports whether a gate asks about a rule or a test.
func (gates Gates) Has(name string) bool {
	return slices.ContainsFunc(gates, func(gate Gate) bool { return gate.Name == name })
}

// Confidence is that for one rule or test. It splits the error among those that
// are gated, so that the given confidence holds for all gates together.
func (gates Gates) Confidence(name string, confidence float64) float64 {
	if !gates.Has(name) {
		return confidence
	}
	statistical := map[string]bool{}
	for _, gate := range gates {
		if gate.Rule == nil && !gate.isComparison() || gate.Rule != nil && gate.Rule.Pages != nil || gate.OfVisits {
			statistical[gate.Key()] = true
		}
	}
	return 1 - (1-confidence)/float64(max(len(statistical), 1))
}

// limit is the largest count that passes.
func (gate Gate) limit(listed int) int {
	whole := listed
	if gate.OfVisits {
		whole = gate.visits
	}
	if gate.Percent {
		const rounding = 1e-7 // 0.29% of 10,000 is 29, though not in floating point
		return int(gate.Threshold*float64(whole)/100 + rounding)
	}
	return int(gate.Threshold)
}

// Judge says how a gate on a rule stands, given the rule's likely interval.
func (gate Gate) Judge(likely result.Interval, listed int) result.GateState {
	switch limit := gate.limit(listed); {
	case likely.Low > limit:
		return result.Failed
	case likely.High != result.Unbounded && likely.High <= limit:
		return result.Passed
	}
	return result.Undecided
}

// Judge says how each gate stands. One whose rule has no bounds was not checked, and is undecided.
func (gates Gates) Judge(bounds map[string]result.Bounds, listed int, test func(name string) testers.Verdict) []result.GateResult {
	var results []result.GateResult
	for _, gate := range gates {
		state := result.Undecided
		if b, ok := bounds[gate.Key()]; ok {
			state = gate.Judge(b.Likely, listed)
		} else if gate.Rule == nil && !gate.isComparison() {
			state = cmp.Or(map[testers.Verdict]result.GateState{testers.Reject: result.Failed, testers.Accept: result.Passed}[test(gate.Name)], state)
		}
		results = append(results, result.GateResult{Gate: gate.Text, State: state})
	}
	return results
}

package rules

import (
	"fmt"
	"slices"
	"strings"

	"github.com/linksonde/linksonde/configs"
)

// skipAll is the name in --skip-rule of every rule that is no measure.
const skipAll = "all"

// reserved are the names that mean something else in --skip-rule or in a gate.
var reserved = []string{skipAll, "new", Sequences, StrongConnectivity}

// For returns the rules that the settings ask for: those of [All] in their order, then the user's own.
func For(settings configs.Settings) ([]*Rule, error) {
	known := All()
	for _, c := range settings.Rules {
		if slices.Contains(reserved, c.Name) || named(known, c.Name) != nil {
			return nil, fmt.Errorf("the name of rule %s is taken: give it another", c.Name)
		}
		rule, err := own(c)
		if err != nil {
			return nil, err
		}
		known = append(known, rule)
	}

	skipped := map[string]bool{}
	for name := range strings.SplitSeq(strings.Join(settings.SkipRules, ","), ",") {
		name = strings.ToLower(strings.TrimSpace(name))
		switch rule := named(known, name); {
		case rule == nil && name != skipAll && name != "":
			return nil, fmt.Errorf("--skip-rule %.64q is not a rule: use all, or one of %s", name, strings.Join(skippable(known), ", "))
		case rule != nil && rule.Measure > 0:
			return nil, fmt.Errorf("--skip-rule %s: that is a measure, and is always given; --allow keeps URLs out of it", name)
		}
		skipped[name] = true
	}
	isSkipped := func(r *Rule) bool { return r != nil && r.Measure == 0 && (skipped[r.Name] || skipped[skipAll]) }
	for gate := range strings.SplitSeq(strings.ToLower(settings.FailOn), ",") {
		name, _, _ := strings.Cut(gate, ">")
		if rule := named(known, strings.TrimSpace(name)); isSkipped(rule) {
			return nil, fmt.Errorf("--fail-on asks about %s, which --skip-rule switches off: drop one or the other", rule.Name)
		}
	}
	return slices.DeleteFunc(known, isSkipped), nil
}

func named(rules []*Rule, name string) *Rule {
	if i := slices.IndexFunc(rules, func(r *Rule) bool { return r.Name == name }); i >= 0 {
		return rules[i]
	}
	return nil
}

func skippable(rules []*Rule) (names []string) {
	for _, r := range rules {
		if r.Measure == 0 {
			names = append(names, r.Name)
		}
	}
	return names
}

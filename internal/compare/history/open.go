package history

import (
	"cmp"
	"slices"
	"strings"

	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/compare/regression"
	"github.com/linksonde/linksonde/internal/findings"
	"github.com/linksonde/linksonde/internal/judge/rules"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
)

const (
	// MaxPerRule is the most open faults of one rule that are followed.
	MaxPerRule = result.MaxURLs
	// forgetAfter is how many runs may pass without confirming a fault, before it is forgotten.
	forgetAfter = 30
)

// A Fault is one that some run proved, and that no later run has shown to be gone.
type Fault struct {
	// Rule is a rule's name, or the kind of a regression that no rule finds.
	Rule string `json:"rule"`
	URL  string `json:"url"`
	// On is a page that refers to the URL, for a fault such as a broken link.
	On string `json:"on,omitempty"`
	// Says is the alarm that a regression raised.
	Says string `json:"says,omitempty"`
	// FirstRun found it, and LastRun was the last to confirm it.
	FirstRun int `json:"first-run"`
	LastRun  int `json:"last-run"`
}

// Update returns the faults that are open after a run, given those that were open before it.
func Update(open []Fault, r *findings.Run) []Fault {
	if r.WasDown() {
		return open
	}
	number := r.Run.Number
	type key struct{ rule, url string }
	places, perRule := map[key]int{}, map[string]int{}
	var updated []Fault
	for _, f := range open {
		truth := truthOf(f, r)
		if truth == rules.Yes {
			f.LastRun = number
		}
		if truth != rules.No && number-f.LastRun < forgetAfter {
			places[key{f.Rule, f.URL}] = len(updated)
			updated = append(updated, f)
			perRule[f.Rule]++
		}
	}
	for _, f := range found(r) {
		f.FirstRun, f.LastRun = number, number
		if i, isKnown := places[key{f.Rule, f.URL}]; isKnown {
			f.FirstRun = updated[i].FirstRun
			updated[i] = f
		} else if perRule[f.Rule]++; perRule[f.Rule] <= MaxPerRule {
			updated = append(updated, f)
		}
	}
	return updated
}

// found returns a run's errors and warnings, and the regressions that leave no such fault.
func found(r *findings.Run) (faults []Fault) {
	for _, c := range r.Regressions {
		if c.Kind == regression.List || c.Kind == regression.WayIn {
			faults = append(faults, Fault{Rule: c.Kind, URL: c.URLs[0], Says: c.Says})
		}
	}
	for _, c := range r.Checks {
		if c.Rule.Severity == result.Notice || c.Rule.Carries != nil {
			continue
		}
		for _, v := range c.Pages[:min(len(c.Pages), MaxPerRule)] {
			faults = append(faults, Fault{Rule: c.Rule.Name, URL: r.Graph.URL(v)})
		}
		for _, target := range c.Targets[:min(len(c.Targets), MaxPerRule)] {
			f := Fault{Rule: c.Rule.Name, URL: target.URL}
			if len(target.Pages) > 0 && !c.Rule.OfPages {
				f.On = r.Graph.URL(target.Pages[0])
			}
			faults = append(faults, f)
		}
	}
	return faults
}

// truthOf says whether a run shows that a fault is still there.
func truthOf(f Fault, r *findings.Run) rules.Truth {
	g := r.Graph
	v := g.Find(f.URL)
	isListed := v != sitegraph.None && g.IsListed(v)
	switch {
	case f.Rule == regression.List && isListed, f.Rule == regression.WayIn && v != sitegraph.None && g.Reached(v):
		return rules.No
	case f.Rule == regression.WayIn && g.Closed():
		if g.Suspects() == 0 {
			return rules.No
		}
		return rules.Yes
	case f.Rule == regression.List || f.Rule == regression.WayIn:
		return rules.Maybe
	}
	check := r.Check(f.Rule)
	if check == nil {
		return rules.Maybe
	}
	truth := r.Details.Truth(check.Rule, f.URL)
	if on := g.Find(f.On); truth == rules.Maybe && check.Rule == rules.BrokenLinks && on != sitegraph.None && g.Known(on) && !slices.Contains(g.Targets(on), v) {
		return rules.No // the one link that was known has gone
	}
	return truth
}

// Due returns the URLs that would confirm or clear up to most faults: errors
// first, and among those the ones that have gone longest without a look.
func Due(open []Fault, known []*rules.Rule, most int) (urls []string) {
	byName := map[string]*rules.Rule{}
	for _, rule := range known {
		byName[rule.Name] = rule
	}
	// Reading an orphan says nothing of its paths, and other sites have a budget of their own.
	due := slices.DeleteFunc(slices.Clone(open), func(f Fault) bool {
		rule := byName[f.Rule]
		return rule == nil || rule.ByPaths || rule == rules.BrokenExternal
	})
	slices.SortStableFunc(due, func(a, b Fault) int {
		return cmp.Or(findings.Gravity(byName[b.Rule].Severity)-findings.Gravity(byName[a.Rule].Severity), a.LastRun-b.LastRun)
	})
	for _, f := range due {
		page, _, _ := strings.Cut(f.URL, "#")
		for _, url := range []string{f.On, page} {
			if url != "" && !slices.Contains(urls, url) {
				urls = append(urls, url)
			}
		}
		if len(urls) >= most {
			break
		}
	}
	return urls
}

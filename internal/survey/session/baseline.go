package session

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/dustin/go-humanize/english"

	"github.com/linksonde/linksonde/configs"
	"github.com/linksonde/linksonde/internal/compare/gate"
	"github.com/linksonde/linksonde/internal/findings"
	"github.com/linksonde/linksonde/internal/judge/rules"
	"github.com/linksonde/linksonde/internal/outfile"
	"github.com/linksonde/linksonde/internal/survey"
	"github.com/linksonde/linksonde/internal/survey/plan"
)

// openBaseline reads the baseline, and finds out before any work if one could not be written.
func (s *Session) openBaseline() error {
	// A stored run passes on its gate and its comparison, but not its baseline's file.
	given, err := s.request.Settings(configs.Defaults())
	if err != nil || s.request.Question != "" {
		return err
	}
	if given.WriteBaseline != "" {
		if err := outfile.Check("baseline", "linksonde.baseline", given.WriteBaseline, slices.Concat([]string{given.Cache, given.Report}, given.URLFiles(), given.Traffic)...); err != nil {
			return err
		}
	}
	if given.Baseline == "" {
		if gate.NamesNew(given.FailOn) {
			return errors.New("--fail-on new needs --baseline FILE: make the file with --write-baseline FILE")
		}
		return nil
	}
	if s.baseline, err = gate.Open(given.Baseline); err == nil && s.baseline.Links != strings.Join(strings.Fields(s.Settings.Links), " ") {
		return fmt.Errorf("the baseline %s was written with --links %q: give that, or make it again with --write-baseline", given.Baseline, s.baseline.Links)
	}
	return err
}

// askForBaseline widens a survey's questions to all that a baseline covers.
func (s *Session) askForBaseline(q *survey.Questions) {
	q.Thorough = q.Thorough || q.Gates.HasNew() || s.Settings.WriteBaseline != ""
	if s.baseline != nil && q.Gates.HasNew() {
		q.Plans = append(plan.All(), plan.Comparable(s.baseline))
	}
}

// describeRun adds what a comparison must know of how a run was made.
func (s *Session) describeRun(r *findings.Run) {
	r.Revision, r.ReadsAll = max(s.info.Revision, rules.FirstRevision), s.Settings.Budget == configs.All
	r.Access, r.ExternalAsked = s.Access(), map[string]bool{}
	for _, answer := range s.info.External {
		r.ExternalAsked[answer.URL] = true
	}
}

// newFirst moves the external links that are new since the baseline to the front.
func (s *Session) newFirst(site *rules.Site, urls []string) []string {
	if s.baseline == nil {
		return urls
	}
	added := map[string]bool{}
	source := gate.Source{Graph: site.Graph, Scope: site.Scope, Stored: site.Stored, Checks: func(*rules.Rule) bool { return true }}
	s.baseline.Changes(source, func(_ string, ref gate.Reference, standing gate.Standing) {
		if standing == gate.Added {
			added[ref.URL] = true
		}
	}).SeeAll()
	var first, rest []string
	for _, url := range urls {
		if added[url] {
			first = append(first, url)
		} else {
			rest = append(rest, url)
		}
	}
	return append(first, rest...)
}

// compareWithBaseline completes the latest result, and decides its gate "new". A
// crawl stores the comparison, and a replay with no baseline of its own shows that.
func (s *Session) compareWithBaseline() error {
	r := s.Result
	if s.baseline != nil {
		r.Baseline = s.baseline.Compare(r)
	} else if s.crawler == nil && findsTheSame(s.Settings, s.info.Settings) {
		r.Baseline = s.info.Comparison
	}
	if r.Baseline != nil {
		gate.ConcludeNew(&r.Result)
	}
	if err := r.Details.Err(); err != nil || s.crawler == nil || s.baseline == nil {
		return err
	}
	s.info.Comparison = r.Baseline
	return s.saveInfo()
}

// findsTheSame reports whether two settings find the same faults in one run.
func findsTheSame(a, b configs.Settings) bool {
	return a.Budget == b.Budget && a.Links == b.Links && a.Checks == b.Checks &&
		slices.Equal(a.Allow, b.Allow) && slices.Equal(a.SkipRules, b.SkipRules) && slices.Equal(a.Rules, b.Rules)
}

// writeBaseline records the faults of the latest result, if the settings ask for that.
func (s *Session) writeBaseline() error {
	r, path := s.Result, s.Settings.WriteBaseline
	if path == "" {
		return nil
	}
	b := gate.Record(r)
	if err := r.Details.Err(); err != nil {
		return err
	}
	if err := outfile.Save(path, b.Write); err != nil {
		return err
	}
	message := fmt.Sprintf("Wrote %s: %s.", path, english.Plural(b.Len(), "known fault", ""))
	if b.Partial() {
		message += " The crawl was partial, so later ones are compared only on the pages that it read, and on new ones."
	}
	s.request.Notify(message)
	return nil
}

package session

import (
	"errors"
	"fmt"
	"strings"

	"github.com/dustin/go-humanize/english"

	"github.com/linksonde/linksonde/configs"
	"github.com/linksonde/linksonde/internal/compare/gate"
	"github.com/linksonde/linksonde/internal/outfile"
	"github.com/linksonde/linksonde/internal/survey"
	"github.com/linksonde/linksonde/internal/survey/plan"
)

// openBaseline reads the baseline, and finds out before any work if one could not be written.
func (s *Session) openBaseline() error {
	// A stored run may have had the gate, and never passes on its baseline.
	given, err := s.request.Settings(configs.Defaults())
	if err != nil || s.request.Question != "" {
		return err
	}
	if given.WriteBaseline != "" {
		if err := outfile.Check("baseline", "linksonde.baseline", given.WriteBaseline, given.Cache, given.URLs, given.Report); err != nil {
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

// compareWithBaseline completes the latest result, and decides its gate "new".
func (s *Session) compareWithBaseline() error {
	if r := s.Result; s.baseline != nil {
		r.Baseline = s.baseline.Compare(r)
		gate.ConcludeNew(&r.Result)
	}
	return s.Result.Details.Err()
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

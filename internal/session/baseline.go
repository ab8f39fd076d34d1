package session

import (
	"errors"
	"fmt"
	"strings"

	"github.com/dustin/go-humanize/english"
	"github.com/linksonde/linksonde/configs"
	"github.com/linksonde/linksonde/internal/gate"
	"github.com/linksonde/linksonde/internal/outfile"
	"github.com/linksonde/linksonde/internal/survey"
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
	if given.Baseline != "" {
		s.baseline, err = gate.Open(given.Baseline)
	} else if gate.NamesNew(given.FailOn) {
		err = errors.New("--fail-on new needs --baseline FILE: make the file with --write-baseline FILE")
	}
	return err
}

// askForBaseline widens a survey's questions to all that a baseline covers.
func (s *Session) askForBaseline(q *survey.Questions) {
	q.Thorough = q.Thorough || q.Gates.HasNew() || s.Settings.WriteBaseline != ""
}

// checkBaseline refuses a baseline whose faults mean something else than the run's.
func (s *Session) checkBaseline() error {
	if b := s.baseline; b != nil && b.Links != strings.Join(strings.Fields(s.Settings.Links), " ") {
		return fmt.Errorf("the baseline %s was written with --links %q: give that, or make it again with --write-baseline", s.Settings.Baseline, b.Links)
	}
	return nil
}

// useBaseline compares a survey's result with the baseline, and then writes the new one.
func (s *Session) useBaseline(r *survey.Result, gates gate.Gates) error {
	site, path := r.Tallies.Site, s.Settings.WriteBaseline
	if s.baseline != nil {
		r.Baseline = s.baseline.Compare(&r.Result, r.Tallies)
	}
	gates.ConcludeNew(&r.Result)
	if path == "" || site.Err() != nil {
		return site.Err()
	}
	b := gate.Record(r.Tallies)
	if site.Err() != nil {
		return site.Err()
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

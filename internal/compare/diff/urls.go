package diff

import (
	"strings"

	"github.com/linksonde/linksonde/internal/findings"
	"github.com/linksonde/linksonde/internal/judge/rules"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
)

// A side is one rule in one run.
type side struct {
	run *findings.Run
	*findings.Check
}

func (s side) truth(url string) rules.Truth { return s.run.Details.Truth(s.Rule, url) }

// own returns another run's URL as this run would spell it.
func (s side) own(url string, other side) string {
	if path, ok := strings.CutPrefix(url, other.run.Origin()+"/"); ok {
		return s.run.Origin() + "/" + path
	}
	return url
}

func (s side) lists(url string) bool {
	g := s.run.Graph
	v := g.Find(url)
	return v != sitegraph.None && g.IsListed(v)
}

func (m *Measure) compareURLs(before, after side) {
	m.New, m.Fixed, m.Delisted, m.FirstSeen, m.Unchecked = []string{}, []string{}, []string{}, []string{}, []string{}
	for _, f := range after.run.Faults(after.Check) {
		switch before.truth(before.own(f.URL, after)) {
		case rules.Yes:
			m.Remaining++
		case rules.No:
			// An older release may not have stored what shows the fault.
			if after.run.Revision > before.run.Revision && after.run.Details.Since(after.Rule, f) > before.run.Revision {
				m.FirstSeen = append(m.FirstSeen, f.URL)
			} else {
				m.New = append(m.New, f.URL)
			}
		case rules.Maybe:
			m.FirstSeen = append(m.FirstSeen, f.URL)
		}
	}
	for _, f := range before.run.Faults(before.Check) {
		url := after.own(f.URL, before)
		switch truth := after.truth(url); {
		case truth == rules.Maybe:
			m.Unchecked = append(m.Unchecked, f.URL)
		case truth == rules.Yes:
		case after.Rule.Targets != nil || after.lists(url):
			m.Fixed = append(m.Fixed, f.URL)
		default:
			m.Delisted = append(m.Delisted, f.URL)
		}
	}
}

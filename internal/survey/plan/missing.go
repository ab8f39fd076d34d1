package plan

import (
	"github.com/linksonde/linksonde/internal/judge/rules"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
)

var _ = register(Plan{Name: "missing", Order: 8, LastResort: true, Start: func(p *Planner) Asker {
	if p.Tallies.Site.Directory != "" {
		return nil
	}
	return &askForMissing{Planner: p}
}})

// missingAfter is the number of pages that come before the missing one, so that a
// very small budget is not spent on it.
const missingAfter = 40

// askForMissing asks for the soft-404 probe, to see whether the site gives a missing page an error status.
type askForMissing struct {
	*Planner
	asked, askedAgain bool
}

func (m *askForMissing) Share(Shares) float64 { return 0 }

func (m *askForMissing) AskFirst() bool {
	// A gate could be decided, and end the crawl, before its turn.
	isGated := m.Gates.Has(rules.Broken.Name) || m.Gates.Has(rules.BrokenLinks.Name)
	return m.isDue() && (isGated || m.Graph.AwaitsMissing() || m.Feed.Consulted() >= missingAfter) && m.askOnce()
}

func (m *askForMissing) Ask() bool { return m.Feed.Pending() == 0 && m.askOnce() }

func (m *askForMissing) isDue() bool { return !m.asked || !m.askedAgain && m.Graph.MissingRespelled() }

func (m *askForMissing) askOnce() bool {
	g := m.Graph
	if !m.isDue() || len(g.Home()) == 0 {
		return false
	}
	m.asked, m.askedAgain = true, g.MissingRespelled()
	url := g.MissingURL()
	return g.InScope(url) && g.Find(url) == sitegraph.None && m.Feed.AskOutside(url)
}

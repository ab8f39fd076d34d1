package report

import (
	"math"

	"github.com/linksonde/linksonde/internal/findings"
	"github.com/linksonde/linksonde/internal/judge/rules"
	"github.com/linksonde/linksonde/internal/prose"
)

// A totalView is a measure at a glance: its best figure, and then how sure that is.
type totalView struct {
	*rules.Rule
	Figure, Detail string
	// Found is set if the site is proved to have the fault.
	Found bool
}

// totalViews leaves out a measure whose interval only means that it is not known.
func totalViews(r *findings.Run) (views []totalView) {
	for _, rule := range measures(r.Measures) {
		m := r.Measures[rule.Name]
		seen, bounded := m.Certain.Low, rule.Pages != nil && r.Listed > 0 && !saysLittle(m.Likely, r.Listed)
		v := totalView{Rule: rule, Found: seen > 0}
		if bounded {
			v.Detail = "likely " + sharesText(m.Likely, r.Listed)
		}
		switch {
		case m.Certain.Exact() && seen == 0:
			v.Figure, v.Detail = "none", ""
		case m.Certain.Exact():
			v.Figure, v.Detail = prose.Number(seen), ""
			if bounded && 20_000*seen >= r.Listed {
				v.Detail = shareOf(seen, r.Listed) + " of pages"
			}
		case rule.ByPaths && r.Listed > 0 && (bounded || m.Likely.Low > 0):
			v.Figure, v.Detail = sharesText(m.Likely, r.Listed), "likely"
			if len(r.Suspects) > 0 {
				v.Detail += "; " + prose.Counted(len(r.Suspects), "suspect")
			}
		case bounded && m.Estimate != nil && *m.Estimate > seen:
			v.Figure, v.Detail = "about "+about(*m.Estimate, math.Round), v.Detail+"; "+prose.Number(seen)+" seen"
		case seen > 0:
			v.Figure = "at least " + prose.Number(seen)
		case bounded:
			v.Figure = "none seen"
		default:
			continue
		}
		views = append(views, v)
	}
	return views
}

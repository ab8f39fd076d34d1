package measure

import (
	"github.com/linksonde/linksonde/internal/judge/rules"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
)

// Truths returns what is proved of any vertex under a rule about pages, whether it is
// listed or not. The rule may be that of another run.
func (ts *Tallies) Truths(rule *rules.Rule) func(sitegraph.Vertex) rules.Truth {
	g := ts.Site.Graph
	var listed *PageTally
	var judge rules.Judge
	switch t := ts.Of(rule.Name).(type) {
	case *PageTally:
		listed, judge = t, t.Judge
	case *unlistedTally:
		judge = t.judge
	default:
		if rule == rules.Broken { // it has no tally without a list
			judge = rule.Pages(ts.Site)
		}
	}
	return func(v sitegraph.Vertex) rules.Truth {
		switch {
		case v == sitegraph.None || judge == nil || g.Page(v) == nil:
			return rules.Maybe
		case listed != nil && g.IsListed(v):
			return listed.TruthOf(v)
		case g.Allowed(v) || rule.OfList || rule.OfIndex && listed != nil && !g.IsHome(v):
			return rules.No
		}
		return judge(v).Truth
	}
}

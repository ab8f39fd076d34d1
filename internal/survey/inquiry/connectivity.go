package inquiry

import (
	"cmp"
	"context"

	"github.com/linksonde/linksonde/internal/findings/answer"

	"github.com/linksonde/linksonde/internal/judge/rules"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
	"github.com/linksonde/linksonde/internal/survey/session"
)

// exactUpTo is the longest list that is read whole for an exact verdict, if the budget allows.
const exactUpTo = 2000

// wantsSurvey reports whether the question is strong connectivity with no promise.
// The tester alone can then accept only by reading all, as any unread page may be
// a hub. A survey runs it too, and accepts from sampled paths.
func (o Options) wantsSurvey(s *session.Session) bool {
	listed := s.Graph.Listed()
	return o.Question == rules.StrongConnectivity && o.Mode == "budgeted" && o.Undirected == "" && s.Settings.Degree == 0 &&
		listed > min(exactUpTo, int(s.Settings.Budget))
}

func askSurvey(ctx context.Context, s *session.Session, q question) (answer.Common, error) {
	r, err := s.SurveyUntil(ctx, rules.StrongConnectivity)
	if r == nil {
		return answer.Common{}, err
	}
	src := siteSource(s, sitegraph.AsIs)
	src.surveyed = new(r.Tests[rules.StrongConnectivity])
	reply := src.common(r.Listed, r.Consulted)
	reply.Warnings, reply.Run = append(reply.Warnings, s.Warnings()...), &r.Run
	return reply, cmp.Or(err, q(context.WithoutCancel(ctx), src))
}

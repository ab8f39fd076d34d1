package inquiry

import (
	"cmp"
	"context"

	"github.com/linksonde/linksonde/internal/judge/verdict"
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
	return o.Question == verdict.StrongConnectivity && o.Mode == "budgeted" && o.Undirected == "" && s.Settings.Degree == 0 &&
		listed > min(exactUpTo, int(s.Settings.Budget))
}

func askSurvey(ctx context.Context, s *session.Session, q question) (Common, error) {
	r, err := s.SurveyUntil(ctx, verdict.StrongConnectivity)
	if r == nil {
		return Common{}, err
	}
	src := siteSource(s, sitegraph.AsIs)
	src.surveyed = new(r.Tests[verdict.StrongConnectivity])
	answer := src.common(r.Listed, r.Consulted)
	answer.Warnings, answer.Run = append(answer.Warnings, s.Warnings()...), &r.Run
	return answer, cmp.Or(err, q(context.WithoutCancel(ctx), src))
}

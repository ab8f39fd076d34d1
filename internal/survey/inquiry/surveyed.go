package inquiry

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/dustin/go-humanize/english"

	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/findings"
	"github.com/linksonde/linksonde/internal/findings/answer"
	"github.com/linksonde/linksonde/testers"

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
	return answerBySurvey(ctx, s, q, rules.StrongConnectivity, func(r *findings.Run) result.Test { return r.Tests[rules.StrongConnectivity] })
}

// askOfLists tests pagination on the lists that a crawl meets. A sample of the listed
// pages would seldom hold one, as sitemaps leave pagination out.
func askOfLists(ctx context.Context, s *session.Session, q question) (answer.Common, error) {
	return answerBySurvey(ctx, s, q, "", verdictOnLists)
}

func answerBySurvey(ctx context.Context, s *session.Session, q question, gate string, verdict func(*findings.Run) result.Test) (answer.Common, error) {
	r, err := s.SurveyUntil(ctx, gate)
	if r == nil {
		return answer.Common{}, err
	}
	src := siteSource(s, sitegraph.AsIs)
	src.surveyed = new(verdict(r))
	reply := src.common(r.Listed, r.Consulted)
	reply.Warnings, reply.Run, reply.ListIncomplete = append(reply.Warnings, s.Warnings()...), &r.Run, r.ListIncomplete
	return reply, cmp.Or(err, q(context.WithoutCancel(ctx), src))
}

func verdictOnLists(r *findings.Run) result.Test {
	g := r.Graph
	for _, rule := range []*rules.Rule{rules.PaginationBroken, rules.Forks} {
		check := r.Check(rule.Name)
		if check == nil || check.Len() == 0 {
			continue
		}
		fault := check.Targets[0]
		witness := &result.Witness{Vertices: []string{fault.URL}, Edges: [][2]string{}}
		for _, from := range fault.Pages {
			for _, to := range g.NextTargets(from) {
				if from == fault.Vertex || to == fault.Vertex {
					witness.Edges = append(witness.Edges, [2]string{g.URL(from), g.URL(to)})
					witness.Vertices = append(witness.Vertices, g.URL(from), g.URL(to))
				}
			}
		}
		slices.Sort(witness.Vertices[1:])
		others := slices.DeleteFunc(slices.Compact(witness.Vertices[1:]), func(url string) bool { return url == fault.URL })
		witness.Vertices = witness.Vertices[:1+len(others)]
		reason := fmt.Sprintf("At %s, %s.", g.Path(fault.Vertex), cmp.Or(fault.Detail, "a sequence forks or merges"))
		return result.Test{Verdict: testers.Reject, Basis: testers.ByWitness, Reason: reason, Assumes: []string{}, Witness: witness}
	}
	links := 0
	for _, p := range g.Pages() {
		links += len(g.NextTargets(p.Vertex))
	}
	test := result.Test{Verdict: testers.Undecided, Assumes: []string{}}
	test.Reason = fmt.Sprintf("The pages read have %s, and none forks, merges, loops, skips a page or is broken.", english.Plural(links, "rel=next link", ""))
	if r.Complete {
		test.Verdict, test.Basis = testers.Accept, testers.Exact
	} else {
		test.Reason += " The pages that were not read may have others."
	}
	return test
}

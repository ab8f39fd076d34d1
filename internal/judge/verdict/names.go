package verdict

import (
	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/oracle"
	"github.com/linksonde/linksonde/testers"
)

// NameTest puts names on the vertices of a tester's result.
func NameTest(r testers.Result, name func(oracle.Vertex) string) result.Test {
	t := result.Test{Verdict: r.Verdict, Basis: r.Basis, Reason: r.Reason, Far: r.Far, Assumes: append([]string{}, r.Assumes...), Needs: r.Needs}
	if r.Witness != nil {
		t.Witness = &result.Witness{Vertices: []string{}, Edges: [][2]string{}}
		for _, v := range r.Witness.Vertices {
			t.Witness.Vertices = append(t.Witness.Vertices, name(v))
		}
		for _, e := range r.Witness.Edges {
			t.Witness.Edges = append(t.Witness.Edges, [2]string{name(e.From), name(e.To)})
		}
	}
	return t
}

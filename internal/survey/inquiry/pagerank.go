package inquiry

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/linksonde/linksonde/configs"
	"github.com/linksonde/linksonde/internal/findings/answer"
	"github.com/linksonde/linksonde/testers"

	"github.com/linksonde/linksonde/internal/site/sitegraph"
	"github.com/linksonde/linksonde/internal/site/urlshape"
	"github.com/linksonde/linksonde/internal/survey/catalog"
	"github.com/linksonde/linksonde/internal/weburl"
	"github.com/linksonde/linksonde/oracle"
)

// sectionsRanked is how many of a site's largest sections get an estimate of their own.
const sectionsRanked = 10

// siteSets returns the pages that match a pattern, or else the start page, and then the site's sections.
func siteSets(g *sitegraph.Graph, names urlshape.Names, pattern string) ([]catalog.Set, error) {
	sets := []catalog.Set{{Name: "the start page", Has: g.IsHome}}
	if pattern != "" {
		patterns, err := weburl.CompilePatterns([]string{pattern})
		if err != nil {
			return nil, fmt.Errorf("--of: %w", err)
		}
		sets[0] = catalog.Set{Name: pattern, Has: func(v oracle.Vertex) bool { return patterns.Match(g.URL(v)) }}
	}
	sections := urlshape.LearnSections(g, names)
	largest := slices.SortedStableFunc(slices.Values(sections.All), func(a, b *urlshape.Section) int { return b.Listed - a.Listed })
	for _, section := range largest[:min(len(largest), sectionsRanked)] {
		sets = append(sets, catalog.Set{Name: section.Pattern, Has: func(v oracle.Vertex) bool { return g.IsListed(v) && sections.Of(v) == section }})
	}
	return append(sets, catalog.Set{Name: "unlisted", Has: func(v oracle.Vertex) bool { return !g.IsListed(v) }}), nil
}

// vertexSet returns the vertex of an edge list that has a name, or else its first.
func vertexSet(names []string, name string) ([]catalog.Set, error) {
	if len(names) > 0 {
		name = cmp.Or(name, names[0])
	}
	at := slices.Index(names, name)
	if at < 0 {
		return nil, fmt.Errorf("--of %q is no vertex of the edge list", name)
	}
	return []catalog.Set{{Name: name, Has: func(v oracle.Vertex) bool { return int(v) == at }}}, nil
}

// measureSets estimates a share for each of the source's sets. The first is the answer, and the others are sections.
func (src *source) measureSets(ctx context.Context, q catalog.Quantity, in catalog.Input, pattern string) (*answer.Estimate, error) {
	sets, err := src.sets(pattern)
	if err != nil || src.rehearsal {
		return nil, err
	}
	if src.settings.Budget == configs.All {
		in.Params.Mode = testers.Exhaustive
	}
	shares, err := q.OfSets(ctx, in, sets)
	if err != nil {
		return nil, err
	}
	e := shares[0]
	estimate := &answer.Estimate{Quantity: q.Name, Of: sets[0].Name, Value: e.Value, Likely: [2]*float64{&e.Low, &e.High}, Exact: e.Exact, Assumes: []string{}}
	for i, share := range shares[1:] {
		estimate.Sections = append(estimate.Sections, answer.Share{Pattern: sets[i+1].Name, Value: share.Value, Likely: [2]float64{share.Low, share.High}})
	}
	return estimate, nil
}

package audit

import (
	"context"
	"regexp"
	"slices"

	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/judge/rules"
)

var unlisted = &rules.Rule{
	Name: string(NotListed), Title: "Linked, but missing from the list", Severity: result.Notice,
	Meaning: "These pages could be indexed, and the list leaves them out. Pagination and archives are not counted.",
	Remedy:  "Add those that matter.",
}

// listPage matches the paths of pages that only list others, which sitemaps
// leave out on purpose: a pager's, a date's, and those of tags, categories and authors.
var listPage = regexp.MustCompile(`(?i)` +
	`/(page|pages?/|seite/|pagina/|comment-page)[-_]?\d+(/|/index\.html?|\.html?)?(\?|$)` +
	`|[?&](page|paged|pg|page_?num(ber)?|offset|start|cat|tag|author|m)=` +
	`|/(19|20)\d\d(/\d\d?){0,2}(/|/index\.html?)?(\?|$)` +
	`|/(tags?|category|categories|authors?|archives?|labels?)(/[^/?]*)?(/|/index\.html?|\.html?)?(\?|$)` +
	`|/category/`)

// findUnlisted finds the linked pages that could be indexed, and are not on the list.
func (s *Site) findUnlisted(ctx context.Context) error {
	g := s.Graph
	if g.Listed() == 0 || s.Result.ListIncomplete {
		return nil
	}
	homeListed := slices.ContainsFunc(g.Home(), g.IsListed)
	for _, p := range g.Pages() {
		v := p.Vertex
		if g.IsListed(v) || !p.Live() || g.Allowed(v) || g.InLinks(v) == 0 || g.IsHome(v) && homeListed || listPage.MatchString(g.Path(v)) {
			continue
		}
		page, err := s.Page(v)
		if err != nil {
			return err
		}
		if !page.NoIndex && (page.Canonical == "" || g.Find(page.Canonical) == v) {
			s.unlisted = append(s.unlisted, v)
		}
		if ctx.Err() != nil {
			return ctx.Err()
		}
	}
	slices.SortFunc(s.unlisted, s.byPath)
	return nil
}

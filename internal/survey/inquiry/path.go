package inquiry

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/linksonde/linksonde/cache"
	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/findings/answer"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
	"github.com/linksonde/linksonde/internal/survey/plan"
	"github.com/linksonde/linksonde/internal/survey/session"
	"github.com/linksonde/linksonde/internal/weburl"
)

// FindPath looks for a path to a URL, which may be relative to the site's root.
// If it is interrupted, the error comes with what is known.
func FindPath(ctx context.Context, from, target string, request session.Request) (*answer.Path, error) {
	request.Question = "path"
	request.Vet = func(s *session.Session) error {
		_, err := resolve(s, target)
		return err
	}
	var s *session.Session
	var err error
	switch {
	case isFile(from):
		request.Question = "" // a crawl knows more than the search for some other path
		if s, err = session.Replay(ctx, from, request); errors.Is(err, cache.ErrNotCache) {
			err = fmt.Errorf("%w: a path needs a start page, so give a URL, a directory or a cache", err)
		}
	case looksLikeFile(from):
		err = noSuchFile(from)
	default:
		s, err = session.Live(ctx, from, request)
	}
	if err != nil {
		return nil, err
	}
	reply, err := findPath(ctx, s, target)
	if reply != nil {
		reply.Live = !isFile(from)
	}
	return reply, cmp.Or(err, s.Close())
}

// resolve returns the vertex's URL that the user's target stands for.
func resolve(s *session.Session, target string) (string, error) {
	url, err := weburl.NewBase(s.Root()).Resolve(target)
	if err != nil || strings.TrimSpace(target) == "" {
		return "", fmt.Errorf("%q is not the URL of a page: give one such as %sabout.html, or only its path", weburl.Redact(target), s.Root())
	}
	g := s.Graph
	if url = g.Spell(url); g.Find(url) == sitegraph.None && !g.InScope(url) && !slices.Contains(g.Start(), url) {
		return "", fmt.Errorf("%s is outside the scope of %s, or robots.txt forbids it, so no path is looked for", url, s.Root())
	}
	return url, nil
}

func findPath(ctx context.Context, s *session.Session, target string) (*answer.Path, error) {
	url, err := resolve(s, target)
	if err != nil {
		return nil, err
	}
	g, pages := s.Graph, s.Feed(ctx)
	tried, err := plan.Route(ctx, g, pages, url, *s.Settings.Seed)
	if err = s.End(ctx, cmp.Or(err, pages.Close())); err != nil && ctx.Err() == nil {
		return nil, err
	}
	reply := &answer.Path{URL: url, Answer: answer.PathUndecided, Steps: []answer.Step{}, Tried: []string{}, Unknown: g.Unknown(), Blocked: *g.Blocked()}
	reply.Common = (&source{settings: s.Settings}).common(g.Listed(), pages.Consulted())
	reply.Warnings = append(reply.Warnings, s.Warnings()...)
	reply.Run = new(s.Facts(pages.Consulted(), pages.Missing()))
	for _, v := range tried {
		if g.Page(v) != nil {
			reply.Tried = append(reply.Tried, g.URL(v))
		}
	}
	v := g.Find(url)
	if v != sitegraph.None && g.Page(v) != nil {
		reply.Status = int(g.Page(v).Status)
	}
	if v != sitegraph.None && g.Reached(v) {
		reply.Answer = answer.PathFound
		steps, unread := stepsOf(s, shortestPath(g, v))
		reply.Steps = steps
		return reply, cmp.Or(unread, err)
	}
	if g.Closed() {
		reply.Answer = answer.PathNone
	}
	if v != sitegraph.None {
		reply.Sources = sourcesOf(g, v)
		if twins := slices.DeleteFunc(g.Twins(v), func(twin sitegraph.Vertex) bool { return !g.Reached(twin) }); len(twins) > 0 {
			reply.Twin = g.URL(twins[0])
		}
	}
	return reply, err
}

// shortestPath returns a path from home to a vertex that is reached.
func shortestPath(g *sitegraph.Graph, to sitegraph.Vertex) []sitegraph.Vertex {
	before := slices.Repeat([]sitegraph.Vertex{sitegraph.None}, g.Len())
	queue := slices.Clone(g.Home())
	for i := 0; !g.IsHome(to) && before[to] == sitegraph.None; i++ {
		for _, next := range g.Targets(queue[i]) {
			if before[next] == sitegraph.None && !g.IsHome(next) {
				before[next], queue = queue[i], append(queue, next)
			}
		}
	}
	var path []sitegraph.Vertex
	for v := to; v != sitegraph.None; v = before[v] {
		path = append(path, v)
	}
	slices.Reverse(path)
	return path
}

func stepsOf(s *session.Session, path []sitegraph.Vertex) ([]answer.Step, error) {
	g := s.Graph
	steps := []answer.Step{{URL: g.URL(path[0]), By: "start"}}
	for i, to := range path[1:] {
		page, _, err := s.Page(g.URL(path[i]))
		if err != nil {
			return steps, err
		}
		steps = append(steps, stepTo(g, to, path[i], &page))
	}
	return steps, nil
}

// stepTo describes an edge by the first of its links that has any text.
func stepTo(g *sitegraph.Graph, to, from sitegraph.Vertex, page *crawl.Page) answer.Step {
	step := answer.Step{URL: g.URL(to), By: "canonical"}
	if g.Page(from).Location == to {
		step.By = "redirect"
		return step
	}
	for i := range page.Links {
		if link := &page.Links[i]; step.Text == "" && g.Find(link.URL) == to && g.View().Keeps(page, link) {
			step.By, step.Text = "link", strings.Clone(link.Anchor)
		}
	}
	return step
}

// sourcesOf returns the pages read that are known to lead to v, nearest first.
func sourcesOf(g *sitegraph.Graph, v sitegraph.Vertex) (sources result.Examples) {
	into := map[sitegraph.Vertex][]sitegraph.Vertex{}
	for _, page := range g.Pages() {
		for _, to := range page.Targets {
			if !g.Reached(to) {
				into[to] = append(into[to], page.Vertex)
			}
		}
	}
	seen := map[sitegraph.Vertex]bool{v: true}
	for queue := []sitegraph.Vertex{v}; len(queue) > 0; queue = queue[1:] {
		for _, from := range into[queue[0]] {
			if !seen[from] {
				seen[from], queue = true, append(queue, from)
				sources.Add(g.URL(from))
			}
		}
	}
	return sources
}

package report

import (
	"context"
	"strconv"
	"strings"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/internal/report/audit"
)

// A column is one fact about each URL, in CSV and in the graph formats.
type column struct {
	name string
	// kind is a type of both GraphML and GEXF.
	kind string
	// value is empty where the fact is not known.
	value func(v audit.Vertex, page *crawl.Page) string
}

func pageColumns(s *audit.Site) []column {
	g := s.Graph
	type vertex = audit.Vertex
	always := func(vertex) bool { return true }
	complete := func(vertex) bool { return s.Whole != nil }
	closed := func(v vertex) bool { return s.Dependants != nil && s.Paths.Reaches(v) }
	answered := func(v vertex) bool { return s.Status(v) != 0 }
	fact := func(name, kind string, known func(vertex) bool, value func(vertex) string) column {
		return column{name, kind, func(v vertex, _ *crawl.Page) string {
			if !known(v) {
				return ""
			}
			return value(v)
		}}
	}
	count := func(name string, known func(vertex) bool, value func(vertex) int) column {
		return fact(name, "long", known, func(v vertex) string { return strconv.Itoa(value(v)) })
	}
	stored := func(name, kind string, value func(*crawl.Page) string) column {
		return column{name, kind, func(_ vertex, page *crawl.Page) string { return value(page) }}
	}
	return []column{
		count("status", answered, s.Status),
		fact("outcome", "string", always, s.Outcome),
		fact("path", "string", always, g.Path),
		stored("title", "string", func(p *crawl.Page) string { return p.Title }),
		fact("listed", "boolean", always, func(v vertex) string { return strconv.FormatBool(g.IsListed(v)) }),
		fact("flags", "string", always, func(v vertex) string { return strings.Join(flagNames(s, v), " ") }),
		count("depth", s.Paths.Reaches, func(v vertex) int { return int(s.Paths.Depth[v]) }),
		fact("depth_is", "string", s.Paths.Reaches, func(vertex) string { return string(s.DepthIs()) }),
		count("in_links", always, func(v vertex) int { return len(s.In.Targets(v)) }),
		fact("in_links_is", "string", always, func(vertex) string { return string(s.InLinksAre()) }),
		count("out_links", g.Known, func(v vertex) int { return len(g.Targets(v)) }),
		fact("pagerank", "double", complete, func(v vertex) string { return strconv.FormatFloat(s.Whole.Ranks[v], 'g', 8, 64) }),
		count("component", complete, func(v vertex) int { return int(s.Whole.Components.Of[v]) }),
		fact("bow_tie", "string", complete, func(v vertex) string { return s.Whole.Regions[v].String() }),
		count("dependants", closed, func(v vertex) int { return int(s.Dependants[v]) }),
		stored("location", "string", func(p *crawl.Page) string { return p.Location }),
		stored("canonical", "string", func(p *crawl.Page) string { return p.Canonical }),
		stored("noindex", "boolean", func(p *crawl.Page) string {
			if p.Outcome == crawl.Unknown {
				return ""
			}
			return strconv.FormatBool(p.NoIndex)
		}),
		stored("problem", "string", func(p *crawl.Page) string { return p.Problem }),
		count("visits", func(vertex) bool { return s.Result.Traffic != nil }, s.Result.Visits),
		fact("sources", "string", always, func(v vertex) string { return strings.Join(s.Result.NamedBy(v), ", ") }),
	}
}

func flagNames(s *audit.Site, v audit.Vertex) []string {
	names := s.Flags(v)
	if s.Graph.IsHome(v) {
		names = append(names, "home")
	}
	if s.Graph.Allowed(v) {
		names = append(names, "allowed")
	}
	return names
}

// eachPage visits every URL, with its page, which is empty if it was not fetched.
func eachPage(ctx context.Context, s *audit.Site, visit func(audit.Vertex, *crawl.Page)) error {
	for v := range s.Vertices() {
		page, err := s.Page(v)
		if err != nil {
			return err
		}
		if visit(v, &page); ctx.Err() != nil {
			return ctx.Err()
		}
	}
	return nil
}

// eachEdge visits every edge.
func eachEdge(ctx context.Context, s *audit.Site, visit func(from audit.Vertex, edge audit.Edge)) error {
	return eachPage(ctx, s, func(v audit.Vertex, page *crawl.Page) {
		for _, edge := range s.Edges(v, page) {
			visit(v, edge)
		}
	})
}

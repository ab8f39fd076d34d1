package hint

import (
	"slices"
	"strings"
	"unicode"

	"github.com/linksonde/linksonde/internal/site/sitegraph"
)

const (
	// commonStem is how many listed pages make a stem the name of a kind of
	// page, such as "package-summary", and not that of a topic.
	commonStem = 8
	// maxIndexed is the longest list whose stems are indexed. On a longer one that
	// would take more time than the fetches.
	maxIndexed = 200_000
)

// A shape tells roughly which template made a page.
type shape struct {
	top   string
	depth int
	query bool
}

func shapeOf(path string) shape {
	path, _, query := strings.Cut(path, "?")
	path = strings.Trim(path, "/")
	top, _, nested := strings.Cut(path, "/")
	if !nested || strings.Trim(top, "0123456789") == "" {
		top = ""
	}
	return shape{top, strings.Count(path, "/"), query}
}

// A name is a path taken apart.
type name struct {
	shape shape
	// bare is the path without a query, an extension, a final slash or "index".
	bare      string
	dir, stem string
	common    bool
}

func splitStem(path string) (dir, stem string) {
	path, _, _ = strings.Cut(path, "?")
	path = strings.TrimSuffix(path, "/")
	cut := strings.LastIndexByte(path, '/') + 1
	dir, stem = path[:cut], path[cut:]
	for _, extension := range [...]string{".html", ".htm", ".php", ".aspx"} {
		stem = strings.TrimSuffix(stem, extension)
	}
	return dir, stem
}

func (h *Guide) nameOf(v sitegraph.Vertex) name {
	path := h.graph.Path(v)
	n := name{shape: shapeOf(path)}
	n.dir, n.stem = splitStem(path)
	if n.bare = path[:len(n.dir)+len(n.stem)]; n.stem == "index" {
		n.bare = strings.TrimSuffix(n.dir, "/")
	}
	n.common = n.stem == "index" || n.stem == "" || len(h.withStem(n.stem)) >= commonStem
	return n
}

// withStem returns up to commonStem listed pages that have a stem.
func (h *Guide) withStem(stem string) []sitegraph.Vertex {
	if g := h.graph; h.stems == nil && g.Listed() <= maxIndexed {
		h.stems = make(map[string][]sitegraph.Vertex, g.Listed())
		for v := range sitegraph.Vertex(g.Listed()) {
			if _, stem := splitStem(g.Path(v)); len(h.stems[stem]) < commonStem {
				h.stems[stem] = append(h.stems[stem], v)
			}
		}
	}
	return h.stems[stem]
}

func (h *Guide) namesakes(of name) []sitegraph.Vertex {
	if of.common {
		return nil
	}
	return h.withStem(of.stem)
}

// urlParents returns the known URLs that are that of v, cut at some separator.
func (h *Guide) urlParents(v sitegraph.Vertex, own name) []sitegraph.Vertex {
	const mostCuts = 16
	g := h.graph
	origin := strings.TrimSuffix(g.URL(v), g.Path(v))
	var parents []sitegraph.Vertex
	for end, cuts := len(own.bare), 0; end > 0 && cuts < mostCuts; end, cuts = strings.LastIndexAny(own.bare[:end], "/._-"), cuts+1 {
		for _, ending := range [...]string{"", "/", ".html", "/index.html"} {
			if found := g.Find(origin + own.bare[:end] + ending); found != sitegraph.None {
				parents = append(parents, found)
			}
		}
	}
	return parents
}

// cuesFor returns what the names say of a link from other to n.
func (n name) cuesFor(other name) (c cue) {
	if other.bare != "" && strings.HasPrefix(n.bare, other.bare) && !other.shape.query {
		c |= urlPrefix
	}
	if rest, ok := strings.CutPrefix(n.dir, other.dir); ok && strings.Count(rest, "/") <= 1 {
		c |= nearby
	}
	switch {
	case other.common:
		return c | indexName
	case other.stem == n.stem && !other.shape.query:
		return c | sameStem
	}
	own, others := words(n.stem), words(other.stem)
	shared := 0
	for _, word := range own {
		if slices.Contains(others, word) {
			shared++
		}
	}
	switch all := len(own) + len(others) - shared; {
	case shared == 0:
		return c
	case 2*shared >= all:
		return c | alike
	}
	return c | akin
}

func words(stem string) []string {
	return strings.FieldsFunc(strings.ToLower(stem), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
}

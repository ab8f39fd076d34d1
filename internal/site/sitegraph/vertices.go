package sitegraph

import (
	"iter"
	"strings"

	"github.com/linksonde/linksonde/crawl"
)

// Vertices numbers the URLs in scope that are listed or linked.
type Vertices struct {
	scope    Scope
	allow    func(url string) bool
	guessing *crawl.Scope
	urls     *table
	nodes    []node
	listed   int
	counted  int // listed, not allowed
}

func (vs *Vertices) newVertex(url string) Vertex {
	var n node
	if vs.AllowsURL(url) || vs.guessing != nil && vs.guessing.IsStandalone(url) {
		n.flags = allowed
	}
	if strings.IndexByte(url, '%') >= 0 {
		n.flags |= escaped
	}
	vs.nodes = append(vs.nodes, n)
	return vs.urls.add(url)
}

// Len is the number of vertices known so far, listed or linked.
func (vs *Vertices) Len() int { return len(vs.nodes) }

// Listed is n, the number of listed vertices.
func (vs *Vertices) Listed() int { return vs.listed }

// Counted is the number of listed vertices that count in the measures.
func (vs *Vertices) Counted() int { return vs.counted }

// IsListed reports whether v is on the list.
func (vs *Vertices) IsListed(v Vertex) bool { return int(v) < vs.listed }

// Counts reports whether v counts in the measures: it is listed and not allowed.
func (vs *Vertices) Counts(v Vertex) bool {
	// On most sites all listed URLs count, and knowing that spares a trip to memory.
	return vs.IsListed(v) && (vs.counted == vs.listed || !vs.Allowed(v))
}

// URL is the URL of v.
func (vs *Vertices) URL(v Vertex) string { return vs.urls.url(v) }

// Path is the URL of v, less its origin if that is the start's.
func (vs *Vertices) Path(v Vertex) string { return vs.urls.keyOf(v) }

// Find returns the vertex that a link's URL stands for, or None.
func (vs *Vertices) Find(url string) Vertex {
	if v, ok := vs.urls.find(url); ok {
		return v
	}
	if bare := vs.scope.Vertex(url); bare != url {
		if v, ok := vs.urls.find(bare); ok {
			return v
		}
	}
	return None
}

// Allowed reports whether v is kept out of the measures and verdicts.
func (vs *Vertices) Allowed(v Vertex) bool { return vs.nodes[v].flags&allowed != 0 }

// AllowsURL reports whether the user keeps a URL, in scope or not, out of the measures.
func (vs *Vertices) AllowsURL(url string) bool { return vs.allow != nil && vs.allow(url) }

// Twins returns the vertices whose URLs differ from that of v only by a final
// slash or index.html.
func (vs *Vertices) Twins(v Vertex) []Vertex {
	url := vs.URL(v)
	if strings.Contains(url, "?") {
		return nil
	}
	stem := strings.TrimSuffix(strings.TrimSuffix(url, "/index.html"), "/")
	var twins []Vertex
	for _, ending := range [...]string{"", "/", "/index.html"} {
		if twin, ok := vs.urls.find(stem + ending); ok && twin != v {
			twins = append(twins, twin)
		}
	}
	return twins
}

// ListedURLs yields the list.
func (vs *Vertices) ListedURLs() iter.Seq[string] {
	return func(yield func(string) bool) {
		for v := range Vertex(vs.listed) {
			if !yield(vs.URL(v)) {
				return
			}
		}
	}
}

// Ignore is the [testers.Params] field of that name. It is nil if no URL can be
// allowed, as a tester that may meet one needs a larger sample.
func (vs *Vertices) Ignore() func(Vertex) bool {
	if vs.allow == nil && (vs.guessing == nil || !vs.guessing.HasStandalone()) {
		return nil
	}
	return vs.Allowed
}

// InScope reports whether url would be a vertex, were it listed or linked.
func (vs *Vertices) InScope(url string) bool {
	return vs.scope.Place(vs.scope.Vertex(url)) == crawl.Inside
}

// FindLinks returns the vertex of each link's URL, or None. Unlike all other
// methods it may run beside a [Builder], and may then miss the latest URLs.
func (vs *Vertices) FindLinks(links []crawl.Link) []Vertex {
	return vs.urls.findLinks(make([]Vertex, 0, len(links)), links)
}

// Spell returns the URL that a link's URL would have as a vertex.
func (vs *Vertices) Spell(url string) string { return vs.scope.Vertex(url) }

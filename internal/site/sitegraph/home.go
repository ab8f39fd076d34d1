package sitegraph

import "strings"

// Home returns the vertices that count as the start page, the start first.
func (g *Graph) Home() []Vertex { return g.home }

// IsHome reports whether v counts as the start page.
func (g *Graph) IsHome(v Vertex) bool { return g.nodes[v].flags&atHome != 0 }

// HomeRead reports whether the start and its redirects have been asked for.
func (g *Graph) HomeRead() bool { return g.homeRead }

// HomeSure reports whether all of them were read, so that no other URL can be home.
func (g *Graph) HomeSure() bool { return g.homeSure }

// Start returns the start URL, followed by the URLs that it redirects through.
func (g *Graph) Start() []string { return g.options.Start }

// AdmitHome makes url a home vertex, if it is in scope. Its twin becomes one
// too, but only once the list or a link names it.
func (g *Builder) AdmitHome(url string) Vertex {
	if twin := indexTwin(url); twin != "" {
		g.homeURLs[twin] = true
		if v := g.Find(twin); v != None {
			defer g.makeHome(v)
		}
	}
	v := g.Intern(url)
	if v != None {
		g.makeHome(v)
	}
	return v
}

func (g *Builder) makeHome(v Vertex) {
	if !g.IsHome(v) {
		g.nodes[v].flags |= atHome | returns
		g.home = append(g.home, v)
		g.reach([]Vertex{v})
	}
}

// EndHome says that no more of the start's redirects will come, and whether all of them have.
func (g *Builder) EndHome(sure bool) { g.homeRead, g.homeSure = true, sure }

// indexTwin returns url with or without a final index.html, or nothing if it has no such twin.
func indexTwin(url string) string {
	switch {
	case strings.Contains(url, "?"):
		return ""
	case strings.HasSuffix(url, "/"):
		return url + "index.html"
	case strings.HasSuffix(url, "/index.html"):
		return strings.TrimSuffix(url, "index.html")
	}
	return ""
}

// ReachedTwin returns a reachable vertex whose URL differs from that of v only
// by a final slash or index.html, or None.
func (g *Graph) ReachedTwin(v Vertex) Vertex {
	for _, twin := range g.Twins(v) {
		if g.Reached(twin) {
			return twin
		}
	}
	return None
}

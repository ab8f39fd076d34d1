package report

import (
	"bufio"
	"context"
	"encoding/xml"
	"strconv"
	"strings"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/internal/report/audit"
)

var (
	_ = register(&Format{Name: "graphml", Extensions: []string{".graphml"}, Commands: Report, IsData: true, write: onSite(writeGraphML)})
	_ = register(&Format{Name: "gexf", Extensions: []string{".gexf"}, Commands: Report, IsData: true, write: onSite(writeGEXF)})
	_ = register(&Format{Name: "dot", Extensions: []string{".dot", ".gv"}, Commands: Report, IsData: true, write: onSite(writeDOT)})
)

// xmlText is text fit for an element or a quoted attribute.
func xmlText(text string) string {
	var escaped strings.Builder
	_ = xml.EscapeText(&escaped, []byte(Plain(text))) // a Builder never fails
	return escaped.String()
}

func graphNotes(s *audit.Site) string { return headline(s.Result) + ". " + strings.Join(Notes(s), " ") }

func writeGraphML(ctx context.Context, out *bufio.Writer, s *audit.Site) error {
	g, columns := s.Graph, pageColumns(s)
	key := func(name, domain, kind string) {
		put(out, `<key id="`, name, `" for="`, domain, `" attr.name="`, name, `" attr.type="`, kind, "\"/>\n")
	}
	data := func(name, value string) {
		if value != "" {
			put(out, `<data key="`, name, `">`, xmlText(value), "</data>")
		}
	}
	put(out, xml.Header, `<graphml xmlns="http://graphml.graphdrawing.org/xmlns">`, "\n")
	key("notes", "graph", "string")
	key("label", "node", "string")
	for _, c := range columns {
		key(c.name, "node", c.kind)
	}
	key("anchor", "edge", "string")
	put(out, `<graph edgedefault="directed">`)
	data("notes", graphNotes(s))
	if err := eachPage(ctx, s, func(v audit.Vertex, page *crawl.Page) {
		put(out, "\n", `<node id="`, xmlText(g.URL(v)), `">`)
		data("label", g.Path(v))
		for _, c := range columns {
			data(c.name, c.value(v, page))
		}
		put(out, "</node>")
	}); err != nil {
		return err
	}
	err := eachEdge(ctx, s, func(from audit.Vertex, edge audit.Edge) {
		put(out, "\n", `<edge source="`, xmlText(g.URL(from)), `" target="`, xmlText(g.URL(edge.To)), `">`)
		data("anchor", edge.Anchor)
		put(out, "</edge>")
	})
	put(out, "\n</graph>\n</graphml>\n")
	return err
}

// writeGEXF writes version 1.2, which more programs read than 1.3.
func writeGEXF(ctx context.Context, out *bufio.Writer, s *audit.Site) error {
	g, columns := s.Graph, pageColumns(s)
	put(out, xml.Header, `<gexf xmlns="http://www.gexf.net/1.2draft" version="1.2">`, "\n",
		"<meta><creator>linksonde</creator><description>", xmlText(graphNotes(s)), "</description></meta>\n",
		`<graph defaultedgetype="directed" mode="static">`, "\n", `<attributes class="node">`, "\n")
	for _, c := range columns {
		put(out, `<attribute id="`, c.name, `" title="`, c.name, `" type="`, c.kind, "\"/>\n")
	}
	put(out, "</attributes>\n<nodes>\n")
	if err := eachPage(ctx, s, func(v audit.Vertex, page *crawl.Page) {
		put(out, `<node id="`, xmlText(g.URL(v)), `" label="`, xmlText(g.Path(v)), `"><attvalues>`)
		for _, c := range columns {
			if value := c.value(v, page); value != "" {
				put(out, `<attvalue for="`, c.name, `" value="`, xmlText(value), `"/>`)
			}
		}
		put(out, "</attvalues></node>\n")
	}); err != nil {
		return err
	}
	put(out, "</nodes>\n<edges>\n")
	id := 0
	err := eachEdge(ctx, s, func(from audit.Vertex, edge audit.Edge) {
		put(out, `<edge id="`, strconv.Itoa(id), `" source="`, xmlText(g.URL(from)), `" target="`, xmlText(g.URL(edge.To)),
			`" label="`, xmlText(edge.Anchor), "\"/>\n")
		id++
	})
	put(out, "</edges>\n</graph>\n</gexf>\n")
	return err
}

// dotText is a quoted string of DOT, whose only escape is \". A backslash stands
// for itself, but an unpaired one cannot come before a quote, and there it is
// doubled. A long string comes in parts, as Graphviz may refuse one of over 16 kB.
func dotText(text string) string {
	const longestPart = 8000
	quoted, part, unpaired := []byte{'"'}, 0, false
	for _, r := range Plain(text) + `"` {
		if len(quoted)-part > longestPart && !unpaired {
			quoted, part = append(quoted, `" + "`...), len(quoted)
		}
		if r == '"' && unpaired {
			quoted = append(quoted, '\\')
		}
		if r == '"' {
			quoted = append(quoted, '\\')
		}
		quoted, unpaired = append(quoted, string(r)...), r == '\\' && !unpaired
	}
	return string(quoted[:len(quoted)-len(`\"`)]) + `"`
}

// dotID escapes a last backslash as a URL may, since a doubled one could name another page.
func dotID(url string) string {
	if rest, ok := strings.CutSuffix(url, `\`); ok {
		url = rest + "%5C"
	}
	return dotText(url)
}

// dotLabel is for a label, in which Graphviz goes on to read escapes and entities.
func dotLabel(text string) string { return dotText(labelEscapes.Replace(Plain(text))) }

var labelEscapes = strings.NewReplacer(`\`, `\\`, "&", "&amp;")

func writeDOT(ctx context.Context, out *bufio.Writer, s *audit.Site) error {
	g, columns := s.Graph, pageColumns(s)
	put(out, "digraph site {\n  notes=", dotText(graphNotes(s)), ";\n  node [shape=box];\n")
	if err := eachPage(ctx, s, func(v audit.Vertex, page *crawl.Page) {
		put(out, "  ", dotID(g.URL(v)), " [label=", dotLabel(g.Path(v)))
		for _, c := range columns {
			if value := c.value(v, page); value != "" {
				put(out, ", ", c.name, "=", dotText(value))
			}
		}
		if s.Faulty(v) {
			put(out, ", color=red")
		}
		if !g.Known(v) {
			put(out, ", style=dashed")
		}
		put(out, "];\n")
	}); err != nil {
		return err
	}
	for v := range s.Vertices() {
		from := dotID(g.URL(v))
		for _, to := range g.Targets(v) {
			put(out, "  ", from, " -> ", dotID(g.URL(to)), ";\n")
		}
	}
	put(out, "}\n")
	return ctx.Err()
}

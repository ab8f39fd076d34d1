// Package chart draws inline SVG. Shapes carry classes and no colours, so that
// the page's style sheet themes them. All text is escaped.
package chart

import (
	"fmt"
	"html"
	"html/template"
	"math"
	"strings"

	svg "github.com/ajstarks/svgo"
)

// width is that of a chart that is scaled as a whole. It is about a phone's, so
// that the text stays legible there.
const width = 340

// A canvas is one svg element being drawn.
type canvas struct {
	*svg.SVG
	text *strings.Builder
}

// scaled starts a drawing that grows and shrinks with its text.
func scaled(kind, label string, height int) canvas {
	return begin(kind, label, fmt.Sprintf(`viewBox="0 0 %d %d"`, width, height))
}

// fluid starts a drawing that fills its container's width, and keeps the size of its text.
func fluid(kind, label string, height int) canvas {
	return begin(kind, label, fmt.Sprintf(`width="100%%" height="%d"`, height))
}

// begin hides a drawing from screen readers unless it has a label.
func begin(kind, label, size string) canvas {
	text := new(strings.Builder)
	role := `aria-hidden="true"`
	if label != "" {
		role = `role="img" aria-label="` + html.EscapeString(label) + `"`
	}
	fmt.Fprintf(text, "<svg %s %s %s>", class(kind), size, role)
	return canvas{svg.New(text), text}
}

func (c canvas) finish() template.HTML {
	c.End()
	return template.HTML(c.text.String())
}

func class(names string) string { return `class="` + names + `"` }

// bar draws a rectangle from the left edge, over a fraction of the width.
func (c canvas) bar(width float64, y, height int, kind string) {
	fmt.Fprintf(c.text, `<rect width="%.2f%%" y="%d" height="%d" %s/>`, 100*width, y, height, class(kind))
}

func round(x float64) int { return int(math.Round(x)) }

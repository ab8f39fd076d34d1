package chart

import (
	"fmt"
	"html"
	"html/template"
	"math"
	"slices"
	"strings"
)

const (
	wideWidth = 1040
	// The sizes of a node's box. Its circle stands in a square at the left, and its text to the right.
	lineHeight, circleRoom, mostRadius, leastRadius = 16, 48, 21, 3
	// A letter of a name or a note is at most about this wide.
	nameLetter, noteLetter = 7.8, 6.3
)

// A Diagram shows the parts of a site in layers, and the flows between them.
type Diagram struct {
	// Label says in words what it shows.
	Label  string
	Layers []Layer
	Flows  []Flow
}

// A Layer is the nodes at one distance from home.
type Layer struct {
	Title string
	Nodes []*Node
}

// A Node is a box with a circle whose area stands for its size.
type Node struct {
	Name, Class string
	// Link is an address within the page, or empty.
	Link  string
	Size  int
	Notes []Note
}

// A Note is a line of text under a node's name.
type Note struct{ Text, Class string }

// A Flow is an arrow. Its weight is from 0 to 1.
type Flow struct {
	From, To *Node
	Weight   float64
	Class    string
}

type box struct{ x, y, w, h, layer int }

func (b box) middle() int { return b.y + b.h/2 }

// lines returns the name and the notes of a node, broken to fit a box that is w wide.
func (n *Node) lines(w int) (lines []Note) {
	room := float64(w - circleRoom - 8)
	for _, text := range wrapped(n.Name, int(room/nameLetter)) {
		lines = append(lines, Note{text, "name"})
	}
	for _, note := range n.Notes {
		for _, text := range wrapped(note.Text, int(room/noteLetter)) {
			lines = append(lines, Note{text, "note " + note.Class})
		}
	}
	return lines
}

func (n *Node) height(w int) int { return max(circleRoom, lineHeight*len(n.lines(w))+12) }

// hasHeading reports whether a layer has a heading of its own. Neighbours with one title share theirs.
func (d Diagram) hasHeading(layer int) bool {
	return layer == 0 || d.Layers[layer].Title != d.Layers[layer-1].Title
}

// Wide draws the layers from left to right.
func (d Diagram) Wide() template.HTML {
	const top, gap, margin, leastBox, mostBox, leastLane = 34, 8, 34, 176, 290, 36
	count := len(d.Layers)
	w := min(mostBox, max(leastBox, (wideWidth-margin-(count-1)*(leastLane+4))/count))
	whole := max(wideWidth, count*w+(count-1)*leastLane+margin)
	step := min(w+260, (whole-margin-w)/max(1, count-1))
	heights := make([]int, count)
	for i, layer := range d.Layers {
		for _, n := range layer.Nodes {
			heights[i] += n.height(w) + gap
		}
	}
	// Spare height lets a flow pass between the boxes of the layers that it skips.
	height := slices.Max(heights) + 40
	c, boxes := begin("diagram wide", d.Label, fmt.Sprintf(`viewBox="0 0 %d %d"`, whole, top+height)), map[*Node]box{}
	for i, layer := range d.Layers {
		if d.hasHeading(i) {
			c.Text(2+i*step, 14, layer.Title, class("heading"))
			c.Line(2+i*step, 22, 2+i*step+w, 22, class("grid"))
		} else {
			c.Line(2+(i-1)*step+w, 22, 2+i*step+w, 22, class("grid"))
		}
		space := min(40, (height-heights[i])/(len(layer.Nodes)+1))
		y := top + (height-heights[i]-space*(len(layer.Nodes)-1))/2
		for _, n := range layer.Nodes {
			boxes[n] = box{2 + i*step, y, w, n.height(w), i}
			y += n.height(w) + gap + space
		}
	}
	for _, f := range d.Flows {
		c.across(f, boxes[f.From], boxes[f.To], top+height)
	}
	c.nodes(d, boxes)
	return c.finish()
}

// across draws a flow between boxes that stand in columns.
func (c canvas) across(f Flow, from, to box, height int) {
	const head, bulge = 7, 26
	y1, y2 := from.middle(), to.middle()
	if from.layer == to.layer {
		x := from.x + from.w
		c.arrow(f, fmt.Sprintf("M%d,%d C%d,%[2]d %[3]d,%d %d,%[4]d", x, y1+8, x+bulge+head, y2-8, x+head), x, y2-8, -1)
		return
	}
	x1, x2, way := from.x+from.w, to.x, 1
	if to.layer < from.layer {
		x1, x2, way, y1, y2 = from.x, to.x+to.w, -1, y1+14, y2+14
	}
	// A flow that skips a layer bends away, so that it does not seem to come from the boxes there.
	bend1, bend2 := y1, y2
	if skips := (to.layer-from.layer)*way > 1; skips && max(y1, y2)-min(y1, y2) < 70 {
		bend1 = min(height, max(y1, y2)+70)
		if way > 0 {
			bend1 = max(20, min(y1, y2)-70)
		}
		bend2 = bend1
	}
	pull := way * min(60, way*(x2-x1)/2)
	c.arrow(f, fmt.Sprintf("M%d,%d C%d,%d %d,%d %d,%d", x1, y1, x1+pull, bend1, x2-pull, bend2, x2-way*head, y2), x2, y2, way)
}

// Narrow draws the layers from top to bottom, with the flows beside them.
func (d Diagram) Narrow() template.HTML {
	const left, gap, heading, head = 50, 6, 26, 7
	const w = width - left - 2
	boxes, y := map[*Node]box{}, 0
	headings := make([]int, len(d.Layers))
	for i, layer := range d.Layers {
		if d.hasHeading(i) {
			y += heading
			headings[i] = y - 7
		}
		for _, n := range layer.Nodes {
			boxes[n] = box{left, y, w, n.height(w), i}
			y += n.height(w) + gap
		}
	}
	c := scaled("diagram narrow", d.Label, y)
	for i, layer := range d.Layers {
		if d.hasHeading(i) {
			c.Text(left, headings[i], layer.Title, class("heading"))
		}
	}
	for _, f := range d.Flows {
		y1, y2 := boxes[f.From].middle()+10, boxes[f.To].middle()-6
		x := left - min(left+8, 22+max(y2-y1, y1-y2)/8)
		c.arrow(f, fmt.Sprintf("M%d,%d C%d,%[2]d %[3]d,%d %d,%[4]d", left, y1, x, y2, left-head), left, y2, 1)
	}
	c.nodes(d, boxes)
	return c.finish()
}

// arrow draws a path, and a head whose tip is at x, y. It points right if way is 1, and left if it is -1.
func (c canvas) arrow(f Flow, path string, x, y, way int) {
	half := 3 + round(3*f.Weight)
	c.Group(class("flow " + f.Class))
	c.Path(path, fmt.Sprintf(`stroke-width="%.1f"`, 1+3*f.Weight))
	c.Polygon([]int{x, x - 8*way, x - 8*way}, []int{y, y - half, y + half})
	c.Gend()
}

func (c canvas) nodes(d Diagram, boxes map[*Node]box) {
	largest := 1
	for n := range boxes {
		largest = max(largest, n.Size)
	}
	for _, layer := range d.Layers {
		for _, n := range layer.Nodes {
			c.node(n, boxes[n], max(leastRadius, round(mostRadius*math.Sqrt(float64(n.Size)/float64(largest)))))
		}
	}
}

func (c canvas) node(n *Node, b box, radius int) {
	if n.Link != "" {
		// The page's table of sections has the same links, for the keyboard.
		fmt.Fprintf(c.text, `<a href="%s" tabindex="-1">`, html.EscapeString(n.Link))
		defer c.LinkEnd()
	}
	c.Group(class("node " + n.Class))
	whole := []string{n.Name}
	for _, note := range n.Notes {
		whole = append(whole, note.Text)
	}
	c.Title(strings.Join(whole, "\n"))
	c.Roundrect(b.x, b.y, b.w, b.h, 8, 8)
	c.Circle(b.x+circleRoom/2+1, b.middle(), radius)
	lines := n.lines(b.w)
	for i, line := range lines {
		c.Text(b.x+circleRoom+3, b.middle()+4+lineHeight*(2*i+1-len(lines))/2, line.Text, class(line.Class))
	}
	c.Gend()
}

// wrapped breaks a text into two lines at most, after a space or a slash if it can. Of a text that is too long, it keeps both ends.
func wrapped(text string, most int) []string {
	letters := []rune(text)
	if len(letters) <= most {
		return []string{text}
	}
	end := most
	for i, letter := range letters[:most] {
		if i > 0 && (letter == ' ' || letter == '/' && letters[i-1] != ' ') {
			end = i + 1
		}
	}
	if len(letters)-end > most && len(letters) <= 2*most {
		end = most
	}
	rest := letters[end:]
	if len(rest) > most {
		rest = append([]rune{'…'}, rest[len(rest)-most+1:]...)
	}
	return []string{string(letters[:end]), string(rest)}
}

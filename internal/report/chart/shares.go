package chart

import (
	"fmt"
	"html/template"
)

// Share draws an interval on a scale from none to all: solid up to its lower end, and pale up to its upper.
func Share(low, high float64) template.HTML {
	const height, thinnest = 8, 0.01
	c := fluid("share", "", height)
	c.bar(1, 0, height, "plain")
	if high > low {
		c.bar(max(thinnest, high), 0, height, "doubt")
	}
	if low > 0 {
		c.bar(max(thinnest, low), 0, height, "sure")
	}
	return c.finish()
}

// Pair draws a share above the one that it is to be compared with.
func Pair(share, against float64) template.HTML {
	const thinnest = 0.005
	c := fluid("share", "", 14)
	c.bar(max(thinnest, share), 0, 8, "sure")
	c.bar(max(thinnest, against), 10, 4, "against")
	return c.finish()
}

// A Region is a part of a bow-tie.
type Region struct {
	// Figure is its size in a few characters.
	Figure string
	// Empty is set unless the region is known to have pages.
	Empty bool
}

// BowTie draws the four regions of a graph. It is not to scale.
func BowTie(core, in, out, detached Region) template.HTML {
	label := fmt.Sprintf("In: %s. Core: %s. Out: %s. Detached: %s.", in.Figure, core.Figure, out.Figure, detached.Figure)
	c := scaled("bow-tie", label, 200)
	shade := func(r Region) string {
		if r.Empty {
			return class("empty")
		}
		return class("doubt")
	}
	c.Polygon([]int{2, 84, 114, 84, 2}, []int{22, 42, 70, 98, 118}, shade(in))
	c.Polygon([]int{226, 308, 338, 308, 226}, []int{42, 22, 70, 118, 98}, shade(out))
	c.Circle(width/2, 70, 52, class("sure"))
	c.Roundrect(120, 140, 100, 54, 12, 12, shade(detached))
	caption := func(x, y int, name string, r Region, kind string) {
		c.Text(x, y, r.Figure, class("middle large "+kind))
		c.Text(x, y+17, name, class("middle "+kind))
	}
	caption(50, 68, "in", in, "strong")
	caption(width/2, 68, "core", core, "reversed")
	caption(278, 68, "out", out, "strong")
	caption(width/2, 165, "detached", detached, "strong")
	return c.finish()
}

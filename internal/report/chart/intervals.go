package chart

import (
	"fmt"
	"html/template"
	"math"
	"slices"
	"strings"

	"github.com/dustin/go-humanize"
)

// A Range is an interval of shares.
type Range struct{ Low, High float64 }

// Ruler draws the labels of an axis of shares, to stand over its bars.
func Ruler(a Axis) template.HTML {
	c := fluid("ruler", "", 16)
	for _, tick := range a {
		c.at(a.place(tick), func() { c.Text(0, 12, percent(tick), class("middle")) })
	}
	return c.finish()
}

// Bar draws a likely interval inside a certain one. An arrow shows that the
// certain one runs past the axis, and a pin stands for an exact share.
func Bar(a Axis, certain, likely Range) template.HTML {
	const height = 36
	c := fluid("bar", "", height)
	for _, tick := range a {
		c.at(a.place(tick), func() { c.Line(0, 0, 0, height, class("grid")) })
	}
	if certain.Low == certain.High {
		c.span(0, a.place(certain.Low), height/2-1, 2, "likely")
		c.at(a.place(certain.Low), func() { c.Circle(0, height/2, 6, class("likely")) })
		return c.finish()
	}
	c.span(a.place(certain.Low), a.place(certain.High), 6, height-12, "certain")
	if certain.High > a.top() {
		c.at(1, func() { c.Polygon([]int{0, 10, 0}, []int{6, height / 2, height - 6}, class("certain")) })
	}
	const thinnest = 0.006
	c.span(a.place(likely.Low), max(a.place(likely.High), a.place(likely.Low)+thinnest), 12, height-24, "likely")
	return c.finish()
}

// A Step is a measure's intervals after so many fetches.
type Step struct {
	Fetches         int
	Certain, Likely Range
}

// Funnel draws how intervals narrowed, on a logarithmic axis of fetches, and
// the likely intervals forecast for larger budgets. It needs a step in the past.
func Funnel(label string, a Axis, past, forecast []Step) template.HTML {
	const left, right, top, bottom = 40, width - 14, 8, 150
	now := past[len(past)-1]
	ahead := append([]Step{now}, forecast...)
	most := float64(max(ahead[len(ahead)-1].Fetches, 2))
	least := max(1, min(float64(now.Fetches)/100, most/2))
	x := func(fetches float64) int {
		return left + round((right-left)*math.Log(max(fetches, least)/least)/math.Log(most/least))
	}
	y := func(share float64) int { return bottom - round((bottom-top)*a.place(share)) }

	c := scaled("funnel", label, bottom+34)
	// Bounds hold until the next look at them, whereas a forecast is a curve.
	band := func(steps []Step, kind string, stepped bool, of func(Step) Range) {
		var highs, lows []string
		for i, step := range steps {
			ends := steps[i : i+1]
			if stepped {
				ends = steps[i:min(i+2, len(steps))]
			}
			for _, end := range ends {
				highs = append(highs, fmt.Sprint(x(float64(end.Fetches)), ",", y(of(step).High)))
				lows = append(lows, fmt.Sprint(x(float64(end.Fetches)), ",", y(of(step).Low)))
			}
		}
		slices.Reverse(lows)
		c.Path("M"+strings.Join(slices.Compact(append(highs, lows...)), " ")+"Z", class(kind))
	}
	likely := func(s Step) Range { return s.Likely }
	band(past, "certain", true, func(s Step) Range { return s.Certain })
	for _, tick := range a {
		c.Line(left, y(tick), right, y(tick), class("grid"))
		c.Text(left-6, y(tick)+4, percent(tick), class("end"))
	}
	band(past, "likely", true, likely)
	c.Rect(x(float64(now.Fetches)), y(now.Likely.High), 6, max(1, y(now.Likely.Low)-y(now.Likely.High)), class("likely"))
	if len(forecast) > 0 {
		band(ahead, "forecast", false, likely)
	}
	for tick := math.Pow10(int(math.Ceil(math.Log10(least)))); tick <= most; tick *= 10 {
		c.Line(x(tick), bottom, x(tick), bottom+4, class("grid"))
		c.Text(x(tick), bottom+16, compact(tick), class("middle"))
	}
	c.Text((left+right)/2, bottom+31, "URLs fetched", class("middle"))
	return c.finish()
}

func compact(count float64) string {
	return strings.ReplaceAll(humanize.SIWithDigits(count, 0, ""), " ", "")
}

// Share draws an interval on a scale from none to all: solid up to its lower end, and pale up to its upper.
func Share(likely Range) template.HTML {
	const height, thinnest = 8, 0.03
	c := fluid("share", "", height)
	c.span(0, 1, 0, height, "plain")
	if likely.High > 0 {
		c.span(0, max(thinnest, likely.High), 0, height, "doubt")
	}
	if likely.Low > 0 {
		c.span(0, max(thinnest, likely.Low), 0, height, "sure")
	}
	return c.finish()
}

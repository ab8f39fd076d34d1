package chart

import (
	"fmt"
	"math"
	"strings"

	"github.com/dustin/go-humanize"
)

// A Range is an interval of values.
type Range struct{ Low, High float64 }

// An Axis runs from zero to the last of its ticks, which are evenly spaced.
type Axis []float64

// NewAxis returns an axis of round numbers that reaches top.
func NewAxis(top float64) Axis {
	const mostSteps = 5
	unit := math.Pow10(int(math.Floor(math.Log10(top / mostSteps))))
	step := unit
	for _, multiple := range [...]float64{2, 5, 10} {
		if top > mostSteps*step {
			step = multiple * unit
		}
	}
	axis := Axis{0}
	for axis.top() < top*(1-1e-9) {
		axis = append(axis, float64(len(axis))*step)
	}
	return axis
}

func (a Axis) top() float64 { return a[len(a)-1] }

// place is the fraction of the axis at which a value lies, or its end.
func (a Axis) place(value float64) float64 { return min(value/a.top(), 1) }

func percent(share float64) string { return fmt.Sprintf("%.3g%%", 100*share) }

func compact(count float64) string {
	return strings.ReplaceAll(humanize.SIWithDigits(count, 1, ""), " ", "")
}

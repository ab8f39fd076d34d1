package chart

import (
	"html/template"
	"time"

	"github.com/dustin/go-humanize"
)

// A Night is one run's place in a trend.
type Night struct {
	Started time.Time
	// Likely is the interval that is drawn. An exact figure is drawn as a dot.
	Likely Range
	// Alarm is set if the run found a regression.
	Alarm bool
}

// Trend draws an interval for each run, side by side. The axis is of shares, or else of counts. It needs a night.
func Trend(label string, a Axis, ofShares bool, nights []Night) template.HTML {
	const left, right, top, bottom, widest = 44, width - 6, 12, 130, 14
	c := scaled("trend", label, bottom+22)
	y := func(value float64) int { return bottom - round((bottom-top)*a.place(value)) }
	for _, tick := range a {
		text := compact(tick)
		if ofShares {
			text = percent(tick)
		} else if tick >= 1000 {
			text = humanize.SIWithDigits(tick, 1, "")
		}
		c.Line(left, y(tick), right, y(tick), class("grid"))
		c.Text(left-6, y(tick)+4, text, class("end"))
	}
	slot := float64(right-left) / float64(len(nights))
	bar := max(1, min(widest, round(0.6*slot)))
	for i, night := range nights {
		x := left + round((float64(i)+0.5)*slot)
		if night.Likely.Low == night.Likely.High {
			c.Circle(x, y(night.Likely.Low), max(1, min(3, bar/2)), class("likely"))
		} else {
			c.Rect(x-bar/2, y(night.Likely.High), bar, max(1, y(night.Likely.Low)-y(night.Likely.High)), class("likely"))
		}
		if night.Alarm {
			c.Text(x, top-3, "!", class("middle"))
		}
	}
	c.Text(left, bottom+16, nights[0].Started.Format(time.DateOnly))
	c.Text(right, bottom+16, nights[len(nights)-1].Started.Format(time.DateOnly), class("end"))
	return c.finish()
}

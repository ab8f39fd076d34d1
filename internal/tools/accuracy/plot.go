package main

import (
	"image/color"
	"math"
	"path/filepath"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/plotutil"
	"gonum.org/v1/plot/vg"

	"github.com/linksonde/linksonde/internal/prose"
)

// A curve is a named line of a plot.
type curve struct {
	name   string
	points plotter.XYs
}

// plotCosts draws median cost against n, on logarithmic axes, under the budget if there is one.
func (o options) plotCosts(file, title string, budget plotter.XYs, curves []curve) error {
	if o.images == "" || len(curves) == 0 {
		return nil
	}
	p := plot.New()
	p.Title.Text, p.X.Label.Text, p.Y.Label.Text = title, "vertices in the graph", "vertices consulted (median)"
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Scale, axis.Tick.Marker = plot.LogScale{}, plot.TickerFunc(decadeTicks)
	}
	grid := plotter.NewGrid()
	grid.Horizontal.Color, grid.Vertical.Color = color.Gray{Y: 230}, color.Gray{Y: 230}
	p.Add(grid)
	if budget != nil {
		limit, err := plotter.NewLine(budget)
		if err != nil {
			return err
		}
		limit.Dashes = plotutil.Dashes(1)
		p.Add(limit)
		p.Legend.Add("budget", limit)
	}
	for i, c := range curves {
		line, marks, err := plotter.NewLinePoints(c.points)
		if err != nil {
			return err
		}
		line.Color, marks.Color, marks.Shape = plotutil.DarkColors[i%len(plotutil.DarkColors)], plotutil.DarkColors[i%len(plotutil.DarkColors)], plotutil.Shape(i)
		p.Add(line, marks)
		p.Legend.Add(c.name, line, marks)
	}
	p.Legend.Top, p.Legend.Left, p.Legend.TextStyle.Font.Size = true, true, vg.Points(10)
	p.Y.Max *= 2 // room under the legend
	return p.Save(17*vg.Centimeter, 12*vg.Centimeter, filepath.Join(o.images, file))
}

func decadeTicks(low, high float64) []plot.Tick {
	var ticks []plot.Tick
	for power := int(math.Ceil(math.Log10(low) - 1e-9)); math.Pow10(power) <= high; power++ {
		ticks = append(ticks, plot.Tick{Value: math.Pow10(power), Label: prose.Number(int(math.Pow10(power)))})
	}
	return ticks
}

// powerOfTen writes a power of ten, below 10¹⁰, with a raised exponent.
func powerOfTen(x float64) string {
	return "10" + string([]rune("⁰¹²³⁴⁵⁶⁷⁸⁹")[int(math.Round(math.Log10(x)))])
}

package sitestudy

import (
	"bytes"
	"image/color"
	"os"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"
)

// plotBounds draws a panel for each site: the bound against the budget, for the three crawlers.
func plotBounds(file string, all []contest) error {
	const columns, panelWidth, panelHeight = 4, 210, 160
	rows := (len(all) + columns - 1) / columns
	canvas := vgsvg.New(columns*panelWidth, vg.Length(rows*panelHeight))
	page := draw.New(canvas)
	page.SetColor(color.White)
	page.Fill(page.Path())
	tiles := draw.Tiles{Cols: columns, Rows: rows, PadX: 12, PadY: 12, PadRight: 8, PadTop: 4, PadLeft: 4, PadBottom: 4}
	for i, c := range all {
		panel, err := c.panel(i == 0)
		if err != nil {
			return err
		}
		panel.Draw(tiles.At(page, i%columns, i/columns))
	}
	var svg bytes.Buffer
	if _, err := canvas.WriteTo(&svg); err != nil {
		return err
	}
	return os.WriteFile(file, svg.Bytes(), 0o644)
}

func (c contest) panel(withLegend bool) (*plot.Plot, error) {
	const steps = 80
	p, n := plot.New(), c.site.Listed
	p.Title.Text, p.X.Label.Text, p.Y.Label.Text = c.site.Name, "budget, % of listed", "not proved reachable, %"
	p.X.Min, p.X.Max, p.Y.Min, p.Y.Max = 0, 20, 0, 100
	p.X.Label.TextStyle.Font.Size, p.Y.Label.TextStyle.Font.Size, p.Legend.TextStyle.Font.Size = 10, 10, 10
	p.Legend.Top = true
	for _, crawler := range []struct {
		name   string
		at     func(fetches int) int
		colour color.RGBA
		dashes []vg.Length
	}{
		{"breadth-first", c.breadthFirst.at, color.RGBA{R: 213, G: 94, A: 255}, []vg.Length{4, 2}},
		{"knows the graph", c.informed.at, color.RGBA{R: 110, G: 110, B: 110, A: 255}, []vg.Length{1, 2}},
		{"linksonde", func(fetches int) int { median, _ := c.bound(fetches); return median }, color.RGBA{G: 114, B: 178, A: 255}, nil},
	} {
		points := make(plotter.XYs, steps+1)
		for step := range points {
			points[step] = plotter.XY{X: 20 * float64(step) / steps, Y: 100 * float64(crawler.at(n*step/(5*steps))) / float64(n)}
		}
		line, err := plotter.NewLine(points)
		if err != nil {
			return nil, err
		}
		line.Color, line.Dashes, line.Width = crawler.colour, crawler.dashes, 1.5
		if p.Add(line); withLegend {
			p.Legend.Add(crawler.name, line)
		}
	}
	return p, nil
}

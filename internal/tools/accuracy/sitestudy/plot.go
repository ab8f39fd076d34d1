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

// plotSizes draws a panel for each kind of site: the bound against its size.
func plotSizes(file string, all [][]contest) error {
	const columns, panelWidth, panelHeight = 4, 220, 200
	rows := (len(all) + columns - 1) / columns
	canvas := vgsvg.New(columns*panelWidth, vg.Length(rows*panelHeight))
	page := draw.New(canvas)
	page.SetColor(color.White)
	page.Fill(page.Path())
	tiles := draw.Tiles{Cols: columns, Rows: rows, PadX: 12, PadY: 12, PadRight: 8, PadTop: 4, PadLeft: 4, PadBottom: 4}
	for i, bySize := range all {
		panel, err := sizePanel(bySize, i == 0)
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

func sizePanel(bySize []contest, withLegend bool) (*plot.Plot, error) {
	p := plot.New()
	p.Title.Text, p.X.Label.Text, p.Y.Label.Text = bySize[0].site.Name, "pages listed", "orphans at most, %"
	p.X.Scale, p.Y.Min, p.Y.Max = plot.LogScale{}, 0, 100
	p.X.Tick.Marker = plot.ConstantTicks{{Value: 1e4, Label: "10k"}, {Value: 1e5, Label: "100k"}, {Value: 1e6, Label: "1M"}}
	p.X.Label.TextStyle.Font.Size, p.Y.Label.TextStyle.Font.Size, p.Legend.TextStyle.Font.Size = 10, 10, 9
	p.Legend.YOffs = 30
	for _, bound := range []struct {
		name   string
		of     func(contest) int
		colour color.RGBA
		dashes []vg.Length
	}{
		{"no search", func(c contest) int { return c.without.median(defaultBudget, likelyHigh) }, color.RGBA{R: 213, G: 94, A: 255}, []vg.Length{4, 2}},
		{"search", func(c contest) int { return c.with.median(defaultBudget, likelyHigh) }, color.RGBA{G: 114, B: 178, A: 255}, nil},
		{"supposing", func(c contest) int { return c.with.median(defaultBudget, supposingHigh) }, color.RGBA{G: 158, B: 115, A: 255}, []vg.Length{1, 2}},
	} {
		var points plotter.XYs
		for _, c := range bySize {
			n := float64(c.site.Listed)
			points = append(points, plotter.XY{X: n, Y: 100 * float64(bound.of(c)) / n})
		}
		line, err := plotter.NewLine(points)
		if err != nil {
			return nil, err
		}
		line.Color, line.Dashes, line.Width = bound.colour, bound.dashes, 1.5
		if p.Add(line); withLegend {
			p.Legend.Add(bound.name, line)
		}
	}
	return p, nil
}

package main

import (
	"context"
	"fmt"
	"math"
	"strconv"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/plot/plotter"

	"github.com/linksonde/linksonde/internal/prose"
)

func directedStudy(ctx context.Context, o options) error {
	if err := o.growthTable(ctx, "3-stars, with the promise", "stars-connected.svg", promisedStarRows()); err != nil {
		return err
	}
	if err := o.growthTable(ctx, "3-stars, without the promise", "stars.svg", unpromisedStarRows()); err != nil {
		return err
	}
	if err := o.verdictTable(ctx, "Strong connectivity", connectivityRows(1e6)); err != nil {
		return err
	}
	if err := o.verdictTable(ctx, "Strong connectivity, any budget", hardConnectivityRows(1e5)); err != nil {
		return err
	}
	if err := o.intervalTable(ctx, "Estimators", intervalRows(1e6)); err != nil {
		return err
	}
	if err := o.verdictTable(ctx, "Paper mode", paperRows()); err != nil {
		return err
	}
	if err := o.verdictTable(ctx, "Algorithm 3", paperStarRows()); err != nil {
		return err
	}
	if err := o.httpTable(ctx); err != nil {
		return err
	}
	o.seeds = (o.seeds + 4) / 5
	return o.growthTable(ctx, "Strong connectivity by size", "connectivity.svg", connectivityGrowthRows())
}

func (o options) measureAt(ctx context.Context, title string, row verdictRow, n int) (trials, error) {
	return o.measure(ctx, fmt.Sprintf("%s: %s: n=%d", title, row.name, n), func(ctx context.Context, seed uint64) (trial, error) {
		return row.trial(ctx, n, seed)
	})
}

func (o options) verdictTable(ctx context.Context, title string, rows []verdictRow) error {
	o.heading(title, "Graph", "n", "Budget", "Truth", "Right", "Wrong", "Undecided", "With a witness", "Median cost")
	for _, row := range rows {
		n := row.sizes[0]
		ts, err := o.measureAt(ctx, title, row, n)
		if err != nil {
			return err
		} else if ts == nil {
			continue
		}
		right, wrong, undecided := ts.counts()
		o.line(row.name, prose.Number(n), prose.Number(int(row.budget(float64(n)))), string(row.want),
			prose.Number(right), prose.Number(wrong), prose.Number(undecided), prose.Number(ts.totalValue()), prose.Number(ts.medianCost()))
	}
	return nil
}

// growthTable gives "right/wrong" at each size, and fits and plots the cost.
func (o options) growthTable(ctx context.Context, title, image string, rows []verdictRow) error {
	columns := []string{"Graph", "Truth"}
	var budget plotter.XYs
	for _, n := range rows[0].sizes {
		columns = append(columns, "n="+powerOfTen(float64(n)))
		budget = append(budget, plotter.XY{X: float64(n), Y: rows[0].budget(float64(n))})
	}
	o.heading(title, append(columns, "Cost exponent")...)
	var curves []curve
	for _, row := range rows {
		cells, costs := []string{row.name, string(row.want)}, plotter.XYs{}
		for _, n := range row.sizes {
			ts, err := o.measureAt(ctx, title, row, n)
			if err != nil {
				return err
			} else if ts == nil {
				cells = append(cells, "")
				continue
			}
			right, wrong, _ := ts.counts()
			cells, costs = append(cells, fmt.Sprintf("%d/%d", right, wrong)), append(costs, plotter.XY{X: float64(n), Y: float64(ts.medianCost())})
		}
		if len(costs) > 0 {
			o.line(append(cells, fmt.Sprintf("%.2f", costExponent(costs)))...)
			curves = append(curves, curve{row.name, costs})
		}
	}
	return o.plotCosts(image, title, budget, curves)
}

// costExponent is the slope of a least-squares line through log cost against log n.
func costExponent(costs plotter.XYs) float64 {
	var xs, ys []float64
	for _, point := range costs {
		xs, ys = append(xs, math.Log(point.X)), append(ys, math.Log(point.Y))
	}
	_, slope := stat.LinearRegression(xs, ys, nil, false)
	return slope
}

func (o options) intervalTable(ctx context.Context, title string, rows []intervalRow) error {
	o.heading(title, "Estimator", "Truth ÷ n", "Mean estimate ÷ n", "Its standard error", "Intervals that miss", "Median cost")
	for _, row := range rows {
		ts, err := o.measure(ctx, title+": "+row.name, row.trial)
		if err != nil {
			return err
		} else if ts == nil {
			continue
		}
		_, wrong, _ := ts.counts()
		mean, noise := ts.meanValue()
		o.line(row.name, strconv.FormatFloat(row.truth, 'g', -1, 64), fmt.Sprintf("%.4f", mean), fmt.Sprintf("%.4f", noise), prose.Number(wrong), prose.Number(ts.medianCost()))
	}
	return nil
}

func (ts trials) totalValue() int {
	total := 0.0
	for _, t := range ts {
		total += t.Value
	}
	return int(total)
}

func (ts trials) meanValue() (mean, standardError float64) {
	values := make([]float64, len(ts))
	for i, t := range ts {
		values[i] = t.Value
	}
	mean, deviation := stat.MeanStdDev(values, nil)
	return mean, stat.StdErr(deviation, float64(len(values)))
}

package feed

import (
	"context"

	"github.com/linksonde/linksonde/internal/site/sitegraph"
	"github.com/linksonde/linksonde/oracle"
)

// Supply is the [sitegraph.Supply] that fetches whatever it is asked for, within the budget.
func (f *Feed) Supply(ctx context.Context, vs []sitegraph.Vertex) (int, error) {
	have := 0
	for _, v := range vs {
		if f.CanAsk(v) {
			if !f.HasRoom() {
				break
			}
			f.Ask(v)
			if err := f.drainTo(ctx, MaxWindow-1); err != nil {
				return 0, err
			}
		}
		have++
	}
	if err := f.drainTo(ctx, 0); err != nil {
		return 0, err
	}
	if have < len(vs) {
		return have, oracle.ErrBudget
	}
	return have, nil
}

func (f *Feed) drainTo(ctx context.Context, pending int) error {
	for f.Pending() > pending {
		if _, err := f.Next(ctx); err != nil {
			return err
		}
	}
	return nil
}

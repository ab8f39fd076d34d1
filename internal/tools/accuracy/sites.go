package main

import (
	"context"

	"github.com/linksonde/linksonde/internal/tools/accuracy/sitestudy"
)

// onSites runs one of the studies of whole sites.
func onSites(run func(sitestudy.Study, context.Context) error) func(context.Context, options) error {
	return func(ctx context.Context, o options) error {
		return run(sitestudy.Study{Seeds: o.seeds, Only: o.only, Images: o.images, Out: o.out}, ctx)
	}
}

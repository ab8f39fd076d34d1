package main

import (
	"context"

	"github.com/linksonde/linksonde/internal/tools/accuracy/sitestudy"
)

func sitesStudy(ctx context.Context, o options) error {
	return sitestudy.Study{Seeds: o.seeds, Only: o.only, Images: o.images, Out: o.out}.Run(ctx)
}

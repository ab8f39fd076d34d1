// Command accuracy measures error rates and costs over many seeds, on inputs
// whose truth is known. It prints the tables of docs/accuracy.md, and draws its plots.
//
//	go run ./internal/tools/accuracy [flags] STUDY
package main

import (
	"context"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"regexp"
	"slices"

	"github.com/linksonde/linksonde/internal/tools/accuracy/sitestudy"
)

// A study prints Markdown tables.
type study struct {
	name, about string
	run         func(context.Context, options) error
}

var studies = []study{
	{"sites", "the bound on the orphans, with the search for paths and without", onSites(sitestudy.Study.Bounds)},
	{"size", "that bound against the size of a site", onSites(sitestudy.Study.Size)},
	{"coverage", "how often a crawl's intervals hold", onSites(sitestudy.Study.Coverage)},
	{"shape", "how near the truth the link structure comes", onSites(sitestudy.Study.Shape)},
	{"shape-coverage", "how often its intervals hold", onSites(sitestudy.Study.ShapeCoverage)},
	{"needs", "how often the budget that a gate asks for decides it", onSites(sitestudy.Study.Needs)},
	{"directed", "Hellweg and Sohler's testers and estimators", directedStudy},
	{"undirected", "the undirected, dense and CONGEST algorithms", undirectedStudy},
}

type options struct {
	seeds  int
	only   *regexp.Regexp // the rows to run
	keep   string         // a directory of finished rows, or empty
	images string         // a directory for plots, or empty
	out    io.Writer
}

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := run(ctx)
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "accuracy:", err)
		os.Exit(2)
	}
}

func run(ctx context.Context) (err error) {
	o := options{out: os.Stdout}
	flag.IntVar(&o.seeds, "seeds", 100, "runs in each row")
	only := flag.String("only", "", "run only the rows whose name matches this `regexp`")
	flag.StringVar(&o.keep, "keep", "", "keep finished rows in this `directory`, and reuse those already there")
	flag.StringVar(&o.images, "images", "", "write plots to this `directory`")
	flag.Usage = func() {
		fmt.Fprintln(os.Stderr, "Usage: go run ./internal/tools/accuracy [flags] STUDY")
		for _, s := range studies {
			fmt.Fprintf(os.Stderr, "  %-16s%s\n", s.name, s.about)
		}
		flag.PrintDefaults()
	}
	flag.Parse()
	chosen := slices.IndexFunc(studies, func(s study) bool { return s.name == flag.Arg(0) })
	if chosen < 0 || flag.NArg() != 1 {
		flag.Usage()
		return fmt.Errorf("name one study after the flags, not %q", flag.Args())
	}
	if o.seeds < 1 {
		return fmt.Errorf("-seeds is %d: it must be at least 1", o.seeds)
	}
	if o.only, err = regexp.Compile(*only); err != nil {
		return fmt.Errorf("-only: %w", err)
	}
	return studies[chosen].run(ctx, o)
}

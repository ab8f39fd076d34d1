// Command rulestudy crawls a generated site with planted faults over many seeds,
// and prints the figures of docs/rules.md.
//
//	go run ./internal/tools/rulestudy [flags] widths|coverage|even|gates|serve
package main

import (
	"context"
	"flag"
	"fmt"
	"os"
	"os/signal"
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := run(ctx)
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "rulestudy:", err)
		os.Exit(2)
	}
}

func run(ctx context.Context) error {
	pages := flag.Int("pages", 200_000, "listed pages")
	budget := flag.Int("budget", 2000, "fetches in each run")
	seeds := flag.Int("seeds", 200, "runs")
	flag.Parse()
	if *pages < 100 || *budget < 1 || *seeds < 1 {
		return fmt.Errorf("give at least 100 pages, one fetch and one seed, not %d, %d and %d", *pages, *budget, *seeds)
	}
	name := flag.Arg(0)
	s := start(newSite(*pages, name == "even"), *budget, *seeds)
	defer s.Close()
	show := func(figures fmt.Stringer, err error) error {
		if err == nil {
			_, err = fmt.Print(figures)
		}
		return err
	}
	switch {
	case flag.NArg() != 1:
	case name == "widths":
		return show(s.widths(ctx))
	case name == "coverage":
		return show(s.coverage(ctx))
	case name == "even":
		return show(s.callOuts(ctx))
	case name == "gates":
		return show(s.gates(ctx))
	case name == "serve":
		fmt.Println("linksonde crawl --insecure", s.URL)
		<-ctx.Done()
		return nil
	}
	return fmt.Errorf("name one of widths, coverage, even, gates and serve after the flags, not %q", flag.Args())
}

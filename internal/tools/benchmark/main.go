//go:build linux

// Command benchmark measures linksonde beside other crawlers, on servers that
// it starts on loopback. It prints the tables of docs/performance.md.
//
//	go run ./internal/tools/benchmark peers DIR   a full crawl of DIR from nginx
//	go run ./internal/tools/benchmark checkers DIR  the same work as lychee and muffet
//	go run ./internal/tools/benchmark large       the memory of sixteen very large pages
//	go run ./internal/tools/benchmark latency     the rate on a slow site
//	go run ./internal/tools/benchmark scale       ten million URLs against one million
//	go run ./internal/tools/benchmark million     a full crawl of a million pages, and its replay
//	go run ./internal/tools/benchmark all DIR
package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"time"
)

// A bench runs programs in a scratch folder.
type bench struct {
	scratch   string
	linksonde string
	self      string
}

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := run(ctx, os.Args[1:])
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "benchmark:", err)
		os.Exit(2)
	}
}

func run(ctx context.Context, args []string) error {
	name, argument := "", ""
	if len(args) > 0 {
		name, argument = args[0], args[len(args)-1]
	}
	// The command runs itself for the contenders written here, to measure each alone.
	switch name {
	case "run-colly", "run-colly-with-set":
		return collyLoop(argument, name == "run-colly-with-set")
	case "run-floor":
		return floor(ctx, argument)
	case "run-planning":
		return timePlanning(ctx, argument)
	}

	b := &bench{}
	peers := func(ctx context.Context) error { return b.peers(ctx, argument) }
	checkers := func(ctx context.Context) error { return b.checkers(ctx, argument) }
	parts := map[string][]func(context.Context) error{
		"peers": {peers}, "checkers": {checkers}, "large": {b.large},
		"latency": {b.latency}, "scale": {b.scale}, "million": {b.million},
		"all": {peers, checkers, b.large, b.latency, b.scale, b.million},
	}[name]
	if needsDir := name == "peers" || name == "checkers" || name == "all"; parts == nil || needsDir != (len(args) == 2) {
		return errors.New("usage: go run ./internal/tools/benchmark peers DIR | checkers DIR | large | latency | scale | million | all DIR")
	}
	var err error
	if b.self, err = os.Executable(); err != nil {
		return err
	}
	if b.scratch, err = os.MkdirTemp("", "linksonde-benchmark-"); err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(b.scratch) }() // only scratch
	b.linksonde = filepath.Join(b.scratch, "linksonde")
	if out, err := exec.CommandContext(ctx, "go", "build", "-o", b.linksonde, "github.com/linksonde/linksonde/cmd/linksonde").CombinedOutput(); err != nil {
		return fmt.Errorf("building linksonde: %w: %s", err, out)
	}
	for _, part := range parts {
		if err := part(ctx); err != nil {
			return err
		}
	}
	return nil
}

// A cost is what one run of a program took.
type cost struct {
	wall, cpu time.Duration
	peak      int64 // resident bytes
	output    []byte
}

// measure runs a program to its end. Exit codes other than 0 and tolerated are errors.
func (b *bench) measure(ctx context.Context, tolerated int, program string, args ...string) (cost, error) {
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.Dir = b.scratch
	cmd.Env = slices.DeleteFunc(os.Environ(), func(v string) bool { return strings.Contains(strings.ToLower(v), "_proxy=") })
	var stderr strings.Builder
	cmd.Stderr = &stderr
	began := time.Now()
	output, err := cmd.Output()
	if err != nil && (cmd.ProcessState == nil || cmd.ProcessState.ExitCode() != tolerated) {
		return cost{}, fmt.Errorf("%s: %w: %s", filepath.Base(program), err, stderr.String())
	}
	c := cost{wall: time.Since(began), cpu: cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime(), output: output}
	if usage, ok := cmd.ProcessState.SysUsage().(*syscall.Rusage); ok {
		c.peak = int64(usage.Maxrss) << 10 //nolint:unconvert // it is int32 on some systems
	}
	return c, nil
}

// median returns the run of median wall time, with the highest peak of any.
func median(costs []cost) cost {
	middle := slices.SortedFunc(slices.Values(costs), func(a, b cost) int { return cmp.Compare(a.wall, b.wall) })[len(costs)/2]
	for _, c := range costs {
		middle.peak = max(middle.peak, c.peak)
	}
	return middle
}

// crawl measures a new run into a new cache, whose path it returns.
func (b *bench) crawl(ctx context.Context, start string, flags ...string) (cost, string, error) {
	cache := filepath.Join(b.scratch, "benchmark.linksonde")
	if err := os.RemoveAll(cache); err != nil {
		return cost{}, "", err
	}
	c, err := b.measure(ctx, 0, b.linksonde, append([]string{"crawl", start, "--cache", cache, "--format", "json"}, flags...)...)
	return c, cache, err
}

func heading(title string, columns ...string) {
	fmt.Printf("\n%s\n\n", title)
	row(columns...)
	row(slices.Repeat([]string{"---"}, len(columns))...)
}

func row(cells ...string) { fmt.Printf("| %s |\n", strings.Join(cells, " | ")) }

func seconds(d time.Duration) string { return fmt.Sprintf("%.1f s", d.Seconds()) }

func mebibytes(bytes int64) string { return fmt.Sprintf("%.0f MiB", float64(bytes)/(1<<20)) }

func times(a, b time.Duration) string { return fmt.Sprintf("%.2f", float64(a)/float64(b)) }

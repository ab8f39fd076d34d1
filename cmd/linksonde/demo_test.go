package main

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/linksonde/linksonde/internal/tools/demo"
)

func TestDemo(t *testing.T) {
	t.Parallel()
	planted := func(pages int) map[string]int {
		same, err := demo.Serve(t.Context(), pages, 0)
		must(t, err)
		must(t, same.Close())
		return same.Planted
	}

	const pages = 100_000
	p := newProcess(t, "demo", "--pages", fmt.Sprint(pages), "--seed", "1", "--format", "json")
	p.Env = append(p.Env, "TMPDIR="+p.Dir)
	r := p.start().wait().exits(0).result()
	holdsTruth(t, r, planted(pages))
	if orphans := r.Measures["unreachable"]; r.Listed != pages || r.Consulted != 1000 || orphans.Likely.High > pages*12/100 {
		t.Errorf("listed %d, consulted %d, orphans %+v", r.Listed, r.Consulted, orphans.Bounds)
	}
	for _, rule := range []string{"title-duplicate", "description-missing", "description-duplicate", "content-duplicate", "h1-missing", "lang-missing"} {
		if found := r.Rules[rule].Certain.Low; found > 0 {
			t.Errorf("%s, which was not planted, holds for %d pages", rule, found)
		}
	}
	if left := contents(t, p.Dir); len(left) > 0 {
		t.Errorf("the demo left %d files behind", len(left))
	}

	cache := newCache(t)
	whole := invoke(t, "demo", "--pages", "500", "--budget", "all", "--cache", cache, "--format", "json").exits(0)
	isExact(t, whole.result(), planted(500))
	replayJSON(t, cache).exits(0).sameAs(whole)
}

func TestDemoServes(t *testing.T) {
	t.Parallel()
	ctx, ctrlC := context.WithCancel(t.Context())
	defer ctrlC()
	printed, stdout := io.Pipe()
	code := make(chan int, 1)
	go func() {
		code <- run(ctx, []string{"demo", "--serve", "--pages", "300"}, strings.NewReader(""), stdout, io.Discard)
		_ = stdout.Close() // it never fails
	}()
	url, err := bufio.NewReader(printed).ReadString('\n')
	must(t, err)
	if r := crawlJSON(t, strings.TrimSpace(url), newCache(t), "--budget", "10").exits(0).result(); r.Listed != 300 {
		t.Errorf("listed %d", r.Listed)
	}
	if ctrlC(); <-code != int(exitInterrupted) {
		t.Error("Ctrl-C did not give exit 130")
	}
}

package main

import (
	"bufio"
	"context"
	"io"
	"strings"
	"testing"

	"github.com/linksonde/linksonde/internal/demo"
)

func TestDemo(t *testing.T) {
	t.Parallel()
	same, err := demo.Serve(t.Context(), 500, 0)
	must(t, err)
	must(t, same.Close())

	p := newProcess(t, "demo", "--pages", "500", "--format", "json")
	p.Env = append(p.Env, "TMPDIR="+p.Dir)
	r := p.start().wait().exits(0).result()
	holdsTruth(t, r, same.Planted)
	if r.Listed != 500 || r.Consulted != 100 || same.Planted["unreachable"] != 25 {
		t.Errorf("listed %d, consulted %d, planted %v", r.Listed, r.Consulted, same.Planted)
	}
	if left := contents(t, p.Dir); len(left) > 0 {
		t.Errorf("the demo left %d files behind", len(left))
	}

	cache := newCache(t)
	whole := invoke(t, "demo", "--pages", "500", "--budget", "all", "--cache", cache, "--format", "json").exits(0)
	isExact(t, whole.result(), same.Planted)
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

package main

import (
	"context"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"sync/atomic"

	"github.com/linksonde/linksonde/configs"
	"github.com/linksonde/linksonde/internal/prose"
	"github.com/linksonde/linksonde/internal/survey/inquiry"
	"github.com/linksonde/linksonde/oracle"
	"github.com/linksonde/linksonde/testers"
)

// httpTable runs two rows as the test command does, against a server on loopback.
func (o options) httpTable(ctx context.Context) error {
	const n = 10_000
	o.heading("Over HTTP", "Graph", "n", "Truth", "Right", "Wrong", "Median cost", "Runs in which page requests ≠ consulted")
	rows := promisedStarRows()
	for _, row := range []verdictRow{rows[1], rows[len(rows)-1]} {
		ts, err := o.measure(ctx, "Over HTTP: "+row.name, func(ctx context.Context, seed uint64) (trial, error) {
			return row.overHTTP(ctx, "3-star-free", n, seed)
		})
		if err != nil {
			return err
		} else if ts == nil {
			continue
		}
		right, wrong, _ := ts.counts()
		o.line(row.name, prose.Number(n), string(row.want), prose.Number(right), prose.Number(wrong), prose.Number(ts.medianCost()), prose.Number(ts.totalValue()))
	}
	return nil
}

// overHTTP is a trial whose value is 1 if the server counted another cost than the tester did.
func (r verdictRow) overHTTP(ctx context.Context, property string, n int, seed uint64) (trial, error) {
	dir, err := os.MkdirTemp("", "accuracy")
	if err != nil {
		return trial{}, err
	}
	defer func() { _ = os.RemoveAll(dir) }()
	site := &graphSite{graph: r.graph(n, seed)}
	server := httptest.NewServer(site)
	defer server.Close()

	options := inquiry.Options{Mode: "budgeted", Connected: r.params.Connected}
	options.Notify = func(string) {}
	options.Settings = func(s configs.Settings) (configs.Settings, error) {
		s.Cache, s.Seed, s.Budget = filepath.Join(dir, "site.linksonde"), &seed, configs.Budget(r.budget(float64(n)))
		s.Epsilon, s.Degree = r.params.Epsilon, r.params.Degree
		return s, nil
	}
	verdict, err := inquiry.Test(ctx, property, server.URL+"/0", options)
	if err != nil {
		return trial{}, err
	}
	t := judged(testers.Result{Verdict: verdict.Verdict}, r.want, verdict.Consulted)
	if int(site.pageRequests.Load()) != verdict.Consulted {
		t.Value = 1
	}
	return t, nil
}

// A graphSite serves vertex v as the page /v, and lists them all in a sitemap.
type graphSite struct {
	graph        oracle.Graph
	pageRequests atomic.Int64
}

func (s *graphSite) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	var body strings.Builder
	switch r.URL.Path {
	case "/robots.txt":
		fmt.Fprintf(&body, "Sitemap: http://%s/sitemap.xml\n", r.Host)
	case "/sitemap.xml":
		body.WriteString(`<?xml version="1.0"?><urlset xmlns="http://www.sitemaps.org/schemas/sitemap/0.9">`)
		for v := range s.graph.N() {
			fmt.Fprintf(&body, "<url><loc>http://%s/%d</loc></url>", r.Host, v)
		}
		body.WriteString("</urlset>")
	default:
		s.pageRequests.Add(1)
		v, err := strconv.ParseInt(strings.TrimPrefix(r.URL.Path, "/"), 10, 32)
		answers, outErr := s.graph.Out(r.Context(), []oracle.Vertex{oracle.Vertex(v)})
		if err != nil || outErr != nil {
			http.NotFound(w, r)
			return
		}
		fmt.Fprintf(&body, "<!doctype html><title>Page %d</title>", v)
		for _, target := range answers[0].Targets {
			fmt.Fprintf(&body, `<a href="/%d">%[1]d</a>`, target)
		}
	}
	_, _ = w.Write([]byte(body.String()))
}

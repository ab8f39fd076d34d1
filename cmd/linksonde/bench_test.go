package main

import (
	"bufio"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// BenchmarkMillionPages crawls the demo's shop, which another process serves, so
// that a profile holds only the crawl. This gives the share spent choosing fetches:
//
//	go test ./cmd/linksonde -run '^$' -bench MillionPages/1000$ -benchtime 5x -cpuprofile cpu.out
//	go tool pprof -top -focus 'internal/(survey/plan|survey/hubs|site/pagers)' cpu.out | head
func BenchmarkMillionPages(b *testing.B) {
	server := newProcess(b, "demo", "--serve")
	server.Stdout = nil
	printed, err := server.StdoutPipe()
	must(b, err)
	server.start()
	url, err := bufio.NewReader(printed).ReadString('\n')
	must(b, err)
	for _, budget := range []string{"1000", "50000"} {
		b.Run(budget, func(b *testing.B) {
			for b.Loop() {
				crawlJSON(b, strings.TrimSpace(url), newCache(b), "--budget", budget, "--seed", "1").exits(0)
			}
		})
	}
}

// BenchmarkRealSites reads each of LINKSONDE_SITES whole, as a directory and from nginx.
func BenchmarkRealSites(b *testing.B) {
	for _, dir := range filepath.SplitList(os.Getenv("LINKSONDE_SITES")) {
		served := startNginx(b, filepath.Clean(dir)).url
		b.Run(filepath.Base(filepath.Dir(dir)), func(b *testing.B) {
			for b.Loop() {
				crawlJSON(b, dir, newCache(b)).exits(0)
				crawlJSON(b, served, newCache(b), "--budget", "all").exits(0)
			}
		})
	}
}

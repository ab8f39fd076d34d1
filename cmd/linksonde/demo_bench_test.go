package main

import (
	"bufio"
	"strings"
	"testing"
)

// BenchmarkMillionPages crawls the demo's shop, which another process serves, so
// that a profile holds only the crawl. This gives the share spent choosing fetches:
//
//	go test ./cmd/linksonde -run '^$' -bench MillionPages/1000$ -benchtime 5x -cpuprofile cpu.out
//	go tool pprof -top -focus 'internal/(plan|hubs|pagers)' cpu.out | head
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

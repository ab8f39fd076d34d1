package main

import (
	"fmt"
	"strings"
	"testing"

	"github.com/linksonde/linksonde/internal/survey/catalog"
)

func TestTheJSONOfTestAndEstimateConforms(t *testing.T) {
	t.Parallel()
	crawled, edges := newCache(t), writeFile(t, "edges.txt", "a b\nb c\nc a\nc d\n")
	crawlJSON(t, serve(t, everyFault()).URL, crawled).exits(0)
	for _, source := range [][]string{{crawled}, {edges}, {edges, "--budget", "1"}} {
		asJSON := func(args ...string) outcome {
			return invoke(t, append(append(args, "--format", "json", "--seed", "1"), source...)...)
		}
		for _, property := range catalog.Properties() {
			if !property.NeedsPattern {
				conforms(t, "test", asJSON("test", property.Name))
			}
		}
		conforms(t, "test", asJSON("test", "subgraph-free", "--pattern", "a>b>c>a", "--model", "congest"))
		for _, quantity := range catalog.Quantities() {
			if !quantity.Weighted || source[0] == edges {
				conforms(t, "estimate", asJSON("estimate", quantity.Name))
			}
		}
	}
}

func TestAnEstimateFromATinySampleIsAnInterval(t *testing.T) {
	t.Parallel()
	var ring strings.Builder
	for i := range 3000 {
		fmt.Fprintln(&ring, i, (i+1)%3000)
	}
	edges := writeFile(t, "edges.txt", ring.String())
	for _, quantity := range []string{"average-degree", "components", "linked", "edges"} {
		first, _, _ := strings.Cut(invoke(t, "estimate", quantity, edges, "--budget", "2", "--seed", "1").exits(0).stdout, "\n")
		if strings.Contains(first, "about") || !strings.Contains(first, "likely (95%)") {
			t.Error(first)
		}
	}
}

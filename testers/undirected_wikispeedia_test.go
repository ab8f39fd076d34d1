package testers_test

import (
	"bytes"
	"math"
	"os"
	"path/filepath"
	"testing"

	"github.com/linksonde/linksonde/internal/input/edgelist"
	"github.com/linksonde/linksonde/oracle"
	"github.com/linksonde/linksonde/testers"
)

// The exact figures are igraph's.
func TestUndirectedEstimatesOnWikispeedia(t *testing.T) {
	dir := os.Getenv("LINKSONDE_TESTDATA")
	if dir == "" {
		t.Skip("LINKSONDE_TESTDATA is not set")
	}
	data, err := os.ReadFile(filepath.Join(dir, "graphs", "wikispeedia-links.tsv.gz"))
	if err != nil {
		t.Fatal(err)
	}
	links, err := edgelist.Read(bytes.NewReader(data))
	if err != nil {
		t.Fatal(err)
	}
	either, err := oracle.Either(t.Context(), links.Memory)
	if err != nil {
		t.Fatal(err)
	}
	for budget, mode := range map[int]testers.Mode{1000: testers.Budgeted, math.MaxInt: testers.Exhaustive} {
		check := func(name string, want float64, e testers.Estimate, err error) {
			if err != nil || e.Low > want || e.High < want || e.Exact != (mode == testers.Exhaustive) {
				t.Errorf("%s on a budget of %d: %+v, %v; want %v", name, budget, e, err, want)
			}
		}
		e, err := testers.Components(t.Context(), oracle.Mutual(oracle.Limit(links.Memory, budget)), testers.Params{Mode: mode})
		check("mutual components", 905, e, err)
		e, err = testers.AverageDegree(t.Context(), oracle.Limit(either, budget), testers.Params{Mode: mode})
		check("average degree", 2*106534.0/4589, e, err)
	}
}

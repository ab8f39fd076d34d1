package regression

import (
	"cmp"
	"slices"

	"github.com/cespare/xxhash/v2"

	"github.com/linksonde/linksonde/internal/prose"
	"github.com/linksonde/linksonde/internal/site/urlshape"
)

const (
	// maxDraws is the most pages that are drawn from one section.
	maxDraws = 40
	// drawSalt parts the draws' order from the sample's. To read the sample's next
	// pages out of turn would break the lower bound on the orphans.
	drawSalt = 0x9e3779b97f4a7c15
)

// draws put the pages of each section in a random order, which the run's seed fixes.
type draws struct {
	run       Current
	bySection [][]vertex // nil until asked for
}

// of returns the first pages of a section's order.
func (d *draws) of(section *urlshape.Section) []vertex {
	if d.bySection == nil {
		d.draw()
	}
	return d.bySection[section.ID]
}

func (d *draws) draw() {
	g, kinds := d.run.Graph, d.run.Kinds
	d.bySection = make([][]vertex, len(kinds.All))
	hashes := make([][]uint64, len(kinds.All))
	var digest xxhash.Digest
	for v := range vertex(g.Listed()) {
		digest.ResetWithSeed(d.run.Seed ^ drawSalt)
		_, _ = digest.WriteString(g.Path(v)) // it never fails
		id, hash := kinds.Of(v).ID, digest.Sum64()
		if !g.Counts(v) || len(hashes[id]) == maxDraws && hash >= hashes[id][maxDraws-1] {
			continue
		}
		at, _ := slices.BinarySearchFunc(hashes[id], hash, cmp.Compare)
		hashes[id] = prose.First(slices.Insert(hashes[id], at, hash), maxDraws)
		d.bySection[id] = prose.First(slices.Insert(d.bySection[id], at, v), maxDraws)
	}
}

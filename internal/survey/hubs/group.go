package hubs

import (
	"math"

	"github.com/linksonde/linksonde/internal/site/urlshape"
)

// A trait is what is known of a page apart from the shape of its URL.
type trait struct {
	hint     hint
	unlisted bool
	// besideGain is set for an unlisted page that was found on a page with a yield.
	besideGain bool
	// popular is set for a page that several consulted pages link to.
	popular bool
}

// A yield is a running mean of what fetches gained, in which old ones fade.
type yield struct {
	sum, weight float64
}

func (y *yield) add(value, memory float64) {
	y.sum = y.sum*memory + value
	y.weight = y.weight*memory + 1
}

// mean is the running mean, with prior counted as strength observations.
func (y *yield) mean(prior, strength float64) float64 {
	return (y.sum + prior*strength) / (y.weight + strength)
}

// A kind is all pages of one URL pattern and trait, in whatever section.
type kind struct {
	trait   trait
	pattern string
	yield   yield
	// likes is the yield of all pages with its trait.
	likes     *yield
	groups    int
	sinceGain int // fetches since the last that gained something
}

// A group is the pages of one kind in one section, at one depth. They are taken as alike.
type group struct {
	id      int32
	kind    *kind
	section *urlshape.Directory
	depth   uint8
	yield   yield

	size int // its unread pages
	picking

	gains     int // fetches that gained something
	sinceGain int // fetches since the last of those
	sinceRare int // fetches since the last that linked to a rarely linked page
	largest   int // the most suspects that one page gave their first link
	// leadsToItself is set once one of its pages has led to another, as in pagination.
	leadsToItself bool
}

const (
	groupMemory = 0.9
	kindMemory  = 0.95
	traitMemory = 0.98

	// usualYield is the prior yield of a page, in units of exposure.
	usualYield = 0.15
	// elsewhere is how much unseen pages outside a page's own section count.
	elsewhere = 0.15
)

// exposure is how much there is to gain near a section. Yields are learnt in
// these units, so that they carry over between sections and over time.
func (s *Groups) exposure(of *urlshape.Directory) float64 {
	return math.Sqrt(max(s.unreached[of.ID], 0)) + elsewhere*math.Sqrt(float64(s.graph.Suspects()))
}

// expected is the yield that a fetch from g promises. Each level, from all
// pages down to the group, is the prior of the next.
func (s *Groups) expected(g *group) float64 {
	k := g.kind
	mean := s.overall.mean(usualYield, 8) * boosts[k.trait.hint]
	mean = k.likes.mean(mean, 3)
	mean = k.yield.mean(mean, 1.5)
	return g.yield.mean(mean, 1) * s.exposure(g.section)
}

func (s *Groups) learn(g *group, gained int, rare bool) {
	if exposure := s.exposure(g.section); exposure > 0 {
		value := float64(gained) / exposure
		g.yield.add(value, groupMemory)
		g.kind.yield.add(value, kindMemory)
		g.kind.likes.add(value, traitMemory)
		s.overall.add(min(value/boosts[g.kind.trait.hint], 2), traitMemory)
	}
	g.sinceGain++
	g.kind.sinceGain++
	g.sinceRare++
	if gained > 0 {
		g.gains++
		g.sinceGain, g.kind.sinceGain = 0, 0
	}
	if rare || gained > 0 {
		g.sinceRare = 0
	}
}

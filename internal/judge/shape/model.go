package shape

import (
	"maps"
	"math"
	"slices"

	"github.com/linksonde/linksonde/internal/site/analysis"
	"github.com/linksonde/linksonde/internal/site/urlshape"
)

const (
	// fewestDonors is how many pages it takes to stand for those like them.
	fewestDonors = 4
	// A link is taken to be on the unread pages too if two of the donors have it, and
	// one in commonLink, or if popularLink pages of the whole sample do. Any other link
	// stands for a link to some page like its target.
	commonLink, popularLink = 30, 4
	// The iteration ends once a step moves less than modelTolerance in all.
	modelTolerance = 1e-7
)

// A model estimates PageRank on a site that was read only in part. It gives each unread
// page the mean links of the pages like it that were read, its donors. The donors of a listed
// page come from the uniform sample where they can, as the other pages were read for being hubs.
// The estimate has no guarantee.
type model struct {
	*site
	shapes  *urlshape.Shapes
	classes map[classKey]*class
	order   []*class
	donors  map[classKey][]vertex
	means   map[classKey]*mean
	// sampledLinks counts the pages of the sample that link to each vertex.
	sampledLinks map[vertex]int

	// nodes are the vertices that were read or are linked. nodeOf is by vertex, and counts from 1.
	nodes  []node
	nodeOf []int32
}

// A classKey says what some URLs have in common. Its wider forms leave out the directory, and then the shape.
type classKey struct {
	section   int // -1 if not listed
	directory *urlshape.Directory
	shape     string
	// anyRead is set for the donors that were read for any reason.
	anyRead bool
}

// A class is the URLs with one key.
type class struct {
	key     classKey
	example vertex
	// nodes counts its members that are nodes, and others the listed URLs that are not.
	nodes, others float64
	mean          *mean
	// inflow is what the current step spreads over all its members, and rank is that of each of the others.
	inflow, rank float64
}

type node struct {
	vertex vertex
	class  *class
}

// A mean is the average of some pages' links, as shares of the surfer who leaves such a page.
type mean struct {
	toNode  []portion[int32]
	toClass []portion[*class]
	waste   float64
	// leaving is the rank that follows these links in the current step.
	leaving float64
}

type portion[T any] struct {
	to    T
	share float64
}

func newModel(s *site) *model {
	m := &model{
		site: s, shapes: urlshape.Learn(s.Graph), nodeOf: make([]int32, s.Len()),
		classes: map[classKey]*class{}, donors: map[classKey][]vertex{}, means: map[classKey]*mean{}, sampledLinks: map[vertex]int{},
	}
	for _, p := range s.Pages() {
		m.node(p.Vertex)
		for _, to := range p.Targets {
			m.node(to)
		}
	}
	m.countOthers()
	for _, p := range s.Pages() {
		m.addDonor(p.Vertex, true)
	}
	for rank := range s.sample.Size() {
		m.addDonor(s.sample.At(rank), false)
		for _, to := range s.Targets(s.sample.At(rank)) {
			m.sampledLinks[to]++
		}
	}
	return m
}

func (m *model) classOf(v vertex) *class {
	directory, shape := m.shapes.Shape(m.Path(v))
	key := classKey{section: -1, directory: directory, shape: string(shape)}
	if m.IsListed(v) {
		key.section = m.sections.Of(v).ID
	}
	if m.classes[key] == nil {
		m.classes[key] = &class{key: key, example: v}
		m.order = append(m.order, m.classes[key])
	}
	return m.classes[key]
}

// node returns the index of a vertex among the nodes, and adds it if need be.
func (m *model) node(v vertex) int32 {
	if m.nodeOf[v] == 0 {
		c := m.classOf(v)
		c.nodes++
		m.nodes = append(m.nodes, node{v, c})
		m.nodeOf[v] = int32(len(m.nodes))
	}
	return m.nodeOf[v] - 1
}

// countOthers counts, by class, the listed URLs that are no nodes. On a long list it looks at only some of each section.
func (m *model) countOthers() {
	const mostLookedAt = 1 << 15
	left := make([]int, len(m.sections.All))
	for v := range vertex(m.Listed()) {
		if m.nodeOf[v] == 0 {
			left[m.sections.Of(v).ID]++
		}
	}
	stride, skip := m.Listed()/mostLookedAt|1, make([]int, len(left))
	for v := range vertex(m.Listed()) {
		id := m.sections.Of(v).ID
		if m.nodeOf[v] != 0 {
			continue
		}
		if skip[id] == 0 {
			skip[id] = min(stride, left[id])
			left[id] -= skip[id]
			m.classOf(v).others += float64(skip[id])
		}
		skip[id]--
	}
}

// wider returns a key and its wider forms, the narrowest first.
func wider(key classKey, anyRead bool) []classKey {
	return []classKey{{key.section, key.directory, key.shape, anyRead}, {key.section, nil, key.shape, anyRead}, {key.section, nil, "", anyRead}}
}

func (m *model) addDonor(v vertex, anyRead bool) {
	if !m.Known(v) {
		return
	}
	keys := wider(m.nodes[m.node(v)].class.key, anyRead)
	if !anyRead {
		keys = append(keys, wholeSample)
	}
	for _, key := range keys {
		m.donors[key] = append(m.donors[key], v)
	}
}

var wholeSample = classKey{section: -2}

// meanOf returns the links that the unread members of a class are given.
func (m *model) meanOf(c *class) *mean {
	sampled, read := wider(c.key, false), wider(c.key, true)
	choices := []classKey{sampled[0], sampled[1], read[0], read[1], sampled[2], read[2], wholeSample}
	i := slices.IndexFunc(choices, func(key classKey) bool { return len(m.donors[key]) >= fewestDonors })
	key := choices[len(choices)-1]
	if i >= 0 {
		key = choices[i]
	}
	if m.means[key] == nil {
		m.means[key] = m.average(m.donors[key])
	}
	return m.means[key]
}

func (m *model) average(donors []vertex) *mean {
	avg, shares, counts := &mean{}, map[vertex]float64{}, map[vertex]int{}
	for _, v := range donors {
		avg.waste += m.waste(v) / float64(len(donors))
		for _, to := range m.Targets(v) {
			shares[to] += 1 / float64(len(donors)*len(m.Targets(v)))
			counts[to]++
		}
	}
	place := map[*class]int{}
	for _, to := range slices.Sorted(maps.Keys(shares)) {
		if counts[to] >= 2 && counts[to]*commonLink >= len(donors) || m.sampledLinks[to] >= popularLink {
			avg.toNode = append(avg.toNode, portion[int32]{m.node(to), shares[to]})
			continue
		}
		c := m.nodes[m.node(to)].class
		if _, ok := place[c]; !ok {
			place[c], avg.toClass = len(avg.toClass), append(avg.toClass, portion[*class]{to: c})
		}
		avg.toClass[place[c]].share += shares[to]
	}
	return avg
}

// run finds the ranks by the power method, and books them.
func (m *model) run(l *ledger) {
	var means []*mean
	for _, c := range m.order {
		if c.mean = m.meanOf(c); !slices.Contains(means, c.mean) {
			means = append(means, c.mean)
		}
	}
	rank, next := make([]float64, len(m.nodes)), make([]float64, len(m.nodes))
	for moved := 1.0; moved > modelTolerance; rank, next = next, rank {
		moved = m.step(rank, next, means)
	}
	for i, n := range m.nodes {
		waste := n.class.mean.waste
		if m.Known(n.vertex) {
			waste = m.waste(n.vertex)
		}
		l.addPage(n.vertex, rank[i], waste)
	}
	for _, c := range m.order {
		l.add(c.example, c.rank*c.others, c.mean.waste)
	}
}

// step works out the next ranks, and returns how far they moved. Whatever follows no link restarts at a listed page.
func (m *model) step(rank, next []float64, means []*mean) (moved float64) {
	clear(next)
	followed := 0.0
	for i, n := range m.nodes {
		leaving, targets := analysis.Damping*rank[i], m.Targets(n.vertex)
		if !m.Known(n.vertex) {
			n.class.mean.leaving += leaving
		} else if len(targets) > 0 {
			followed += leaving
		}
		for _, to := range targets {
			next[m.nodeOf[to]-1] += leaving / float64(len(targets))
		}
	}
	for _, c := range m.order {
		c.inflow = 0
		c.mean.leaving += analysis.Damping * c.rank * c.others
	}
	for _, avg := range means {
		for _, p := range avg.toNode {
			next[p.to], followed = next[p.to]+avg.leaving*p.share, followed+avg.leaving*p.share
		}
		for _, p := range avg.toClass {
			p.to.inflow, followed = p.to.inflow+avg.leaving*p.share, followed+avg.leaving*p.share
		}
		avg.leaving = 0
	}
	restart := (1 - followed) / float64(m.Listed())
	for _, c := range m.order {
		each := c.inflow / (c.nodes + c.others)
		if c.key.section >= 0 {
			each += restart
		}
		moved, c.rank = moved+math.Abs(each-c.rank)*c.others, each
	}
	for i, n := range m.nodes {
		next[i] += n.class.rank
		moved += math.Abs(next[i] - rank[i])
	}
	return moved
}

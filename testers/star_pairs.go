package testers

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/linksonde/linksonde/oracle"
)

const (
	weaklyConnected = "all pages are joined up by links, if direction is disregarded"
	manyPairs       = "Links meet at the same page more often than they could if no page had three neighbours."
)

// pairLooks are the sample sizes at which the pairs are judged, as multiples of
// the planned size, with their shares of the error.
var pairLooks = [...]struct{ size, share float64 }{
	{0.25, 0.02}, {0.5, 0.03}, {0.75, 0.08}, {1, 0.7}, {1.3, 0.08}, {1.7, 0.03}, {2.3, 0.01},
}

const (
	plannedLook = 3
	// pairPower is the chance that a star-free graph is accepted at the planned size.
	pairPower = 0.96
	// afterPairs is the share of the error that pairLooks leave to the search for a witness.
	afterPairs = 0.05
	// meetingStride is how many meetings there are to each that is read, while
	// reading them can wait.
	meetingStride = 4
)

// A pairTest is Algorithm 3's comparison, on one sample of vertices.
//
// Call two vertices a pair if they lead to each other, or both lead to a third
// that leads back to neither. Call a vertex with two out-edges a fork. A weakly
// connected graph without 3-stars has as many pairs as forks, give or take one.
// If it needs x changes, and its stars' edges all point in, it has at least
// x−1 more pairs than forks. Counting the double edges as pairs saves reading
// every target in order to remove them.
//
// The pairs within a sample are rare and nearly independent, so their number is
// taken to be Poisson. At a rate p, the pairs that share a vertex and the noise
// in the count of forks raise its variance by a factor of at most 1+p.
type pairTest struct {
	r      *reader
	from   map[oracle.Vertex][]oracle.Vertex // the first two members that lead to a vertex
	size   int
	pairs  float64
	forks  float64
	square bool // two members have the same two targets
	spoilt bool // an ignored vertex was met

	meetings int             // vertices at which two members' edges meet
	deferred []oracle.Vertex // meetings not yet read, which count as pairs meanwhile
	ledBack  bool            // some meeting was no pair

	look      int
	mayAccept bool
	// thrifty is set while an accept may rest on a part of the meetings.
	thrifty bool
}

func newPairTest(r *reader) *pairTest {
	// Without a bound on its degree, one ignored vertex could upset the balance.
	return &pairTest{r: r, from: map[oracle.Vertex][]oracle.Vertex{}, spoilt: r.p.Degree == 0 && r.p.Ignore != nil}
}

// add counts new members of the sample. It reads the vertices at which two of
// their edges meet, which also shows any star that has an edge pointing out.
// It may leave most of those for later, unless all are asked for.
func (t *pairTest) add(ctx context.Context, joined []oracle.Vertex, all bool) error {
	var meetings []oracle.Vertex
	for _, v := range joined {
		targets := t.r.answer(v).Targets
		t.size++
		t.spoilt = t.spoilt || t.r.p.ignores(v) || slices.ContainsFunc(targets, t.r.p.ignores)
		if len(targets) == 2 {
			t.forks++
			first, second := t.from[targets[0]], t.from[targets[1]]
			t.square = t.square || len(first) > 0 && slices.Contains(second, first[0])
		}
		for _, w := range targets {
			if slices.Contains(t.from[v], w) {
				t.pairs++
			}
			if len(t.from[w]) < 2 {
				if t.from[w] = append(t.from[w], v); len(t.from[w]) == 2 {
					t.pairs++
					if t.meetings++; t.meetings%meetingStride == 0 {
						meetings = append(meetings, w)
					} else {
						t.deferred = append(t.deferred, w)
					}
				}
			}
		}
	}
	if all || !t.active() || !t.thrifty || t.ledBack || t.tooManyPairs() {
		meetings, t.deferred = append(meetings, t.deferred...), nil
	}
	return t.readMeetings(ctx, meetings)
}

func (t *pairTest) readMeetings(ctx context.Context, meetings []oracle.Vertex) error {
	err := t.r.read(ctx, meetings)
	for _, w := range meetings {
		if len(t.r.answer(w).Targets) > 0 { // it leads back, or is a star
			t.pairs--
			t.ledBack = true
		}
	}
	return err
}

// active tells whether the graph, as far as seen, is one that the comparison fits.
func (t *pairTest) active() bool {
	return t.r.p.Connected && t.look < len(pairLooks) && !t.spoilt && !t.r.sawUnlisted && t.r.unknowns == 0
}

// plannedSize is the sample that tells the share of forks seen so far from that
// share plus the far share.
func (t *pairTest) plannedSize() float64 {
	forks, far, root := 0.5, t.r.p.farShare(), math.Sqrt(float64(t.r.n))
	if t.size > 0 {
		forks = t.forks / float64(t.size)
	}
	delta := t.r.p.delta() * pairLooks[plannedLook].share
	z := distuv.UnitNormal.Quantile
	multiple := max((z(1-delta)*math.Sqrt(forks+far)+z(pairPower)*math.Sqrt(forks))/far, math.Sqrt(-2.5*math.Log(delta)/far))
	return multiple * root * math.Sqrt(1+multiple/root)
}

// nextLook is the size at which the pairs are next judged.
func (t *pairTest) nextLook() int {
	if !t.active() {
		return t.r.n
	}
	return max(atMost(pairLooks[t.look].size*t.plannedSize(), t.r.n), t.size+1)
}

// acceptSize is the size at which the pairs may next be expected to accept.
func (t *pairTest) acceptSize() (int, bool) {
	if !t.active() || t.look > 0 && !t.mayAccept {
		return 0, false
	}
	return atMost(pairLooks[max(t.look, plannedLook)].size*t.plannedSize(), t.r.n), true
}

// verdict takes a look, if one is due. At the first it settles whether the
// pairs or the search for a witness will be the one to accept.
func (t *pairTest) verdict(search *witnessGoal) (Result, bool) {
	p, n, size := t.r.p, float64(t.r.n), float64(t.size)
	if !t.active() {
		return Result{}, false
	}
	if t.square && t.r.n > 4 {
		reason := "Four pages are linked in a ring, so one of them needs a third neighbour to join the rest."
		return Result{Verdict: Reject, Basis: ByBound, Reason: reason, Assumes: []string{weaklyConnected}}, true
	}
	if size < pairLooks[t.look].size*t.plannedSize() {
		return Result{}, false
	}
	const withMeetings = 1.08 // the search must read them all
	if t.look == 0 && search.bounded() && t.plannedSize() < withMeetings*search.rate*n {
		t.mayAccept = true
		t.thrifty = t.forks/size > 2.5*p.farShare() // else the witnesses forgone would cost more
		search.aim(p.delta() * afterPairs)
	}
	if len(t.deferred) == 0 && t.tooManyPairs() {
		return statistically(Reject, manyPairs, weaklyConnected, onlyListedLinks), true
	}
	delta := p.delta() * pairLooks[t.look].share
	// Stars with an edge pointing out can lower the mean of the pairs, but by at
	// most two for each witness that they should give. A meeting that goes unread
	// loses its witness, and gains a pair.
	perWitness := 2.0
	if t.thrifty {
		perWitness = 2*meetingStride - (meetingStride - 1)
	}
	t.look++
	t.thrifty = t.thrifty && t.look <= plannedLook

	rate, partner := size/n, (size-1)/(n-1)
	ifFar := partner * (t.forks + rate*(p.farShare()*n-1))
	if t.mayAccept && search.bounded() && fewPairsChance(t.pairs, ifFar, 1+rate, perWitness) <= delta {
		return statistically(Accept, fewStars, weaklyConnected, p.neighbourBound(), onlyListedLinks), true
	}
	return Result{}, false
}

// tooManyPairs tells whether the pairs counted so far would reject at the next look.
func (t *pairTest) tooManyPairs() bool {
	const unseenForks = 3
	n, size := float64(t.r.n), float64(t.size)
	spread, expected := 1+size/n, (size-1)/(n-1)*(t.forks+unseenForks)
	return t.pairs > 0 && mathext.GammaIncReg(t.pairs/spread, expected/spread) <= t.r.p.delta()*pairLooks[t.look].share/2
}

// fewPairsChance is the chance of no witness and so few pairs, where a far
// graph should give a mean of at least expected, less so much for each witness
// that it should give.
func fewPairsChance(pairs, expected, spread, perWitness float64) float64 {
	chance := 0.0
	for i := range 65 {
		witnesses := max(expected, 0) / perWitness * math.Pow(float64(i)/64, 2)
		chance = max(chance, math.Exp(-witnesses)*mathext.GammaIncRegComp(pairs/spread+1, max(expected-perWitness*witnesses, 0)/spread))
	}
	return chance
}

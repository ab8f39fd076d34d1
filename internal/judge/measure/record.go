package measure

import (
	"iter"
	"math/bits"

	"github.com/linksonde/linksonde/internal/judge/rules"
)

// A truthRecord holds one rule's truth for each consulted page, by its turn. It takes
// two bits a page at most, and nothing while all are No, as under most rules they are.
type truthRecord struct{ yes, maybe bitset }

func (r *truthRecord) set(turn int, truth rules.Truth) {
	r.yes.set(turn, truth == rules.Yes)
	r.maybe.set(turn, truth == rules.Maybe)
}

// at is No for a turn that was never set.
func (r *truthRecord) at(turn int) rules.Truth {
	switch {
	case r.yes.has(turn):
		return rules.Yes
	case r.maybe.has(turn):
		return rules.Maybe
	}
	return rules.No
}

// faulty yields, in order, the turns whose truth is Yes.
func (r *truthRecord) faulty() iter.Seq[int] {
	return func(yield func(int) bool) {
		for i, word := range r.yes {
			for ; word != 0; word &= word - 1 {
				if !yield(64*i + bits.TrailingZeros64(word)) {
					return
				}
			}
		}
	}
}

// A bitset grows as far as its highest member.
type bitset []uint64

func (b bitset) has(i int) bool { return i/64 < len(b) && b[i/64]&(1<<(i%64)) != 0 }

func (b *bitset) set(i int, member bool) {
	if b.has(i) == member {
		return
	}
	for i/64 >= len(*b) {
		*b = append(*b, 0)
	}
	(*b)[i/64] ^= 1 << (i % 64)
}

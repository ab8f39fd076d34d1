package markup

import (
	"hash/maphash"
	"math/bits"
)

var seed = maphash.MakeSeed()

// A table numbers what one page has met. It is several times as fast as a map: its size is
// known, and it trusts a 64-bit hash. No site can know the seed, and two of a page's
// 200,000 keys at most share a hash in fewer than one in 100 million such pages.
type table struct {
	slots []tableSlot
}

type tableSlot struct {
	hash uint64
	// number is one more than that of the key, and zero in an empty slot.
	number int32
}

// reset empties the table, and makes room for so many keys.
func (t *table) reset(keys int) {
	size := 1 << bits.Len(uint(keys+keys/2))
	if size > cap(t.slots) {
		t.slots = make([]tableSlot, size)
		return
	}
	t.slots = t.slots[:size]
	clear(t.slots)
}

// number returns the number of a key. A new key gets next.
func (t *table) number(hash uint64, next int) (number int32, isNew bool) {
	for i := hash; ; i++ {
		slot := &t.slots[i&uint64(len(t.slots)-1)]
		if slot.number == 0 {
			*slot = tableSlot{hash, int32(next) + 1}
			return int32(next), true
		}
		if slot.hash == hash {
			return slot.number - 1, false
		}
	}
}

func hashOf(text string) uint64 { return maphash.String(seed, text) }

// join returns the hash of a pair, given those of its parts.
func join(a, b uint64) uint64 {
	high, low := bits.Mul64(a^0x9e3779b97f4a7c15, b^0xc2b2ae3d27d4eb4f)
	return high ^ low
}

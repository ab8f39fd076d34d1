package sitegraph

import (
	"hash/maphash"
	"math/bits"
	"sync/atomic"
)

// batchSize is the most digests that findBatch takes.
const batchSize = 64

// A digest stands for a URL: 96 bits of hash, under seeds that no site can know.
// Two of 50 million URLs share one in fewer than 1 in 10¹³ runs, and trusting it
// spares each search two trips to memory.
type digest struct {
	place uint64
	check uint32
}

// A slot is empty while its tag is zero. The tag is written last.
type slot struct {
	place uint64
	tag   atomic.Uint64 // the digest's check, then the vertex plus one
}

// An index maps digests to vertices by open addressing. One goroutine may add
// to it while others search it.
type index struct {
	seeds [2]maphash.Seed
	slots atomic.Pointer[slots]
}

type slots []slot

func newIndex() *index {
	x := &index{seeds: [2]maphash.Seed{maphash.MakeSeed(), maphash.MakeSeed()}}
	x.slots.Store(new(make(slots, 1024)))
	return x
}

func (x *index) digest(key string) digest {
	return digest{maphash.String(x.seeds[0], key), uint32(maphash.String(x.seeds[1], key))}
}

func (x *index) find(d digest) Vertex {
	s := *x.slots.Load()
	return s.search(d, s[s.home(d.place)].tag.Load())
}

// findBatch appends the vertex of each digest, or None. It loads all their home
// slots before it looks at any, so that the waits for memory overlap.
func (x *index) findBatch(found []Vertex, digests []digest) []Vertex {
	s := *x.slots.Load()
	var tags [batchSize]uint64
	for i, d := range digests {
		tags[i] = s[s.home(d.place)].tag.Load()
	}
	for i, d := range digests {
		found = append(found, s.search(d, tags[i]))
	}
	return found
}

// add records a digest that is not yet there. Room for it must be reserved.
func (x *index) add(d digest, v Vertex) {
	x.slots.Load().put(d.place, uint64(d.check)<<32|uint64(v+1))
}

// reserve keeps the index at most four fifths full with so many entries.
func (x *index) reserve(entries int) {
	old := *x.slots.Load()
	if entries <= len(old)-len(old)/5 {
		return
	}
	grown := make(slots, max(2*len(old), entries+entries/2))
	for i := range old {
		if tag := old[i].tag.Load(); tag != 0 {
			grown.put(old[i].place, tag)
		}
	}
	x.slots.Store(&grown)
}

func (s slots) home(place uint64) int {
	home, _ := bits.Mul64(place, uint64(len(s)))
	return int(home)
}

func (s slots) after(i int) int {
	if i+1 == len(s) {
		return 0
	}
	return i + 1
}

// search goes on from the tag that the digest's home slot had.
func (s slots) search(d digest, tag uint64) Vertex {
	for i := s.home(d.place); tag != 0; tag = s[i].tag.Load() {
		if uint32(tag>>32) == d.check && s[i].place == d.place {
			return Vertex(uint32(tag) - 1)
		}
		i = s.after(i)
	}
	return None
}

func (s slots) put(place, tag uint64) {
	i := s.home(place)
	for s[i].tag.Load() != 0 {
		i = s.after(i)
	}
	s[i].place = place
	s[i].tag.Store(tag)
}

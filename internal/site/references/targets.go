package references

import (
	"slices"

	"github.com/cespare/xxhash/v2"
)

const (
	// maxKeptTargets bounds the targets that are kept in case a link to one comes.
	// Past it, a page is read again when one does.
	maxKeptTargets = 1 << 21
	targetBlock    = 1 << 13
)

// keptTargets holds the sorted hashes of each page's targets. They are cut from
// shared blocks, which takes a third of the room of a map of slices.
type keptTargets struct {
	blocks [][]uint64
	ofTurn []targetList
	count  int
}

// A targetList says where the hashes of one page lie.
type targetList struct {
	block      uint32 // counted from 1, and zero if they are not kept
	start, end uint32
}

func (k *keptTargets) hasRoom() bool { return k.count < maxKeptTargets }

func (k *keptTargets) keep(turn int, names []string) []uint64 {
	last := len(k.blocks) - 1
	if last < 0 || len(k.blocks[last])+len(names) > cap(k.blocks[last]) {
		k.blocks = append(k.blocks, make([]uint64, 0, max(targetBlock, len(names))))
		last++
	}
	block := k.blocks[last]
	start := len(block)
	for _, name := range names {
		block = append(block, xxhash.Sum64String(name))
	}
	slices.Sort(block[start:])
	k.blocks[last] = block
	k.count += len(names) + 1
	for turn >= len(k.ofTurn) {
		k.ofTurn = append(k.ofTurn, targetList{})
	}
	k.ofTurn[turn] = targetList{uint32(len(k.blocks)), uint32(start), uint32(len(block))}
	return block[start:]
}

func (k *keptTargets) of(turn int) (hashes []uint64, kept bool) {
	if turn >= len(k.ofTurn) || k.ofTurn[turn].block == 0 {
		return nil, false
	}
	list := k.ofTurn[turn]
	return k.blocks[list.block-1][list.start:list.end], true
}

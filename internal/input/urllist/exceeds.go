package urllist

import (
	"io"
	"math"
	"math/rand/v2"

	"github.com/cespare/xxhash/v2"

	"github.com/linksonde/linksonde/internal/input/textfile"
)

const (
	// sampleRate is the share of a list's lines that Exceeds reads.
	sampleRate = 1.0 / 64
	// maxSample bounds its memory. The rest of a longer list is not looked at.
	maxSample = 2_000_000
)

// Exceeds tells from a sample of its lines that a list names more than limit
// pages, many times faster than they could be counted. page returns the page
// that an entry names, or "" if it does not count. A list that has more entries
// than the limit, and within a thousandth as many pages, may be taken to exceed it.
func Exceeds(r io.Reader, o Options, limit int, page func(entry string) string) bool {
	text, err := textfile.NewReader(r)
	if err != nil {
		return false
	}
	l := list{Options: o}
	if l.start(text) != nil { // the lines that show the layout are all read
		return false
	}
	var head, drawn, hits, pairs float64
	random, seen := rand.New(rand.NewPCG(1, 1)), map[uint64]uint32{}
	text.Skip = func() int {
		if drawn++; drawn > maxSample {
			return -1
		}
		// Each line is drawn on its own, so that neighbours that repeat can both be.
		return int(math.Log(1-random.Float64()) / math.Log(1-sampleRate))
	}
	err = l.readEntries(func(entry string) {
		switch url := page(entry); {
		case url == "":
		case drawn == 0:
			head++
		default:
			key := xxhash.Sum64String(url)
			hits, pairs = hits+1, pairs+float64(seen[key])
			seen[key]++
		}
	})
	if drawn--; err != nil || text.Err() != nil || hits == 0 { // the last draw found the end
		return false
	}
	entries := head + (drawn+float64(text.Skipped()))*hits/drawn
	// By Cauchy and Schwarz, n entries of which p pairs are equal name at least n²/(n+2p) pages.
	pages := entries * entries / (entries + 2*pairs/(sampleRate*sampleRate))
	return entries > float64(limit) && pages > 0.999*float64(limit)
}

package feed

import (
	"bytes"
	"cmp"
	"context"
	"encoding/binary"
	"math"
	"slices"
	"strings"

	"github.com/linksonde/linksonde/internal/site/sitegraph"
)

// A Record is the order in which a run took its pages. A store has them in the
// order they arrived, which depends on timing, and the bounds depend on what was
// known when each page of the sample came.
//
// For each stored URL in turn it holds a signed varint: the page's turn less
// that of the URL before, times four, plus its kind.
type Record []byte

// Lags says, for a run that took its answers as they came, how long each was under way. The
// lower bound on orphans needs that. For each stored URL in turn it holds an unsigned
// varint: the pages taken meanwhile, times two, plus one if it was drawn for the sample.
type Lags []byte

type lag struct {
	turns int32
	drawn bool
}

func (l lag) code() uint64 {
	if l.drawn {
		return uint64(l.turns)<<1 | 1
	}
	return uint64(l.turns) << 1
}

// An entryKind is how a page came to be asked for.
type entryKind uint8

const (
	unrecorded entryKind = iota
	named                // by the list or a link
	guessed
	outside
	kindBits = 2
)

const noTurn = math.MaxInt32

// An entry is a page's place in a run.
type entry struct {
	url    string // may be empty, given a vertex
	vertex sitegraph.Vertex
	turn   int32
	kind   entryKind
	lag    lag
}

// eachStored visits the stored URLs, each with what the record says of it.
func (f *Feed) eachStored(visit func(entry)) error {
	var rest Record
	if f.source.Record != nil {
		rest = *f.source.Record
	}
	var lags Lags
	if f.source.Lags != nil {
		lags = *f.source.Lags
	}
	last := int64(0)
	for url, err := range f.source.Store.URLs() {
		if err != nil {
			return err
		}
		e := entry{url: url, vertex: f.graph.Find(url), turn: noTurn}
		if code, size := binary.Varint(rest); size > 0 {
			rest, last = rest[size:], last+code>>kindBits
			if e.kind = entryKind(code & (1<<kindBits - 1)); e.kind != unrecorded {
				e.turn = int32(last)
			}
		}
		if code, size := binary.Uvarint(lags); size > 0 {
			lags, e.lag = lags[size:], lag{int32(code >> 1), code&1 == 1}
		}
		visit(e)
	}
	return nil
}

// taken returns e as this feed took it, if it has.
func (f *Feed) taken(e entry) (entry, bool) {
	if other, ok := f.others[e.url]; ok && other.turn != noTurn {
		return other, true
	}
	if e.vertex != sitegraph.None && f.graph.Page(e.vertex) != nil {
		at := f.graph.Turn(e.vertex)
		e.turn, e.kind, e.lag = f.turns[at], named, lag{}
		if at < len(f.lags) {
			e.lag = f.lags[at]
		}
		return e, true
	}
	return e, false
}

// writeRecord puts the pages that were taken first. The others keep their order.
func (f *Feed) writeRecord() error {
	var record Record
	var lags Lags
	last := int64(0)
	err := f.eachStored(func(e entry) {
		e, taken := f.taken(e)
		turn := int64(e.turn)
		if e.kind == unrecorded {
			turn = last
		} else if !taken {
			turn += int64(f.consulted)
		}
		record, last = binary.AppendVarint(record, (turn-last)<<kindBits|int64(e.kind)), turn
		lags = binary.AppendUvarint(lags, e.lag.code())
	})
	if err != nil {
		return err
	}
	*f.source.Record = record
	if f.source.Lags != nil {
		*f.source.Lags = bytes.TrimRight(lags, "\x00")
	}
	return nil
}

// ReadStored consults, within the budget and in the recorded order, each stored
// page that has not been consulted. No page may be pending.
//
// A page that nothing read so far links to waits until something does. If
// nothing ever does, as in a narrower view, it comes last, outside the graph.
func (f *Feed) ReadStored(ctx context.Context, visit func(Arrival)) error {
	if f.consulted >= min(f.held, f.source.Budget) && len(f.others) == 0 {
		return nil
	}
	defer func(inOrder bool) { f.inOrder = inOrder }(f.inOrder)
	f.inOrder = true
	var waiting []entry
	err := f.eachStored(func(e entry) {
		if _, taken := f.taken(e); taken {
			return
		}
		if e.vertex != sitegraph.None && f.graph.URL(e.vertex) == e.url {
			e.url = "" // a million of them would take much room
		} else {
			e.url = strings.Clone(e.url)
		}
		waiting = append(waiting, e)
	})
	slices.SortStableFunc(waiting, func(a, b entry) int { return cmp.Compare(a.turn, b.turn) })
	for before := -1; err == nil && len(waiting) > 0; {
		if before == f.consulted {
			for i := range waiting {
				waiting[i].kind = outside
			}
		}
		before = f.consulted
		waiting, err = f.readEntries(ctx, waiting, visit)
	}
	return err
}

// readEntries returns the entries that must wait for a link.
func (f *Feed) readEntries(ctx context.Context, entries []entry, visit func(Arrival)) (waiting []entry, err error) {
	const ahead = 256 // enough to keep the readers busy
	for {
		for ; len(entries) > 0 && f.Pending() < ahead && f.spent() < f.source.Budget; entries = entries[1:] {
			e := entries[0]
			if e.url == "" {
				e.url = f.graph.URL(e.vertex)
			}
			f.send(e, true)
		}
		if f.Pending() == 0 {
			if f.consulted >= f.source.Budget {
				return nil, nil
			}
			return waiting, nil
		}
		r, err := f.receive(ctx)
		if err != nil {
			return nil, err
		}
		if r.vertex == sitegraph.None {
			r.vertex = f.graph.Find(r.url)
		}
		isUnrecorded := r.kind == unrecorded
		switch {
		case r.kind == outside || r.vertex != sitegraph.None && f.graph.Page(r.vertex) != nil:
			r.vertex, r.kind = sitegraph.None, outside
		case r.kind == guessed:
		case r.vertex == sitegraph.None:
			waiting = append(waiting, r.entry)
			continue
		default:
			r.kind = named
		}
		arrival := f.take(r)
		arrival.Unrecorded = isUnrecorded
		for visit(arrival); len(f.adopted) > 0; visit(arrival) {
			if arrival, err = f.takeAdopted(); err != nil {
				return nil, err
			}
		}
	}
}

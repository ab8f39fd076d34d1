package redirectmap

import (
	"fmt"
	"slices"
	"strings"

	"github.com/linksonde/linksonde/internal/weburl"
)

// A MapFault is a fault of the table itself, which needs no fetch.
type MapFault struct {
	// Kind is "mapped-twice", "repeated", "chain" or "loop".
	Kind  string `json:"kind"`
	Lines []int  `json:"lines"`
	Says  string `json:"says"`
}

const repeated = "repeated"

// IsHarmful reports whether the fault keeps some row from being right, whatever the site does.
func (f MapFault) IsHarmful() bool { return f.Kind != repeated }

// FindFaults returns the faults of the table itself.
func FindFaults(rows []Row) []MapFault {
	faults := []MapFault{}
	first := map[string]*Row{} // by old URL
	for i := range rows {
		row := &rows[i]
		earlier := first[weburl.NormalEscapes(row.Old)]
		switch {
		case row.New == "":
		case earlier == nil:
			first[weburl.NormalEscapes(row.Old)] = row
		case weburl.NormalEscapes(earlier.New) == weburl.NormalEscapes(row.New):
			faults = append(faults, MapFault{repeated, []int{earlier.Line, row.Line}, fmt.Sprintf("%s is mapped twice to %s", row.From, row.To)})
		default:
			faults = append(faults, MapFault{"mapped-twice", []int{earlier.Line, row.Line}, fmt.Sprintf("%s is mapped to both %s and %s", row.From, earlier.To, row.To)})
		}
	}
	// next is the row that moves a row's target on. One that keeps its URL moves nothing.
	next := func(row *Row) *Row {
		other := first[weburl.NormalEscapes(row.New)]
		if other == nil || weburl.NormalEscapes(other.Old) == weburl.NormalEscapes(other.New) {
			return nil
		}
		return other
	}
	walkOf, looping := map[*Row]int{}, map[*Row]bool{}
	for i := range rows {
		var walk []*Row
		row := &rows[i]
		for ; row != nil && walkOf[row] == 0 && next(row) != nil; row = next(row) {
			walkOf[row], walk = i+1, append(walk, row)
		}
		if walkOf[row] == i+1 {
			faults = append(faults, loopFault(walk[slices.Index(walk, row):], looping))
		}
		if row := &rows[i]; !looping[row] && next(row) != nil {
			faults = append(faults, MapFault{"chain", []int{row.Line, next(row).Line},
				fmt.Sprintf("%s is mapped to %s, which is itself mapped to %s", row.From, row.To, next(row).To)})
		}
	}
	return faults
}

// loopFault describes a loop, and marks its rows as looping.
func loopFault(loop []*Row, looping map[*Row]bool) MapFault {
	const most = 5
	fault := MapFault{Kind: "loop"}
	var urls []string
	for _, row := range loop {
		looping[row], fault.Lines, urls = true, append(fault.Lines, row.Line), append(urls, row.From)
	}
	if len(urls) > most {
		urls = append(urls[:most], "...")
	}
	fault.Says = "the map goes in a loop: " + strings.Join(append(urls, loop[0].From), " to ")
	return fault
}

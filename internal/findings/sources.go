package findings

import (
	"cmp"
	"strings"

	"github.com/dustin/go-humanize"
	"github.com/dustin/go-humanize/english"
)

// Sources says what named the run's URLs, and how many visits each had.
type Sources struct {
	// Lists are in the order in which they were read.
	Lists []List
	// Files are the names of the files of traffic.
	Files []string
	// Visited has the vertices that those name. It is nil without traffic.
	Visited map[Vertex]Visited
}

// Visited is what the traffic says of a URL.
type Visited struct {
	Visits int
	// Files has bit i set if file i names the URL.
	Files uint64
}

// A List is a sitemap, a directory or a file of URLs. It is stored with the run.
type List struct {
	Name string `json:"name"`
	// End is the number of listed URLs once it had been read. It was the first
	// to name the vertices from the End of the list before it up to this.
	End int `json:"end"`
	// Also has bit v set if it names a vertex v that an earlier list did.
	Also []byte `json:"also,omitempty"`
}

// Visits returns the visits to v, which are zero without traffic.
func (r *Run) Visits(v Vertex) int { return r.Sources.Visited[v].Visits }

// VisitsTo adds up the visits to some pages, such as those that carry a fault. A repeat counts once.
func (r *Run) VisitsTo(pages []Vertex) (visits int) {
	seen := map[Vertex]bool{}
	for _, v := range pages {
		if n := r.Visits(v); n > 0 && !seen[v] {
			seen[v], visits = true, visits+n
		}
	}
	return visits
}

// NamedBy returns the lists and the files of traffic that name v, and "links" if a page does.
func (r *Run) NamedBy(v Vertex) (names []string) {
	start := 0
	for _, list := range r.Sources.Lists {
		if start <= int(v) && int(v) < list.End || int(v/8) < len(list.Also) && list.Also[v/8]>>(v%8)&1 == 1 {
			names = append(names, list.Name)
		}
		start = list.End
	}
	for i, file := range r.Sources.Files {
		if r.Sources.Visited[v].Files>>i&1 == 1 {
			names = append(names, file)
		}
	}
	if r.Graph.IsLinked(v) {
		names = append(names, "links")
	}
	return names
}

// VisitsText is a number of visits under the name that the traffic gave them, such as "25,000 clicks".
func (r *Run) VisitsText(visits int) string {
	return humanize.Comma(int64(visits)) + " " + strings.ToLower(cmp.Or(r.Traffic.Counted, english.PluralWord(visits, "visit", "")))
}

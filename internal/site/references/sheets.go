package references

import (
	"slices"
	"strings"

	"github.com/linksonde/linksonde/internal/site/sitegraph"
	"github.com/linksonde/linksonde/internal/weburl"
)

// sheetsOf returns the site's own style sheets that the page of a turn loads or imports, as
// far as they have been read. The state is Open or Unknown if one that may be asked for has not.
func (x *Resources) sheetsOf(turn int) (sheets []id, state State) {
	for _, r := range x.ofPage.of(turn) {
		if !x.maybeSheet(r) {
			continue
		}
		for _, sheet := range x.sheetsUnder(r) {
			if own := x.all[sheet].state; own == Good {
				sheets = append(sheets, sheet)
			} else if own != Broken && x.all[sheet].reason != forbidden {
				state = max(state, own)
			}
		}
	}
	return sheets, state
}

// maybeSheet also holds for a sheet that is only preloaded, once it has been read.
func (x *Resources) maybeSheet(r id) bool {
	end := x.end(r)
	return end != noResource && !x.all[end].external && (x.all[r].isSheet || len(x.all[end].loads) > 0)
}

func (x *Resources) sheetsUnder(root id) []id {
	sheets, known := x.under[root]
	if known {
		return sheets
	}
	for _, r := range x.withLoads(root) {
		if x.maybeSheet(r) && !slices.Contains(sheets, x.end(r)) {
			sheets = append(sheets, x.end(r))
		}
	}
	if x.under == nil {
		x.under = map[id][]id{}
	}
	x.under[root] = sheets
	return sheets
}

// IsInsecure reports whether an https page may not load a URL. Browsers trust the visitor's own machine.
func IsInsecure(url string) bool { return strings.HasPrefix(url, "http:") && !weburl.IsLoopback(url) }

// InsecureSheets returns the style sheets of a consulted page that refer to an insecure
// URL. The state is Open or Unknown if some of its sheets have not been read.
func (x *Resources) InsecureSheets(v sitegraph.Vertex) (urls []string, state State) {
	sheets, state := x.sheetsOf(x.Graph.Turn(v))
	for _, sheet := range sheets {
		if x.all[sheet].loadsHTTP && !slices.Contains(urls, x.all[sheet].url) {
			urls = append(urls, x.all[sheet].url)
		}
	}
	return urls, state
}

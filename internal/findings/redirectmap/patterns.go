package redirectmap

import (
	"cmp"
	"slices"

	"github.com/linksonde/linksonde/internal/site/urlshape"
	"github.com/linksonde/linksonde/internal/weburl"
)

// A Pattern is the rows that went wrong in the same way, and so may have one fix.
type Pattern struct {
	Outcome Outcome `json:"outcome"`
	Reason  string  `json:"reason"`
	// Under is the folder of all the old URLs, as in /blog/*, if they share one.
	Under string `json:"pattern,omitempty"`
	// Do is empty for rows that are unknown.
	Do     string `json:"do,omitempty"`
	Count  int    `json:"count"`
	Visits int    `json:"visits,omitempty"`
	// Rows are indexes into the result's rows, the most visited first.
	Rows []int `json:"rows"`
}

var remedies = map[Outcome]string{
	Broken:        "Redirect to a page that loads",
	NotRedirected: "Add the redirect",
	WrongTarget:   "Correct the server's rule, or the map",
	NotIndexable:  "Let the new page be indexed, or map to one that is",
	Temporary:     "Use a 301 or a 308",
	Chain:         "Redirect straight to the new URL",
}

// FindPatterns groups rows by outcome and reason, and gives a folder with several such rows a group of its own.
func FindPatterns(rows []Row) []Pattern {
	const several = 3
	type key struct {
		outcome       Outcome
		reason, under string
	}
	keyOf := func(row Row) key {
		k := key{outcome: row.Outcome, reason: row.Reason}
		if row.Outcome == Unknown {
			return k
		}
		if folder := urlshape.Folder(weburl.Path(row.Old)[1:]); folder != "" {
			k.under = "/" + urlshape.Glob(folder) + "*"
		}
		return k
	}
	sizes := map[key]int{}
	for _, row := range rows {
		sizes[keyOf(row)]++
	}
	patterns, index := []Pattern{}, map[key]int{}
	for i, row := range rows {
		if row.Outcome == Right || !row.Judged {
			continue
		}
		k := keyOf(row)
		if sizes[k] < several {
			k.under = ""
		}
		if _, seen := index[k]; !seen {
			index[k] = len(patterns)
			patterns = append(patterns, Pattern{Outcome: k.outcome, Reason: k.reason, Under: k.under, Do: remedies[k.outcome]})
		}
		p := &patterns[index[k]]
		p.Count, p.Visits, p.Rows = p.Count+1, p.Visits+row.Visits, append(p.Rows, i)
	}
	for _, p := range patterns {
		slices.SortStableFunc(p.Rows, func(a, b int) int { return rows[b].Visits - rows[a].Visits })
	}
	// Visitors who miss their page come first, then those who reach it the wrong way.
	tier := map[Outcome]int{NotIndexable: 1, Temporary: 2, Chain: 2, Unknown: 3}
	slices.SortStableFunc(patterns, func(a, b Pattern) int {
		return cmp.Or(tier[a.Outcome]-tier[b.Outcome], b.Visits-a.Visits, b.Count-a.Count)
	})
	return patterns
}

package findings

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/judge/rules"
)

// A Fix is a [result.Fix] with the faults that it clears.
type Fix struct {
	result.Fix
	// Clears holds its faults, rule by rule. Those that it is chiefly about come first.
	Clears []*Check
	// Pages are the pages affected, each once. The first is the best example.
	Pages []Vertex
	// Family is equal for fixes that differ only in their URLs, so that a short list can show one for all.
	Family string
	// Score says how much it matters, against the run's other fixes.
	Score float64
	// Part is the part of a template that is to be edited, if it is one.
	Part Part
}

// Lead is the rule whose faults the fix is chiefly about.
func (f *Fix) Lead() *rules.Rule { return f.Clears[0].Rule }

// Len is the number of the check's faults.
func (c *Check) Len() int { return len(c.Pages) + len(c.Targets) }

// MidSentence takes the capital from a title, unless its first word has another, as "URL" does.
func MidSentence(title string) string {
	initial, size := utf8.DecodeRuneInString(title)
	if word, _, _ := strings.Cut(title[size:], " "); size == 0 || strings.ContainsFunc(word, unicode.IsUpper) {
		return title
	}
	return string(unicode.ToLower(initial)) + title[size:]
}

// A Family is fixes that differ only in their URLs, the most important first.
type Family []*Fix

// Families groups the run's fixes, in the order of the first of each.
func (r *Run) Families() (families []Family) {
	type key struct {
		family string
		minor  bool
	}
	place := map[key]int{}
	for _, fix := range r.Fixes {
		at, ok := place[key{fix.Family, fix.Minor}]
		if !ok {
			at, place[key{fix.Family, fix.Minor}], families = len(families), len(families), append(families, nil)
		}
		families[at] = append(families[at], fix)
	}
	return families
}

// Seen counts the pages that any of the fixes is proved to affect.
func (f Family) Seen() (count int) {
	seen := map[Vertex]bool{}
	for _, fix := range f {
		count += fix.Seen - len(fix.Pages) // entries of a list that are no vertices
		for _, v := range fix.Pages {
			seen[v] = true
		}
	}
	return count + len(seen)
}

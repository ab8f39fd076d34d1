// Package prose has the small pieces that sentences for people are made of.
package prose

import (
	"github.com/dustin/go-humanize"
	"github.com/dustin/go-humanize/english"
)

// Number writes n with commas between its thousands.
func Number(n int) string { return humanize.Comma(int64(n)) }

// Counted writes a count with its noun: "1 page", "1,200 pages".
func Counted(n int, noun string) string { return Number(n) + " " + english.PluralWord(n, noun, "") }

// Bracketed returns text in brackets, after a space. It returns nothing for no text.
func Bracketed(text string) string {
	if text == "" {
		return ""
	}
	return " (" + text + ")"
}

// First returns the few items that there is room to name.
func First[T any](items []T, most int) []T { return items[:min(len(items), most)] }

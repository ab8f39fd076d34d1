package references

import (
	"cmp"
	"iter"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// leastForEdit is the length from which one edit is more likely a slip than another name.
const leastForEdit = 4

// mostForEdit bounds the work on one name, which grows with the square of its length.
const mostForEdit = 200

// nearMisses returns for each name the target that differs from it only in letter
// case, or else the only one that is one edit away, or else nothing.
func nearMisses(names, targets []string) []string {
	// Two words that are one edit apart are equal once each has lost at most one character.
	byFold, byCut, lengths := map[string][]int{}, map[string][]int{}, map[int]bool{}
	for i, name := range names {
		byFold[strings.ToLower(name)] = append(byFold[strings.ToLower(name)], i)
		if n := utf8.RuneCountInString(name); n >= leastForEdit && n <= mostForEdit {
			lengths[n-1], lengths[n], lengths[n+1] = true, true, true
			for cut := range cuts(name) {
				byCut[cut] = append(byCut[cut], i)
			}
		}
	}
	inCase, byEdit, several := make([]string, len(names)), make([]string, len(names)), make([]bool, len(names))
	for _, target := range targets {
		for _, i := range byFold[strings.ToLower(target)] {
			inCase[i] = cmp.Or(inCase[i], target)
		}
		if !lengths[utf8.RuneCountInString(target)] {
			continue
		}
		for cut := range cuts(target) {
			for _, i := range byCut[cut] {
				if !several[i] && byEdit[i] != target && isOneEdit([]rune(names[i]), []rune(target)) {
					several[i], byEdit[i] = byEdit[i] != "", target
				}
			}
		}
	}
	for i := range names {
		if !several[i] {
			inCase[i] = cmp.Or(inCase[i], byEdit[i])
		}
	}
	return inCase
}

// cuts yields a word, and the word without each of its characters in turn.
func cuts(word string) iter.Seq[string] {
	return func(yield func(string) bool) {
		for i := range word {
			_, size := utf8.DecodeRuneInString(word[i:])
			if !yield(word[:i] + word[i+size:]) {
				return
			}
		}
		yield(word)
	}
}

// isOneEdit reports whether a character added, dropped or changed, or two
// swapped, turn a into b. An edit of digits makes another number, and is no slip.
func isOneEdit(a, b []rune) bool {
	for len(a) > 0 && len(b) > 0 && a[0] == b[0] {
		a, b = a[1:], b[1:]
	}
	for len(a) > 0 && len(b) > 0 && a[len(a)-1] == b[len(b)-1] {
		a, b = a[:len(a)-1], b[:len(b)-1]
	}
	swapped := len(a) == 2 && len(b) == 2 && a[0] == b[1] && a[1] == b[0]
	return (swapped || len(a) <= 1 && len(b) <= 1) && slices.ContainsFunc(slices.Concat(a, b), func(r rune) bool { return !unicode.IsDigit(r) })
}

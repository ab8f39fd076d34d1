package references

import (
	"slices"
	"strings"
	"unicode"
)

// leastForEdit is the length from which one edit is more likely a slip than another name.
const leastForEdit = 4

// nearMiss returns the target that differs from a name only in letter case, or
// else the only one that is one edit away. It is empty if there is none.
func nearMiss(name string, targets []string) string {
	if i := slices.IndexFunc(targets, func(target string) bool { return strings.EqualFold(target, name) }); i >= 0 {
		return targets[i]
	}
	meant, letters := "", []rune(name)
	for _, target := range targets {
		if gap := len(target) - len(name); len(letters) < leastForEdit || gap*gap > 16 || !isOneEdit(letters, []rune(target)) {
			continue
		}
		if meant != "" {
			return ""
		}
		meant = target
	}
	return meant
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

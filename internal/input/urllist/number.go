package urllist

import (
	"regexp"
	"strconv"
	"strings"
)

// maxCount keeps sums over millions of rows far from overflow.
const maxCount = 1e12

var (
	// plainDigits drops the marks that only ever part thousands, and turns Arabic and wide digits into ASCII.
	plainDigits = func() *strings.Replacer {
		pairs := []string{" ", "", "\u00a0", "", "\u202f", "", "\u2009", "", "'", "", "’", "", "_", "", "٬", "", "٫", ".", "，", ","}
		for _, zero := range "٠۰०０" {
			for digit := range rune(10) {
				pairs = append(pairs, string(zero+digit), string('0'+digit))
			}
		}
		return strings.NewReplacer(pairs...)
	}()
	// grouped has groups of three digits, or of two and three as in India's 12,34,567.
	grouped = regexp.MustCompile(`^[1-9]\d{0,2}(?:(?:,\d{2,3})*,\d{3}(?:\.\d+)?|(?:\.\d{3})+(?:,\d+)?)$`)
	decimal = regexp.MustCompile(`^\d+(?:[.,]\d+)?(?:[eE][+-]?\d+)?$`)
)

// parseNumber reads a number that is not negative, as any locale writes it.
// Visits are whole, so 1.234 is over a thousand unless its mark is among
// decimalMarks, those that other cells of the column show to start a fraction.
func parseNumber(cell, decimalMarks string) (float64, bool) {
	if n, err := strconv.ParseUint(cell, 10, 63); err == nil {
		return float64(n), n <= maxCount
	}
	text := plainDigits.Replace(cell)
	first := strings.IndexAny(text, ".,")
	lone := first == strings.LastIndexAny(text, ".,")
	switch {
	case grouped.MatchString(text) && (!lone || !strings.Contains(decimalMarks, text[first:first+1])):
		text = strings.ReplaceAll(text, text[first:first+1], "")
	case !decimal.MatchString(text):
		return 0, false
	}
	x, err := strconv.ParseFloat(strings.Replace(text, ",", ".", 1), 64)
	return x, err == nil && x <= maxCount
}

func isCount(cell string) bool {
	_, ok := parseNumber(cell, "")
	return ok
}

// decimalMarks returns the marks that start a fraction in some cell of a column, as in 12.5 or 0,333.
func (t *layout) decimalMarks(column int) (marks string) {
	for _, row := range t.data {
		text := plainDigits.Replace(row.Cell(column))
		at := strings.LastIndexAny(text, ".,")
		if at >= 0 && decimal.MatchString(text) && !grouped.MatchString(text) && !strings.Contains(marks, text[at:at+1]) {
			marks += text[at : at+1]
		}
	}
	return marks
}

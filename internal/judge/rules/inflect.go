package rules

import "regexp"

var choice = regexp.MustCompile(`\{([^{}|]*)\|([^{}|]*)\}`)

// Inflect words a sentence for a count: "{is|are}" becomes "is" for one thing, and "are" for more.
func Inflect(sentence string, count int) string {
	if count == 1 {
		return choice.ReplaceAllString(sentence, "$1")
	}
	return choice.ReplaceAllString(sentence, "$2")
}

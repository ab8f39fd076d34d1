package weburl

import (
	"fmt"
	"slices"
	"strings"
)

// maxAlternatives is the most patterns that the braces of one may stand for.
const maxAlternatives = 1000

// A Filter is a list of [Patterns] in which {a,b} stands for either word, and a
// leading ! makes an exception. The last that matches a URL decides.
type Filter []clause

type clause struct {
	patterns  Patterns
	exception bool
}

// CompileFilter compiles a list of patterns.
func CompileFilter(texts []string) (Filter, error) {
	var filter Filter
	for _, text := range texts {
		text, exception := strings.CutPrefix(text, "!")
		alternatives, err := expandBraces(text)
		if err != nil {
			return nil, fmt.Errorf("pattern %.100q: %w", Redact(text), err)
		}
		patterns, err := CompilePatterns(alternatives)
		if err != nil {
			return nil, err
		}
		filter = append(filter, clause{patterns, exception})
	}
	return filter, nil
}

func expandBraces(text string) ([]string, error) {
	expanded := []string{""}
	for text != "" {
		before, rest, opened := strings.Cut(text, "{")
		choices, after, closed := strings.Cut(rest, "}")
		words := strings.Split(choices, ",")
		if opened && !closed || strings.Contains(before, "}") || len(expanded)*len(words) > maxAlternatives {
			return nil, fmt.Errorf("its braces must pair up without nesting, and stand for at most %d patterns", maxAlternatives)
		}
		var longer []string
		for _, start := range expanded {
			for _, word := range words {
				longer = append(longer, start+before+word)
			}
		}
		expanded, text = longer, after
	}
	return expanded, nil
}

// Match reports whether the filter takes in a URL in normal form.
func (f Filter) Match(url string) bool {
	for _, c := range slices.Backward(f) {
		if c.patterns.Match(url) {
			return !c.exception
		}
	}
	return false
}

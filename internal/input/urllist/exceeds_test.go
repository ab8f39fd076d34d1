package urllist

import (
	"fmt"
	"strings"
	"testing"
)

func TestExceeds(t *testing.T) {
	const limit = 200_000
	numbered := func(i int) string { return fmt.Sprint("/", i) }
	for name, c := range map[string]struct {
		lines int
		line  func(i int) string
		want  bool
	}{
		"one past the limit":      {limit + 1, numbered, true},
		"at the limit":            {limit, numbered, false},
		"each line twice":         {limit * 3 / 2, func(i int) string { return numbered(i / 2) }, false},
		"each twice, and past it": {limit * 3, func(i int) string { return numbered(i / 2) }, true},
		"a few pages":             {limit * 2, func(i int) string { return numbered(i % 5000) }, false},
		"half out of scope":       {limit * 3 / 2, func(i int) string { return []string{"", "/out"}[i%2] + numbered(i) }, false},
		"half blank":              {limit * 3 / 2, func(i int) string { return strings.Repeat(numbered(i), i%2) }, false},
	} {
		var list strings.Builder
		list.WriteString("URL\n")
		for i := range c.lines {
			list.WriteString(c.line(i) + "\n")
		}
		got := Exceeds(strings.NewReader(list.String()), Options{}, limit, func(entry string) string {
			if strings.HasPrefix(entry, "/out") {
				return ""
			}
			return entry
		})
		if got != c.want {
			t.Errorf("%s: got %v", name, got)
		}
	}
}

package accesslog

import (
	"regexp"
	"strings"
)

// MatchAgent returns a test for user agents that hold pattern, in any case. The
// pattern is a regular expression if it is a valid one, and otherwise plain text
// in which * stands for anything. The test is not safe for concurrent use.
func MatchAgent(pattern string) func(agent string) bool {
	const maxRemembered = 10_000
	literal := strings.ReplaceAll(regexp.QuoteMeta(strings.ToValidUTF8(pattern, "*")), `\*`, ".*")
	expression, err := regexp.Compile("(?i)" + literal + "|" + pattern)
	if err != nil {
		expression = regexp.MustCompile("(?i)" + literal)
	}
	// A log repeats few agents, and a look-up is far quicker than a match.
	known := map[string]bool{}
	return func(agent string) bool {
		matches, seen := known[agent]
		if !seen {
			if len(known) == maxRemembered {
				clear(known)
			}
			matches = expression.MatchString(agent)
			known[strings.Clone(agent)] = matches
		}
		return matches
	}
}

package configs

import (
	"fmt"
	"regexp"
	"slices"

	"github.com/andybalholm/cascadia"

	"github.com/linksonde/linksonde/internal/input/textfile"
	"github.com/linksonde/linksonde/internal/weburl"
)

// A Rule is one of the user's own: a CSS selector that the pages under a pattern must match, or must not.
type Rule struct {
	Name    string `yaml:"name" json:"name"`
	Pattern string `yaml:"pattern" json:"pattern,omitempty"` // empty for every page
	// Exactly one of Require and Forbid is given.
	Require  string `yaml:"require" json:"require,omitempty"`
	Forbid   string `yaml:"forbid" json:"forbid,omitempty"`
	Severity string `yaml:"severity" json:"severity,omitempty"` // error, warning, notice, or empty if not given
	Remedy   string `yaml:"remedy" json:"remedy,omitempty"`
}

// plainName is what can be written in a flag or a gate without quotes.
var plainName = regexp.MustCompile(`^[a-z][a-z0-9_-]{0,63}$`)

func (s *Settings) checkRules() error {
	for i, r := range s.Rules {
		switch {
		case !plainName.MatchString(r.Name):
			return fmt.Errorf("rule number %d has the name %s; give one of letters, digits and dashes, such as price-missing", i+1, textfile.Quote(r.Name))
		case slices.ContainsFunc(s.Rules[:i], func(earlier Rule) bool { return earlier.Name == r.Name }):
			return fmt.Errorf("two rules are named %s; rename one", r.Name)
		case (r.Require == "") == (r.Forbid == ""):
			return fmt.Errorf("rule %s needs one of require and forbid; give a CSS selector, in quotes if it starts with #", r.Name)
		case !slices.Contains([]string{"", "error", "warning", "notice"}, r.Severity):
			return fmt.Errorf("rule %s has the severity %s; use error, warning or notice", r.Name, textfile.Quote(r.Severity))
		}
		if _, err := cascadia.Compile(r.Require + r.Forbid); err != nil {
			return fmt.Errorf("rule %s: %s is not a CSS selector (%w); write one such as \"main .price\"", r.Name, textfile.Quote(r.Require+r.Forbid), err)
		}
		if r.Pattern == "" {
			continue
		}
		if _, err := weburl.CompilePatterns([]string{r.Pattern}); err != nil {
			return fmt.Errorf("rule %s: pattern %w", r.Name, err)
		}
	}
	return nil
}

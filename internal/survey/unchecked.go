package survey

import "github.com/linksonde/linksonde/internal/judge/rules"

// notChecked names what no answer covers.
func (s *survey) notChecked() []string {
	return rules.NotChecked(func(rule string) bool { return s.tallies.Of(rule) != nil }, s.tallies.Unchecked)
}

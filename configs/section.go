package configs

import (
	"fmt"
	"slices"

	"github.com/linksonde/linksonde/internal/input/textfile"
	"github.com/linksonde/linksonde/internal/weburl"
)

const maxSections = 500

// A Section is a kind of page that the user names, such as "products" for /p/*.
type Section struct {
	Name    string `yaml:"name" json:"name"`
	Pattern string `yaml:"pattern" json:"pattern"`
}

func (s *Settings) checkSections() error {
	if len(s.Sections) > maxSections {
		return fmt.Errorf("there are %d sections, and the limit is %d", len(s.Sections), maxSections)
	}
	for i, section := range s.Sections {
		if section.Name == "" || section.Pattern == "" {
			return fmt.Errorf("section number %d needs a name and a pattern, such as products and /p/*", i+1)
		}
		if slices.ContainsFunc(s.Sections[:i], func(earlier Section) bool { return earlier.Pattern == section.Pattern }) {
			return fmt.Errorf("two sections have the pattern %s; drop one", textfile.Quote(section.Pattern))
		}
		if _, err := weburl.CompilePatterns([]string{section.Pattern}); err != nil {
			return fmt.Errorf("section %s: %w", textfile.Quote(section.Name), err)
		}
	}
	return nil
}

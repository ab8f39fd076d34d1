package configs

import (
	"fmt"

	"github.com/linksonde/linksonde/internal/input/textfile"
)

// A Platform describes the software behind a site.
type Platform struct {
	Name string `yaml:"name" json:"name"`
}

func (s *Settings) checkPlatforms() error {
	for i, p := range s.Platforms {
		if !plainName.MatchString(p.Name) {
			return fmt.Errorf("platform number %d has the name %s; give one of letters, digits and dashes", i+1, textfile.Quote(p.Name))
		}
	}
	return nil
}

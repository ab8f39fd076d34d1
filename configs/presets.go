package configs

import (
	"embed"
	"fmt"
	"slices"
	"strings"

	"github.com/linksonde/linksonde/internal/input/textfile"
)

//go:embed presets/*.yaml
var presetFiles embed.FS

// Presets returns the names of the presets.
func Presets() []string { return []string{"polite", "local", "ci"} }

// ApplyPreset changes the settings that the named preset gives.
func (s *Settings) ApplyPreset(name string) error {
	if !slices.Contains(Presets(), name) {
		return fmt.Errorf("preset %s is not known; use one of %s", textfile.Quote(name), strings.Join(Presets(), ", "))
	}
	text, err := presetFiles.ReadFile("presets/" + name + ".yaml")
	if err != nil {
		return err
	}
	return s.apply(string(text), "")
}

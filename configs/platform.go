package configs

import (
	"cmp"
	"embed"
	"fmt"
	"io/fs"
	"slices"
	"strings"
	"sync"

	"go.yaml.in/yaml/v3"

	"github.com/linksonde/linksonde/internal/input/textfile"
	"github.com/linksonde/linksonde/internal/weburl"
)

// A Platform describes the software behind a site. Its URL patterns are those
// of --exclude, and also take {a,b} for either word and a leading ! for an
// exception to the patterns before it.
type Platform struct {
	Name string `yaml:"name" json:"name"`
	// Title is the name as it is shown. It defaults to Name.
	Title string `yaml:"title" json:"title,omitempty"`

	// These are signs, and any one of them on the start page shows the platform. A platform
	// with no signs always applies. Generators match a generator tag. Headers match a header,
	// as "name" or "name: value". Both ignore case, and take * as a wildcard. Paths are
	// patterns for what the page loads from its own site.
	Generators []string `yaml:"generator" json:"generator,omitempty"`
	Headers    []string `yaml:"header" json:"header,omitempty"`
	Paths      []string `yaml:"path" json:"path,omitempty"`

	// Machinery are the URLs that are not content, and so are out of scope.
	Machinery []string `yaml:"machinery" json:"machinery,omitempty"`
	// Content are URLs that are in scope anywhere on the start's origin.
	Content []string `yaml:"content" json:"content,omitempty"`
	// Broken are URLs on that origin that stand for a missing page, whatever they answer.
	Broken []string `yaml:"broken" json:"broken,omitempty"`
	// DropParams name the query parameters that make no new page.
	DropParams []string `yaml:"drop-param" json:"drop-param,omitempty"`
	// Standalone are the files of a build directory that need no link.
	Standalone []string `yaml:"standalone" json:"standalone,omitempty"`
	// Wiki is set if red links lead to missing pages that may answer 200, and generated lists must not hide orphans.
	Wiki bool `yaml:"wiki" json:"wiki,omitempty"`
}

//go:embed platforms/*.yaml spellings.yaml
var dataFiles embed.FS

// decodeData panics on a fault, which is a mistake in the program.
func decodeData[T any](name string) (value T) {
	file, err := dataFiles.Open(name)
	if err == nil {
		decoder := yaml.NewDecoder(file)
		decoder.KnownFields(true)
		err = decoder.Decode(&value)
	}
	if err != nil {
		panic("configs: " + name + ": " + err.Error())
	}
	return value
}

var builtinPlatforms = sync.OnceValue(func() (platforms []Platform) {
	names, _ := fs.Glob(dataFiles, "platforms/*.yaml") // the pattern is well formed
	for _, name := range names {
		platforms = append(platforms, decodeData[Platform](name))
	}
	return platforms
})

// BuiltinPlatforms returns the platforms that linksonde knows, sorted by name.
func BuiltinPlatforms() []Platform { return slices.Clone(builtinPlatforms()) }

// HasSigns reports whether p says how to recognise it.
//
// Deprecated: It serves linksonde's own packages. It keeps working, but a program should not need it.
func (p Platform) HasSigns() bool { return len(p.Generators)+len(p.Headers)+len(p.Paths) > 0 }

// knownPlatforms are the user's own, and the built-in ones that they do not replace.
func (s *Settings) knownPlatforms() []Platform {
	return append(slices.Clone(s.Platforms), slices.DeleteFunc(BuiltinPlatforms(), func(p Platform) bool {
		return slices.ContainsFunc(s.Platforms, func(own Platform) bool { return own.Name == p.Name })
	})...)
}

// PossiblePlatforms returns those that the site may run on. If the setting "platform" names one,
// it is returned without its signs, so that it always applies. The others that have signs are then left out.
//
// Deprecated: It serves linksonde's own packages. It keeps working, but a program should not need it.
func (s *Settings) PossiblePlatforms() []Platform {
	chosen := strings.ToLower(s.Platform)
	var possible []Platform
	for _, p := range s.knownPlatforms() {
		if p.Name == chosen {
			p.Generators, p.Headers, p.Paths = nil, nil, nil
		}
		if chosen == "" || chosen != "none" && !p.HasSigns() {
			possible = append(possible, p)
		}
	}
	return possible
}

func (s *Settings) checkPlatforms() error {
	for i, p := range s.Platforms {
		if !plainName.MatchString(p.Name) || p.Name == "none" {
			return fmt.Errorf("platform number %d has the name %s; give one of letters, digits and dashes, other than none", i+1, textfile.Quote(p.Name))
		}
		if err := p.check(); err != nil {
			return fmt.Errorf("platform %s: %w", p.Name, err)
		}
	}
	if chosen := strings.ToLower(s.Platform); chosen != "" && chosen != "none" {
		var names []string
		for _, p := range s.knownPlatforms() {
			names = append(names, p.Name)
		}
		if !slices.Contains(names, chosen) {
			return fmt.Errorf("platform %s is not known; use none or one of %s, or describe it under platforms in the config file",
				textfile.Quote(s.Platform), strings.Join(names, ", "))
		}
	}
	return nil
}

func (p Platform) check() (err error) {
	for _, patterns := range [][]string{p.Paths, p.Machinery, p.Content, p.Broken, p.Standalone} {
		_, fault := weburl.CompileFilter(patterns)
		err = cmp.Or(err, fault)
	}
	for _, name := range p.DropParams {
		if name == "" || strings.ContainsAny(name, "?&=") {
			return fmt.Errorf("drop-param %s is not a parameter's name; write one such as utm_*", textfile.Quote(name))
		}
	}
	return err
}

package configs

import "sync"

// Spellings are what the web's URLs have in common, whatever the platform.
// The file spellings.yaml explains each list.
type Spellings struct {
	Tracking   []string `yaml:"tracking"`
	Sessions   []string `yaml:"sessions"`
	Standalone []string `yaml:"standalone"`
	Menus      []string `yaml:"menus"`
	Vendored   []string `yaml:"vendored"`
	Sitemaps   []string `yaml:"sitemaps"`
}

var builtinSpellings = sync.OnceValue(func() Spellings { return decodeData[Spellings]("spellings.yaml") })

// BuiltinSpellings returns the lists that linksonde knows. They must not be changed.
//
// Deprecated: It serves linksonde's own packages. It keeps working, but a program should not need it.
func BuiltinSpellings() Spellings { return builtinSpellings() }

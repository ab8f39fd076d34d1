// Package configs holds linksonde's settings, and reads them from presets,
// YAML files and flags. A setting has the same name and syntax in all three.
package configs

import (
	"cmp"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/linksonde/linksonde/internal/input/textfile"
)

const maxConcurrency = 1024

// Settings are the choices of one command. Credentials, and what says where to
// find them, are left out of the JSON form, which a cache keeps.
type Settings struct {
	Budget    Budget   `yaml:"budget" json:"budget"`
	Sitemaps  []string `yaml:"sitemap" json:"sitemap"`
	URLs      string   `yaml:"urls" json:"urls"`
	URLColumn string   `yaml:"url-column" json:"url-column"`
	// MoreURLs are the files of the setting "urls" after the first. See [Settings.URLFiles].
	MoreURLs []string `yaml:"-" json:"more-urls,omitempty"`

	Traffic       []string `yaml:"traffic" json:"traffic,omitempty"`
	TrafficColumn string   `yaml:"traffic-column" json:"traffic-column,omitempty"`
	Agent         string   `yaml:"agent" json:"agent,omitempty"`

	Links      string   `yaml:"links" json:"links"`
	Epsilon    float64  `yaml:"epsilon" json:"epsilon"`
	Confidence float64  `yaml:"confidence" json:"confidence"`
	Degree     int      `yaml:"degree" json:"degree"` // zero if not given
	Seed       *uint64  `yaml:"seed" json:"seed"`     // nil if not given
	FailOn     string   `yaml:"fail-on" json:"fail-on"`
	Undecided  string   `yaml:"undecided" json:"undecided"`
	Allow      []string `yaml:"allow" json:"allow"`
	Assume     string   `yaml:"assume" json:"assume"` // empty means none

	// Checks is the setting "check": see [Settings.IsChecked].
	Checks         string    `yaml:"check" json:"check"`
	ExternalBudget Budget    `yaml:"external-budget" json:"external-budget"` // zero in a run that had no such setting
	SkipRules      []string  `yaml:"skip-rule" json:"skip-rule"`
	Rules          []Rule    `yaml:"rules" json:"rules"`                   // has no flag
	Sections       []Section `yaml:"sections" json:"sections,omitempty"`   // has no flag
	MaxDepth       int       `yaml:"max-depth" json:"max-depth,omitempty"` // zero in a run that had no such setting
	Source         string    `yaml:"source" json:"-"`
	Baseline       string    `yaml:"baseline" json:"-"`
	WriteBaseline  string    `yaml:"write-baseline" json:"-"`

	Rate        *float64      `yaml:"rate" json:"rate"` // nil if not given, zero for no limit
	Concurrency int           `yaml:"concurrency" json:"concurrency"`
	Timeout     time.Duration `yaml:"timeout" json:"timeout"`

	Format string `yaml:"format" json:"format"`
	Cache  string `yaml:"cache" json:"cache"`
	Report string `yaml:"report" json:"report"`
	// Keep is how many runs keep their pages after a crawl, or zero for all. A later command never inherits it.
	Keep int `yaml:"keep" json:"-"`

	BaseURL      string   `yaml:"base-url" json:"base-url"`
	Include      []string `yaml:"include" json:"include"`
	Exclude      []string `yaml:"exclude" json:"exclude"`
	Hosts        []string `yaml:"host" json:"host"`
	DropParams   []string `yaml:"drop-param" json:"drop-param"`
	IgnoreRobots bool     `yaml:"ignore-robots" json:"ignore-robots"`
	AsSpelled    bool     `yaml:"as-spelled" json:"as-spelled"`

	Platform  string     `yaml:"platform" json:"platform"`   // a name, "none", or empty to recognise it
	Platforms []Platform `yaml:"platforms" json:"platforms"` // the user's own; has no flag

	UserAgent string   `yaml:"user-agent" json:"user-agent"`
	Headers   []string `yaml:"header" json:"-"`
	BasicAuth string   `yaml:"basic-auth" json:"-"`
	Cookies   string   `yaml:"cookies" json:"-"`
	CACert    string   `yaml:"ca-cert" json:"ca-cert"`
	Insecure  bool     `yaml:"insecure" json:"insecure"`

	Render      bool     `yaml:"render" json:"render"`
	Browser     string   `yaml:"browser" json:"browser"`
	RenderHosts []string `yaml:"render-host" json:"render-host"`

	NATS      string `yaml:"nats" json:"-"`
	NATSCreds string `yaml:"nats-creds" json:"-"`
	NATSCA    string `yaml:"nats-ca" json:"-"`
	NATSCert  string `yaml:"nats-cert" json:"-"`
	NATSKey   string `yaml:"nats-key" json:"-"`
}

// Defaults returns the settings before any preset, file or flag. The budget
// and the rate are not given, as their defaults depend on what is crawled.
func Defaults() Settings {
	return Settings{
		Links: "all", Epsilon: 0.05, Confidence: 0.95, Undecided: "exit",
		Concurrency: 16, Timeout: 30 * time.Second, Format: "text",
		Assume: "none", Checks: "assets,fragments", ExternalBudget: 1000, MaxDepth: 5,
	}
}

// field returns the setting with the given name, if there is one.
func (s *Settings) field(name string) (reflect.Value, bool) {
	for f, v := range reflect.ValueOf(s).Elem().Fields() {
		if f.Tag.Get("yaml") == name && name != "-" {
			return v, true
		}
	}
	return reflect.Value{}, false
}

// Overlay copies from from each setting whose name changed reports true for,
// such as those whose flag was given. A list replaces a list.
//
// Deprecated: It serves linksonde's own packages. It keeps working, but a program should not need it.
func (s *Settings) Overlay(from *Settings, changed func(name string) bool) {
	for f, v := range reflect.ValueOf(from).Elem().Fields() {
		name := f.Tag.Get("yaml")
		if f.Name == "MoreURLs" {
			name = "urls"
		}
		if changed(name) {
			reflect.ValueOf(s).Elem().FieldByIndex(f.Index).Set(v)
		}
	}
}

// URLFiles returns all the files of the setting "urls": URLs, and then MoreURLs.
func (s *Settings) URLFiles() []string {
	return slices.DeleteFunc(append([]string{s.URLs}, s.MoreURLs...), func(name string) bool { return name == "" })
}

func (s *Settings) setURLFiles(names []string) {
	s.URLs, s.MoreURLs = "", nil
	if len(names) > 0 {
		s.URLs = names[0]
	}
	if len(names) > 1 {
		s.MoreURLs = names[1:]
	}
}

// Check reports the first setting that is out of range. It leaves Links,
// FailOn, patterns, URLs and files to the packages that use them. An explicit
// budget or degree of 0 never gets here: it is refused where it is parsed.
func (s *Settings) Check() error {
	switch {
	case s.Budget < 0:
		return fmt.Errorf("budget %d is out of range; %w", s.Budget, errBudget)
	case !isShare(s.Epsilon):
		return shareError("epsilon", s.Epsilon, 0.05)
	case !isShare(s.Confidence):
		return shareError("confidence", s.Confidence, 0.95)
	case s.Degree < 0:
		return fmt.Errorf("degree %d is out of range; %w", s.Degree, errDegree)
	case s.Keep < 0:
		return fmt.Errorf("keep %d is out of range; %w", s.Keep, errKeep)
	case s.Undecided != "exit" && s.Undecided != "pass":
		return fmt.Errorf("undecided %s is not known; use exit or pass", textfile.Quote(s.Undecided))
	case s.Rate != nil && (*s.Rate < 0 || math.IsNaN(*s.Rate) || math.IsInf(*s.Rate, 0)):
		return fmt.Errorf("rate %v is out of range; give requests a second, such as 5, or 0 for no limit", *s.Rate)
	case s.Concurrency < 1 || s.Concurrency > maxConcurrency:
		return fmt.Errorf("concurrency %d is out of range; give a number from 1 to %d", s.Concurrency, maxConcurrency)
	case s.Timeout <= 0:
		return fmt.Errorf("timeout %v is out of range; give a time above zero, such as 30s", s.Timeout)
	case !slices.Contains([]string{"text", "json", "github", "junit"}, s.Format):
		return fmt.Errorf("format %s is not known; use text, json, github or junit", textfile.Quote(s.Format))
	case !slices.Contains([]string{"", "none", "pagers"}, s.Assume):
		return fmt.Errorf("assume %s is not known; use none or pagers", textfile.Quote(s.Assume))
	case readsStdinTwice(slices.Concat(s.URLFiles(), s.Traffic)):
		return errStdinTwice
	case s.ExternalBudget < 0:
		return fmt.Errorf("external-budget %d is out of range; %w", s.ExternalBudget, errBudget)
	}
	return cmp.Or(s.checkKinds(), s.checkRules(), s.checkSections(), s.checkPlatforms(), s.checkCredentials())
}

// IsChecked reports whether a kind of reference is to be checked: "assets", "fragments" or "external".
func (s *Settings) IsChecked(kind string) bool { return slices.Contains(s.kinds(), kind) }

func (s *Settings) kinds() []string {
	return strings.FieldsFunc(strings.ToLower(s.Checks), func(r rune) bool { return r == ',' || unicode.IsSpace(r) })
}

func (s *Settings) checkKinds() error {
	kinds := s.kinds()
	for _, kind := range kinds {
		switch {
		case kind == "none" && len(kinds) > 1:
			return fmt.Errorf("check %s has none beside other kinds; keep one or the other", textfile.Quote(s.Checks))
		case !slices.Contains([]string{"assets", "fragments", "external", "none"}, kind):
			return fmt.Errorf("check %s is not known; use any of assets, fragments and external, parted by commas, or none", textfile.Quote(kind))
		}
	}
	return nil
}

func readsStdinTwice(files []string) bool {
	first := slices.Index(files, "-")
	return first >= 0 && slices.Contains(files[first+1:], "-")
}

func isShare(x float64) bool { return x > 0 && x < 1 }

func shareError(name string, x, example float64) error {
	if x > 1 && x < 100 {
		example = x / 100 // surely a percentage
	}
	return fmt.Errorf("%s %v is out of range; give a share above 0 and below 1, such as %.6g", name, x, example)
}

// checkCredentials never shows a value.
func (s *Settings) checkCredentials() error {
	for i, header := range s.Headers {
		if name, _, ok := strings.Cut(header, ":"); !ok || strings.TrimSpace(name) == "" {
			return fmt.Errorf("header number %d has no name before a colon; write it as 'Name: value'", i+1)
		}
	}
	switch {
	case s.BasicAuth != "" && !strings.Contains(s.BasicAuth, ":"):
		return errBasicAuth
	case (s.NATSCert == "") != (s.NATSKey == ""):
		return errNATSPair
	}
	return nil
}

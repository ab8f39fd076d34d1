package crawl

import (
	"encoding/json"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/linksonde/linksonde/configs"
	"github.com/linksonde/linksonde/crawl/internal/markup"
	"github.com/linksonde/linksonde/crawl/internal/robots"
	"github.com/linksonde/linksonde/internal/weburl"
)

// A Placement is where a URL stands to a Scope.
type Placement uint8

// The placements.
const (
	Inside Placement = iota
	Outside
	// Blocked would be Inside but for robots.txt.
	Blocked
)

// A Scope says which URLs are vertices. It comes from [Crawler.Locate],
// survives encoding/json, holds no credentials, needs no network and is safe
// for concurrent use. Its fields must not be changed. With
// Options.MergeSpellings, [Crawler.List] completes it: store it after that.
type Scope struct {
	// Start is the start URL and its redirect targets, which are always Inside.
	Start []string
	// Root is the origin and directory, such as "https://example.com/docs/".
	Root string

	stored scopeRules

	once               sync.Once
	include, exclude   weburl.Patterns
	dropped            []weburl.Glob
	tracking, sessions []weburl.Glob
	platforms          []platformFilters
	rules              map[string]robots.File
	// menus holds the pages that each of a directory's scripts puts in a menu, by the script's URL.
	menus sync.Map
}

// scopeRules are the rest of what a Scope keeps.
type scopeRules struct {
	// Origins are those of Options.Hosts.
	Origins    []string `json:"origins,omitempty"`
	Include    []string `json:"include,omitempty"`
	Exclude    []string `json:"exclude,omitempty"`
	DropParams []string `json:"dropParams,omitempty"`
	// Robots holds the robots.txt of each origin that has one.
	Robots       map[string][]byte `json:"robots,omitempty"`
	RobotsRead   time.Time         `json:"robotsRead,omitzero"`
	IgnoreRobots bool              `json:"ignoreRobots,omitempty"`
	Guard        Guard             `json:"guard,omitempty"`
	// RobotsUnread is set if some robots.txt could not be read, and was ignored.
	RobotsUnread bool `json:"robotsUnread,omitempty"`
	// Sitemaps is what the sitemaps said besides their URLs.
	Sitemaps sitemapFacts `json:"sitemaps,omitzero"`

	Spellings spellings          `json:"spellings,omitzero"`
	Platforms []configs.Platform `json:"platforms,omitempty"`
	Logouts   logouts            `json:"logouts,omitzero"`
	Mount     mounting           `json:"mount,omitzero"`
	// IncludedMenus are the snippets of a directory that scripts put into its pages.
	IncludedMenus []string `json:"includedMenus,omitempty"`

	Guesses []Guess `json:"guesses,omitempty"`
}

type scopeJSON struct {
	Start []string `json:"start"`
	Root  string   `json:"root"`
	scopeRules
}

// MarshalJSON writes all that [Crawler.Resume] needs.
func (s *Scope) MarshalJSON() ([]byte, error) {
	return json.Marshal(scopeJSON{s.Start, s.Root, s.stored})
}

// UnmarshalJSON reads what MarshalJSON writes, into a Scope that is not in use.
func (s *Scope) UnmarshalJSON(data []byte) error {
	var read scopeJSON
	if err := json.Unmarshal(data, &read); err != nil {
		return err
	}
	*s = Scope{Start: read.Start, Root: read.Root, stored: read.scopeRules}
	return nil
}

func (s *Scope) compile() {
	// New has checked the patterns.
	s.include, _ = weburl.CompilePatterns(s.stored.Include)
	s.exclude, _ = weburl.CompilePatterns(s.stored.Exclude)
	s.dropped = globsOf(s.stored.DropParams)
	s.tracking, s.sessions = globsOf(s.stored.Spellings.Tracking), globsOf(s.stored.Spellings.Sessions)
	s.compilePlatforms()
	s.rules = make(map[string]robots.File, len(s.stored.Robots))
	for origin, text := range s.stored.Robots {
		s.rules[origin] = robots.Parse(text, markup.Token)
	}
}

// Place returns where a vertex URL stands.
func (s *Scope) Place(url string) Placement {
	s.once.Do(s.compile)
	if slices.Contains(s.Start, url) {
		return Inside
	}
	if !strings.HasPrefix(url, s.Root) && !slices.Contains(s.stored.Origins, weburl.Origin(url)) && !strings.HasPrefix(s.Key(url), s.Key(s.Root)) && !s.isBesideRoot(url) {
		return Outside
	}
	switch {
	case len(s.include) > 0 && !s.Matches(url, s.include.Match), len(s.exclude) > 0 && s.Matches(url, s.exclude.Match), s.logsOut(url):
		return Outside
	case s.isKnownBroken(url):
		return Inside // it is not asked for, so robots.txt has no say
	case s.isMachinery(s.Key(url)):
		return Outside
	case !s.allows(url):
		return Blocked
	}
	return Inside
}

func (s *Scope) allows(url string) bool {
	return s.stored.IgnoreRobots || len(s.stored.Robots) == 0 || s.robots(weburl.Origin(url)).Allows(weburl.Target(url))
}

// mayAsk also holds for all of a directory, whose robots.txt only says which pages count.
func (s *Scope) mayAsk(url string) bool { return s.stored.Mount.At != "" || s.allows(url) }

func (s *Scope) robots(origin string) robots.File {
	s.once.Do(s.compile)
	return s.rules[origin]
}

// copy returns a Scope with the same rules, which may be changed until it is first used.
func (s *Scope) copy() *Scope {
	stored := s.stored
	stored.Spellings.Aliases, stored.Guesses = slices.Clone(stored.Spellings.Aliases), slices.Clone(stored.Guesses)
	return &Scope{Start: s.Start, Root: s.Root, stored: stored}
}

// rootOf returns the Root for a start and its redirect targets. They may
// change the origin or add a final slash. If they leave the directory, it
// widens to hold both ends.
func rootOf(hops []string) string {
	first, last := hops[0], hops[len(hops)-1]
	dir := weburl.Dir(first)
	slashed := weburl.Path(first) + "/"
	if slices.ContainsFunc(hops, func(hop string) bool { return weburl.Path(hop) == slashed }) {
		dir = slashed
	}
	for !strings.HasPrefix(weburl.Path(last), dir) {
		dir = dir[:strings.LastIndexByte(dir[:len(dir)-1], '/')+1]
	}
	return weburl.Origin(last) + dir
}

func (s *Scope) excludes(url string) bool {
	s.once.Do(s.compile)
	return s.exclude.Match(url)
}

package crawl

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/linksonde/linksonde/internal/weburl"
)

// asSpelled ends the line of each guess that the flag turns off.
const asSpelled = " (--as-spelled turns this off)."

// spellings are the rules by which a Scope takes several URLs for one page.
// The zero spellings take each as it is spelled.
type spellings struct {
	// Escapes is set if an escape in a path equals its character.
	Escapes bool `json:"escapes,omitempty"`
	// Tracking and Sessions name parameters, in lower case. A session's may also follow a semicolon.
	Tracking []string `json:"tracking,omitempty"`
	Sessions []string `json:"sessions,omitempty"`
	Aliases  []alias  `json:"aliases,omitempty"`
}

// AsSpelled reports whether the scope was made without Options.MergeSpellings.
func (s *Scope) AsSpelled() bool { return !s.stored.Spellings.Escapes }

// An alias reads the URLs under one address as those under another. Both end in a slash.
type alias struct {
	From string `json:"from"`
	To   string `json:"to"`
	// Twin is set if From is the same server, and unset if it is one that must not be asked.
	Twin bool `json:"twin,omitempty"`
}

// rest returns what follows From in url, if the alias covers it.
func (a alias) rest(url string) (string, bool) {
	rest, ok := strings.CutPrefix(url, a.From[:len(a.From)-1])
	if !ok || rest != "" && rest[0] != '/' && rest[0] != '?' {
		return "", false
	}
	return strings.TrimPrefix(rest, "/"), true
}

func (s *Scope) aliasOf(url string) (a alias, rest string, ok bool) {
	for _, a := range s.stored.Spellings.Aliases {
		if rest, ok := a.rest(url); ok {
			return a, rest, true
		}
	}
	return alias{}, "", false
}

func (s *Scope) withoutAlias(url string) string {
	if a, rest, ok := s.aliasOf(url); ok {
		return a.To + rest
	}
	return url
}

// isPublished reports whether url is on the site that the crawl's is a copy of.
func (s *Scope) isPublished(url string) bool {
	a, _, ok := s.aliasOf(url)
	return ok && !a.Twin && weburl.Origin(a.From) != weburl.Origin(a.To)
}

// Vertex returns the URL that is asked for in place of one in normal form: it
// is at the site's own address, and has none of the parameters that are dropped.
func (s *Scope) Vertex(url string) string {
	if len(url) > weburl.MaxLength {
		return url
	}
	return s.withoutParams(s.withoutAlias(url), nil)
}

// withoutParams tells guessed, unless it is nil, of each parameter that the spellings drop.
func (s *Scope) withoutParams(url string, guessed func(kind, name string)) string {
	if strings.IndexByte(url, '?') < 0 && strings.IndexByte(url, ';') < 0 {
		return url
	}
	s.once.Do(s.compile)
	drops := func(param, kind string, names []weburl.Glob) bool {
		name, _, _ := strings.Cut(param, "=")
		found := matchesAny(names, strings.ToLower(name))
		if found && guessed != nil {
			guessed(kind, name)
		}
		return found
	}
	path, query, hasQuery := strings.Cut(url, "?")
	if i := strings.LastIndexByte(path, ';'); i > strings.LastIndexByte(path, '/') && strings.Contains(path[i:], "=") && drops(path[i+1:], "Session ids", s.sessions) {
		path = path[:i]
	}
	if !hasQuery {
		return path
	}
	kept := slices.DeleteFunc(strings.Split(query, "&"), func(param string) bool {
		name, _, _ := strings.Cut(param, "=")
		return matchesAny(s.dropped, name) || drops(param, "Tracking parameters", s.tracking) || drops(param, "Session ids", s.sessions)
	})
	if len(kept) == 0 {
		return path
	}
	return path + "?" + strings.Join(kept, "&")
}

func matchesAny(globs []weburl.Glob, text string) bool {
	return slices.ContainsFunc(globs, func(g weburl.Glob) bool { return g.Match(text) })
}

func globsOf(names []string) []weburl.Glob {
	globs := make([]weburl.Glob, len(names))
	for i, name := range names {
		globs[i] = weburl.NewGlob(weburl.Escape(name))
	}
	return globs
}

// Key returns text that is equal for the spellings of one vertex URL, such as
// /a%3Db and /a=b. Ask for a spelling that the site gave, and never for the key.
func (s *Scope) Key(url string) string {
	if !s.stored.Spellings.Escapes || strings.IndexByte(url, '%') < 0 {
		return url
	}
	// These are the characters that a path may hold raw or escaped, less those that give a URL its structure.
	const optional = "!$&'()*+,:;=@[]^|"
	var key []byte
	copied := 0
	for i := 0; i+2 < len(url) && url[i] != '?'; i++ {
		if url[i] != '%' {
			continue
		}
		if c, err := strconv.ParseUint(url[i+1:i+3], 16, 8); err == nil && strings.IndexByte(optional, byte(c)) >= 0 {
			key, copied = append(append(key, url[copied:i]...), byte(c)), i+3
		}
	}
	if key == nil {
		return url
	}
	return string(key) + url[copied:]
}

// isSpellingOf reports whether url names the page of a vertex.
func (s *Scope) isSpellingOf(url, vertex string) bool { return s.Key(s.Vertex(url)) == s.Key(vertex) }

// A Guess is something that was decided for the user.
type Guess struct {
	// Kind is the same for guesses that one line stands for.
	Kind string `json:"kind"`
	// Line says what was decided, and names the flag that turns it off.
	Line string `json:"line"`
}

// Guesses returns what was decided for the whole site.
func (s *Scope) Guesses() []Guess { return slices.Clone(s.stored.Guesses) }

// GuessesAbout returns the guesses, other than those for the whole site, by which
// url is read as vertex, or left out.
//
// Deprecated: It serves linksonde's own packages. It keeps working, but a program should not need it.
func (s *Scope) GuessesAbout(url, vertex string) (guesses []Guess) {
	if a, _, ok := s.aliasOf(url); ok && a.Twin {
		guesses = append(guesses, Guess{a.From, fmt.Sprintf("URLs on %s are read as those on %s%s", weburl.Origin(a.From), weburl.Origin(a.To), asSpelled)})
	}
	bare := s.withoutParams(s.withoutAlias(url), func(kind, name string) {
		guesses = append(guesses, Guess{kind, fmt.Sprintf("%s, such as %.40s, are dropped from URLs%s", kind, name, asSpelled)})
	})
	if bare != vertex && s.Key(bare) == s.Key(vertex) {
		guesses = append(guesses, Guess{"escapes", fmt.Sprintf("URLs that differ only in escapes, such as %.100s and %.100s, are one page%s", weburl.Target(vertex), weburl.Target(bare), asSpelled)})
	}
	return append(guesses, s.guessesAboutMachinery(bare)...)
}

// guess records the first guess of each kind.
func (s *Scope) guess(kind, format string, args ...any) {
	if !slices.ContainsFunc(s.stored.Guesses, func(g Guess) bool { return g.Kind == kind }) {
		s.stored.Guesses = append(s.stored.Guesses, Guess{kind, fmt.Sprintf(format, args...)})
	}
}

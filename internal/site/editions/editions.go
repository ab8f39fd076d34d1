// Package editions recognises the trees in which a site publishes the same pages
// several times, for versions or for languages.
package editions

import "strings"

// An Edition is one such tree. Runs store it as JSON.
type Edition struct {
	// Dir is the URL of the tree's directory, and Family that of the directory which holds
	// it and the other editions. They are equal for a tree that has the others inside it.
	Dir    string `json:"dir"`
	Family string `json:"family"`
	// Index is the URL of its listed start page, if it has one.
	Index string `json:"index,omitempty"`
	// Current is set for one edition of each family: the one that the start leads to, or else the newest.
	Current bool `json:"current,omitempty"`
	// Language is set if it is named for a language. It is then a translation, and not out of date.
	Language bool `json:"language,omitempty"`
	// InPicker is set if a list of versions, or a picker on the start page, names it.
	InPicker bool `json:"in-picker,omitempty"`
}

// Name is the name of the edition's directory, or nothing if that is its family's.
func (e *Edition) Name() string { return strings.TrimSuffix(e.Dir[len(e.Family):], "/") }

// IsIndex reports whether url is a spelling of the edition's start page.
func (e *Edition) IsIndex(url string) bool {
	rest, ok := strings.CutPrefix(url, e.Dir)
	return ok && isIndex(rest) || url == e.Index
}

func isIndex(path string) bool { return path == "" || path == "index.html" || path == "index.htm" }

// A Set holds the editions of a site. The zero Set has none.
type Set struct {
	all []*Edition
	// byDir prefers, of two editions with one directory, that of the inner family.
	byDir    map[string]*Edition
	outer    map[string]*Edition // those that byDir does not prefer
	families map[string][]*Edition
	longest  int
}

// NewSet returns the set of some editions from [Find].
func NewSet(found []Edition) Set {
	s := Set{byDir: map[string]*Edition{}, outer: map[string]*Edition{}, families: map[string][]*Edition{}}
	for i := range found {
		e := &found[i]
		s.all, s.families[e.Family], s.longest = append(s.all, e), append(s.families[e.Family], e), max(s.longest, len(e.Dir))
		if e.Dir != e.Family {
			s.outer[e.Dir] = e
		}
		if s.byDir[e.Dir] == nil || e.Dir == e.Family {
			s.byDir[e.Dir] = e
		}
	}
	return s
}

// All returns the editions, family by family.
func (s Set) All() []*Edition { return s.all }

// Siblings returns the editions of a family, e among them.
func (s Set) Siblings(e *Edition) []*Edition { return s.families[e.Family] }

// Of returns the edition that a URL is in, and its path within that. The edition is nil if
// there is none. Where editions nest, as in /fr/v2/, it is the innermost.
func (s Set) Of(url string) (e *Edition, path string) {
	if len(s.all) == 0 {
		return nil, ""
	}
	if e := s.outer[url+"/"]; e != nil {
		return e, ""
	}
	for dir := url[:min(len(url), s.longest)]; ; dir = dir[:len(dir)-1] {
		dir = dir[:strings.LastIndexByte(dir, '/')+1]
		if dir == "" {
			return nil, ""
		}
		if e := s.byDir[dir]; e != nil {
			return e, url[len(dir):]
		}
	}
}

// Around returns the edition that holds the family of e, or nil.
func (s Set) Around(e *Edition) *Edition {
	if outer := s.outer[e.Family]; outer != nil {
		return outer
	}
	above := e.Family[:strings.LastIndexByte(e.Family[:len(e.Family)-1], '/')+1]
	outer, _ := s.Of(above)
	return outer
}

// Current returns the current edition of the family of e.
func (s Set) Current(e *Edition) *Edition {
	for _, sibling := range s.Siblings(e) {
		if sibling.Current {
			return sibling
		}
	}
	return e
}

// InCurrent returns the URL that stands for url in the current edition, which may
// lack that page. It is equal for a page in all editions, and url itself outside them.
func (s Set) InCurrent(url string) string {
	e, _ := s.Of(url)
	for ; e != nil; e = s.Around(e) {
		url = s.Current(e).Dir + url[min(len(url), len(e.Dir)):]
	}
	return url
}

// IsOld reports whether a URL is in a version other than the current one. A translation is not old.
func (s Set) IsOld(url string) bool {
	e, _ := s.Of(url)
	for ; e != nil; e = s.Around(e) {
		if !e.Current && !e.Language {
			return true
		}
	}
	return false
}

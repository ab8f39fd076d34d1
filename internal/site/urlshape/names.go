package urlshape

import (
	"maps"
	"slices"
	"strings"

	"github.com/linksonde/linksonde/oracle"
)

const (
	// With more than maxKinds names, sitemaps are split by month or by letter, and not by kind of page.
	maxKinds = 11
	// A sitemap names a section if it lists all but one of its URLs in strays.
	strays = 20
)

// Names are what the site and the user call parts of the list.
type Names struct {
	// Patterns are the user's own sections. The first that matches a URL takes it.
	Patterns []NamedPattern
	// Sitemaps are in the list's order.
	Sitemaps []Stretch
}

// A NamedPattern is a section that the user has defined.
type NamedPattern struct {
	Name, Pattern string
	Match         func(v oracle.Vertex) bool
}

// A Stretch is a run of the list that came from sitemaps of one kind. It ends where the next starts.
type Stretch struct {
	Kind  string `json:"kind"`
	Start int    `json:"start"`
}

// SitemapKind returns the kind of page that a sitemap's name tells: "product" for
// /product-sitemap2.xml. It returns nothing for a name such as /sitemap-3.xml.
func SitemapKind(url string) string {
	_, name, _ := Split(strings.ToLower(url))
	words := strings.FieldsFunc(strings.ReplaceAll(name, "sitemap", " "), func(r rune) bool { return r < 'a' || r > 'z' })
	for _, word := range slices.Backward(words) {
		if len(word) > 2 && !slices.Contains([]string{"xml", "txt", "php", "index", "main", "part"}, word) {
			return word
		}
	}
	return ""
}

func (s *Sections) applyPatterns(list List, patterns []NamedPattern) {
	learnt := len(s.All)
	for _, p := range patterns {
		s.add(p.Pattern, p.Name)
	}
	for v := 0; v < list.Listed() && len(patterns) > 0; v++ {
		i := slices.IndexFunc(patterns, func(p NamedPattern) bool { return p.Match(oracle.Vertex(v)) })
		if i >= 0 {
			s.All[s.of[v]].Rest, s.of[v] = true, uint16(learnt+i)
		}
	}
}

// applySitemaps names a section after the sitemaps that list it. A section that
// several kinds of sitemap share is split, as when posts and pages both lie at /slug/.
func (s *Sections) applySitemaps(stretches []Stretch) {
	kinds := map[string]bool{}
	for _, stretch := range stretches {
		kinds[stretch.Kind] = true
	}
	if len(kinds) < 2 || len(kinds) > maxKinds {
		return
	}
	each := func(visit func(v int, kind string)) {
		end := len(s.of)
		for _, stretch := range slices.Backward(stretches) {
			for ; end > stretch.Start; end-- {
				visit(end-1, stretch.Kind)
			}
		}
	}
	counts, sizes := make([]map[string]int, len(s.All)), make([]int, len(s.All))
	for i := range counts {
		counts[i] = map[string]int{}
	}
	each(func(v int, kind string) { counts[s.of[v]][kind]++; sizes[s.of[v]]++ })

	parts := make([]map[string]*Section, len(counts))
	for i, ofKind := range counts {
		section := s.All[i]
		maps.DeleteFunc(ofKind, func(kind string, count int) bool { return kind == "" || count < minSection || section.Name != "" })
		parts[i] = map[string]*Section{}
		for _, kind := range slices.Sorted(maps.Keys(ofKind)) {
			if len(ofKind) == 1 && (sizes[i]-ofKind[kind])*strays <= sizes[i] {
				section.Name = kind
			} else if len(ofKind) > 1 {
				parts[i][kind] = s.add(section.Pattern+" ("+kind+")", kind)
				parts[i][kind].Rest, section.Rest = section.Rest, true
			}
		}
	}
	each(func(v int, kind string) {
		if part := parts[s.of[v]][kind]; part != nil {
			s.of[v] = uint16(part.ID)
		}
	})
}

// IsOnlyWildcards reports whether a section's pattern, such as /*/*/*, tells a reader nothing.
func IsOnlyWildcards(pattern string) bool {
	pattern, _, _ = strings.Cut(pattern, " (")
	return strings.Trim(pattern, "/*") == ""
}

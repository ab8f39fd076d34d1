package urlshape

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/linksonde/linksonde/oracle"
)

type pathList []string

func (l pathList) Listed() int                 { return len(l) }
func (l pathList) Path(v oracle.Vertex) string { return l[v] }

// expand makes a list of so many paths of each format.
func expand(formats map[string]int) (list pathList) {
	for _, format := range slices.Sorted(maps.Keys(formats)) {
		for i := range formats[format] {
			list = append(list, strings.ReplaceAll(format, "#", fmt.Sprint(i)))
		}
	}
	return list
}

func sizes(s *Sections) map[string]int {
	all := map[string]int{}
	for _, section := range s.All {
		all[section.Pattern] = section.Listed
	}
	return all
}

func TestLearnSections(t *testing.T) {
	for name, c := range map[string]struct{ formats, want map[string]int }{
		"one page":                  {map[string]int{"/": 1}, map[string]int{"/*": 1}},
		"directories":               {map[string]int{"/": 1, "/guide/#": 100, "/p/#": 900, "/few/#": 3}, map[string]int{"/*": 4, "/guide/*": 100, "/p/*": 900}},
		"a base path":               {map[string]int{"/docs/a/#": 50, "/docs/b/#": 50, "/docs/": 1}, map[string]int{"/docs/*": 1, "/docs/a/*": 50, "/docs/b/*": 50}},
		"a directory for each page": {map[string]int{"/p/#/": 500, "/b/#/index.html": 500}, map[string]int{"/p/*": 500, "/b/*": 500}},
		"years share a template": {
			map[string]int{"/blog/2023/#": 200, "/blog/2024/#": 200, "/p/#": 600}, map[string]int{"/blog/*": 400, "/p/*": 600},
		},
		"dates at the top": {map[string]int{"/2016/05/a#/": 200, "/2017/11/b#/": 300, "/about-#/": 5, "/tag/#/": 40}, map[string]int{"/*/*/*": 500, "/*": 5, "/tag/*": 40}},
		"slugs":            {map[string]int{"/p/jade-#": 500, "/p/amber-#": 500, "/": 1}, map[string]int{"/p/*": 1000, "/*": 1}},
		"slugs at the top": {map[string]int{"/how-to-#/": 50, "/why-#/": 50}, map[string]int{"/*": 100}},
		"a flat site":      {map[string]int{"/sql-#.html": 60, "/app-#.html": 30, "/x#.html": 10}, map[string]int{"/sql-*": 60, "/app-*": 30, "/*": 10}},
		"queries":          {map[string]int{"/item.php?id=/#/": 60, "/list.php?id=#": 40}, map[string]int{"/item.php?*": 60, "/list.php?*": 40}},
		"a star in a path": {map[string]int{"/a*/#": 50, "/b/#": 50}, map[string]int{"/*": 50, "/b/*": 50}},
		"another origin": {
			map[string]int{"/#": 50, "https://shop.invalid/#": 50}, map[string]int{"/*": 50, "https://shop.invalid/*": 50},
		},
	} {
		list := expand(c.formats)
		if got := sizes(LearnSections(list, Names{})); !maps.Equal(got, c.want) {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
		if slices.Reverse(list); !maps.Equal(sizes(LearnSections(list, Names{})), c.want) {
			t.Errorf("%s: the list's order changes the sections", name)
		}
	}
}

func TestEachURLIsInTheSectionWithTheLongestPattern(t *testing.T) {
	formats := map[string]int{"/": 1, "/big/#": 500, "/big/part/#": 1000, "/big/part/deep/#": 200}
	for i := range 2 * maxSections {
		formats[fmt.Sprintf("/d%d/#", i)] = minSection
	}
	list := expand(formats)
	s := LearnSections(list, Names{})
	if len(s.All) > maxSections {
		t.Errorf("%d sections", len(s.All))
	}
	for v, path := range list {
		longest := ""
		for _, section := range s.All {
			if strings.HasPrefix(path, strings.TrimSuffix(section.Pattern, "*")) && len(section.Pattern) > len(longest) {
				longest = section.Pattern
			}
		}
		if got := s.Of(oracle.Vertex(v)).Pattern; got != longest {
			t.Fatalf("%s is in %s, want %s", path, got, longest)
		}
	}
}

func TestSitemapsAndTheUserNameSections(t *testing.T) {
	var list pathList
	var names Names
	for _, sitemap := range [][2]string{{"/post-sitemap.xml", "/post-%d/"}, {"/page-sitemap.xml", "/page-%d/"}, {"/sitemap_products_1.xml.gz", "/p/%d"}, {"/sitemap-3.xml", "/help/%d"}} {
		names.Sitemaps = append(names.Sitemaps, Stretch{SitemapKind(sitemap[0]), len(list)})
		for i := range 20 {
			list = append(list, fmt.Sprintf(sitemap[1], i))
		}
	}
	names.Patterns = []NamedPattern{{"first steps", "/help/1*", func(v oracle.Vertex) bool { return strings.HasPrefix(list[v], "/help/1") }}}
	got := map[string]string{}
	for _, s := range LearnSections(list, names).All {
		got[s.Pattern] = fmt.Sprint(s.Name, " ", s.Listed)
	}
	want := map[string]string{"/* (post)": "post 20", "/* (page)": "page 20", "/p/*": "products 20", "/help/*": " 9", "/help/1*": "first steps 11"}
	if !maps.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

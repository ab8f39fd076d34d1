package regression_test

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/linksonde/linksonde/internal/compare/regression"
	"github.com/linksonde/linksonde/internal/survey/surveytest"
)

const noindex = `<meta name="robots" content="noindex">`

// A site has a menu, and three folders that each hang from their index.
type site struct {
	pages  surveytest.Pages
	listed []string
}

func newSite(menu ...string) *site {
	s := &site{pages: surveytest.Pages{}}
	add := func(path, body string) {
		s.pages[path] = surveytest.Page("Page "+path, "<nav>"+surveytest.Links(append(menu, "/")...)+"</nav><p>"+path+"</p>"+body)
		s.listed = append(s.listed, path)
	}
	add("/", "")
	add("/about", "")
	for folder, size := range map[string]int{"/shop/": 200, "/blog/": 20, "/help/": 8} {
		var items []string
		for i := range size {
			items = append(items, fmt.Sprintf("%sitem%d", folder, i))
			add(items[i], "")
		}
		add(folder, surveytest.Links(items...))
	}
	slices.Sort(s.listed)
	return s
}

func usualSite() *site { return newSite("/about", "/shop/", "/blog/", "/help/") }

// edit changes the pages whose paths start with a prefix.
func (s *site) edit(prefix string, change func(html string) string) {
	for path := range maps.Clone(s.pages) {
		if strings.HasPrefix(path, prefix) {
			s.pages[path] = change(s.pages[path])
		}
	}
}

func (s *site) delist(prefix string) {
	s.listed = slices.DeleteFunc(s.listed, func(path string) bool { return strings.HasPrefix(path, prefix) })
}

func replace(old, with string) func(string) string {
	return func(html string) string { return strings.ReplaceAll(html, old, with) }
}

func answer(text string) func(string) string { return func(string) string { return text } }

func TestCompare(t *testing.T) {
	hide := replace("<title>", noindex+"<title>")
	withSidebar := func(s *site) {
		s.edit("/", replace("</nav>", "</nav><aside>"+surveytest.Links("/blog/item7")+"</aside>"))
		s.pages["/"] += surveytest.Links("/blog/item7")
	}
	for name, test := range map[string]struct {
		before, change func(*site)
		// regressions has "kind: words" for each that is wanted, and changes the words of some other changes.
		regressions, changes []string
		down                 bool
	}{
		"nothing": {},
		"a section turns noindex": {
			change:      func(s *site) { s.edit("/blog/item", hide) },
			regressions: []string{"section: The pages under /blog/* now tell search engines not to index them: 20 of 21"},
		},
		"a few pages turn noindex": {change: func(s *site) { s.edit("/shop/item19", hide) }},
		"a section was mostly noindex already": {
			before: func(s *site) { s.edit("/blog/item1", hide); s.edit("/blog/item2", hide) },
			change: func(s *site) { s.edit("/blog/item", hide) },
		},
		"a noindex section comes back from an error": {
			before: func(s *site) { s.edit("/blog/item", answer("404")) },
			change: func(s *site) { s.edit("/blog/item", hide) },
		},
		"a section answers 404": {
			change:      func(s *site) { s.edit("/help/item", answer("404")) },
			regressions: []string{"section: The pages under /help/* now answer with the error 404"},
			changes:     []string{"The status of 8 pages changed"},
		},
		"home and a menu page turn noindex": {
			change:      func(s *site) { s.edit("/about", hide); s.pages["/"] = hide(s.pages["/"]) },
			regressions: []string{"key-page: The home page and the menu's page /about now tell search engines"},
		},
		"a menu page is retired": {
			change: func(s *site) {
				*s = *newSite("/shop/", "/blog/", "/help/")
				delete(s.pages, "/about")
				s.delist("/about")
			},
			changes: []string{"lost 1 URL: /about.", "The menu lost /about."},
		},
		"a post in the sidebar is no part of the menu": {
			before: withSidebar,
			change: func(s *site) { withSidebar(s); s.edit("/blog/item7", hide) },
		},
		"the list loses a small section": {
			change:      func(s *site) { s.delist("/help/") },
			regressions: []string{"list: lost 9 of its 233 URLs: all 9 under /help/*"},
		},
		"the list loses under 5%": {change: func(s *site) { s.delist("/shop/item19") }, changes: []string{"lost 11 URLs: 11 under /shop/*"}},
		"the list loses over 5%": {
			change:      func(s *site) { s.delist("/shop/item19"); s.delist("/blog/item5") },
			regressions: []string{"list: lost 12 of its 233 URLs"},
		},
		"the menu loses a link": {
			change:      func(s *site) { *s = *newSite("/about", "/shop/", "/blog/") },
			regressions: []string{"way-in: The menu lost /help/, the only known way to 9 pages."},
		},
		"a link moves out of the menu": {
			change: func(s *site) {
				*s = *newSite("/about", "/shop/", "/blog/")
				s.pages["/about"] += surveytest.Links("/help/")
			},
			changes: []string{"The menu lost /help/."},
		},
		"an index gets a new address": {
			change: func(s *site) {
				s.edit("/", replace(`"/help/"`, `"/support/"`))
				s.pages["/support/"], s.pages["/help/"] = s.pages["/help/"], "301 /support/"
			},
			changes: []string{"The menu gained /support/.", "from 200 to a redirect to /support/"},
		},
		"an index answers 404": {
			change:      func(s *site) { s.pages["/blog/"] = "404" },
			regressions: []string{"key-page: /blog/ now answers with the error 404", "way-in: It was the only known way to 20 pages."},
		},
		"Googlebot is shut out": {
			change:      func(s *site) { s.pages["/robots.txt"] = "User-agent: Googlebot\nDisallow: /shop/\n" },
			regressions: []string{"robots: shuts Googlebot and Applebot out of 201 listed pages"},
		},
		"every crawler is shut out": {
			change:      func(s *site) { s.pages["/robots.txt"] = "User-agent: *\nDisallow: /blog/\n" },
			regressions: []string{"robots: out of 21 listed pages"},
		},
		"a crawler for training is shut out": {
			change:  func(s *site) { s.pages["/robots.txt"] = "User-agent: GPTBot\nDisallow: /\n" },
			changes: []string{"shuts GPTBot out of 233 listed pages"},
		},
		"a title changes": {
			change:  func(s *site) { s.edit("/about", replace("<title>Page", "<title>Us")) },
			changes: []string{`The title of /about went from "Page /about" to "Us /about".`},
		},
		"a notice stands in for every page": {change: func(s *site) { s.edit("/", answer("<title>Back soon</title>")) }, down: true},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			old, now := usualSite(), usualSite()
			if test.before != nil {
				test.before(old)
			}
			if test.change != nil {
				test.change(now)
			}
			regressions, earlier := regression.Compare(old.pages.Survey(t, old.listed...), now.pages.Survey(t, now.listed...))
			if len(regressions) != len(test.regressions) || (earlier.Down != "") != test.down || earlier.Doubt != "" {
				t.Fatalf("got %q, down %q, doubt %q", regressions, earlier.Down, earlier.Doubt)
			}
			for i, want := range test.regressions {
				if kind, words, _ := strings.Cut(want, ": "); regressions[i].Kind != kind || !strings.Contains(regressions[i].Says, words) {
					t.Errorf("got %q, want %q", regressions[i], want)
				}
			}
			var changes string
			for _, c := range earlier.Changes {
				changes += c.Says + "\n"
			}
			for _, want := range test.changes {
				if !strings.Contains(changes, want) {
					t.Errorf("%q is missing from:\n%s", want, changes)
				}
			}
			if test.change == nil && changes != "" {
				t.Errorf("nothing changed, but:\n%s", changes)
			}
		})
	}
}

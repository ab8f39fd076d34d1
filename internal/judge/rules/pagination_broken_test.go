package rules_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/linksonde/linksonde/internal/survey/surveytest"
)

// pager returns a site with a list of six pages, in which some "next" links are changed.
func pager(path func(n int) string, changed map[int]string) surveytest.Pages {
	site := surveytest.Pages{}
	for n := 1; n <= 6; n++ {
		html, ok := changed[n]
		if !ok && n < 6 {
			html = next(path(n + 1))
		}
		site[path(n)] = surveytest.Page(fmt.Sprint("Page ", n), html)
		site["/"] += surveytest.Links(path(n))
	}
	return site
}

func TestEachKindOfBrokenPagerIsNamedOnce(t *testing.T) {
	styles := map[string]func(n int) string{
		"folders": func(n int) string { return strings.TrimSuffix(fmt.Sprintf("/blog/page/%d/", n), "page/1/") },
		"query":   func(n int) string { return strings.TrimSuffix(fmt.Sprint("/shop?page=", n), "?page=1") },
		"offsets": func(n int) string { return fmt.Sprint("/forum?start=", 20*(n-1)) },
	}
	for style, path := range styles {
		for kind, c := range map[string]struct {
			at   int
			html string
		}{
			"":          {1, next(path(2))},
			"forks":     {2, next(path(3), path(5))},
			"loops":     {6, next(path(3))},
			"skips":     {3, next(path(5))},
			"is broken": {6, next(path(7))},
			"same page": {4, next(path(4))},
		} {
			run := pager(path, map[int]string{c.at: c.html}).Survey(t)
			faults := run.Check("pagination-broken").Targets
			if kind == "" && len(faults) == 0 {
				continue
			}
			if len(faults) != 1 || run.Short(faults[0].URL) != path(c.at) || kind == "" || !strings.Contains(faults[0].Detail, kind) {
				t.Errorf("%s, %q: %+v", style, kind, faults)
			}
		}
	}
}

func TestAMergeIsBlamedOnTheListThatStrays(t *testing.T) {
	site := pager(func(n int) string { return fmt.Sprintf("/blog/page/%d/", n) }, nil)
	site["/"] += surveytest.Links("/news/", "/blog/", "/blog/page/2/?sort=old", "/chapter-a")
	site["/news/"], site["/news/page/2/"] = next("/news/page/2/"), next("/blog/page/3/")
	// None of these is a fault: other spellings of a page, and a ring of chapters.
	site["/blog/"], site["/blog/page/2/?sort=old"] = next("/blog/page/2/"), next("/blog/page/3/")
	site["/chapter-a"], site["/chapter-b"] = next("/chapter-b"), next("/chapter-a")
	if got := surveytest.Faults(t, site.Survey(t), "pagination-broken"); got != "/news/page/2/" {
		t.Errorf("blamed: %s", got)
	}
}

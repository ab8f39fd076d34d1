package fixes_test

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/linksonde/linksonde/configs"
	"github.com/linksonde/linksonde/internal/findings"
	"github.com/linksonde/linksonde/internal/survey/surveytest"
)

// shop has a home page, a category and so many products, each with some more HTML.
func shop(products int, more func(i int) string) surveytest.Pages {
	site := surveytest.Pages{"/": surveytest.Page("Home", surveytest.Links("/c/tea"))}
	links := surveytest.Links("/")
	for i := range products {
		path := fmt.Sprint("/p/", i)
		site[path], links = surveytest.Page(path, surveytest.Links("/"))+more(i), links+surveytest.Links(path)
	}
	site["/c/tea"] = surveytest.Page("Tea", links)
	return site
}

func nothing(int) string { return "" }

func listAll(site surveytest.Pages) []string { return slices.Sorted(maps.Keys(site)) }

func wantFixes(t *testing.T, r *findings.Run, want ...string) {
	t.Helper()
	var got []string
	for _, fix := range r.Fixes {
		got = append(got, fmt.Sprint(fix.Seen, ": ", strings.ReplaceAll(fix.Do, "the list", "the sitemap")))
	}
	if !slices.Equal(got, want) {
		t.Errorf("got\n%s\nwant\n%s", strings.Join(got, "\n"), strings.Join(want, "\n"))
	}
}

func TestOneChangeIsOneFix(t *testing.T) {
	for want, more := range map[string]func(int) string{
		"20: Correct or remove the broken link to /old-offer (404) in the footer.":                      func(int) string { return "<footer>" + surveytest.Links("/old-offer") + "</footer>" },
		`20: Correct the link to "#guide" (the page has no such target) in the navigation.`:             func(int) string { return "<nav>" + surveytest.Links("#guide") + "</nav>" },
		"20: Pages under /p/* show https://cdn.invalid/logo.png with no alt text. Edit their template.": func(int) string { return `<img src="https://cdn.invalid/logo.png">` },
		"1: Correct or remove the broken links to /a (404) and 2 other URLs on /p/3.":                   func(i int) string { return map[int]string{3: surveytest.Links("/a", "/b", "/c")}[i] },
		"2: Restore /hero.png (404), or correct the references on /p/1 and /p/2.": func(i int) string {
			return map[int]string{1: `<img alt="" src="/hero-300x200.png">`, 2: `<img alt="" src="/_next/image?url=%2Fhero.png&w=640">`}[i]
		},
	} {
		site := shop(20, more)
		wantFixes(t, site.Survey(t, listAll(site)...), want)
	}
}

func TestAWrongCanonicalOnMostOfASampleComesBeforeAFewBrokenPages(t *testing.T) {
	site := shop(1000, nothing)
	for path, html := range site {
		if strings.HasPrefix(path, "/p/") {
			site[path] = strings.Replace(html, "<h1>", `<link rel="canonical" href="/"><h1>`, 1)
		}
	}
	list := listAll(site)
	for i := range 50 {
		delete(site, fmt.Sprint("/p/", 20*i))
	}
	r := surveytest.Survey(t, site.Serve(t), list, func(s *configs.Settings) { s.Budget = 300 })
	canonical, broken := r.Fixes[0], r.Fixes[1]
	if canonical.Do != "Pages under /p/* name the home page as their canonical. Edit their template." || !canonical.Likely.Holds(950) || canonical.Estimate < 900 || canonical.Seen > 300 {
		t.Errorf("first: %+v", canonical.Fix)
	}
	if broken.Rule != "broken" || broken.Estimate <= broken.Seen || !broken.Likely.Holds(50) {
		t.Errorf("second: %+v", broken.Fix)
	}
}

func TestEntriesThatShouldLeaveTheListAreNeverToBeLinked(t *testing.T) {
	site := shop(5, nothing)
	site["/404.html"], site["/old"], site["/thanks"] = surveytest.Page("Not found", ""), "301 /p/1", `<meta name="robots" content="noindex">`+surveytest.Page("Thanks", "")
	r := site.Survey(t, append(listAll(site), "/gone")...)
	wantFixes(t, r,
		"1: /gone is gone (404), and nothing links to it. Take it off the sitemap.",
		"1: /404.html is an error page. Take it off the sitemap.",
		"1: /old redirects to /p/1. Take it off the sitemap, and list where it ends.",
		"1: /thanks tells search engines not to index it, and nothing links to it. Take it off the sitemap.")
}

func TestALinkIsSuggestedFromWhereThePageBelongs(t *testing.T) {
	site := shop(5, nothing)
	site["/p/lost"] = surveytest.Page("Lost", `<nav aria-label="breadcrumb">`+surveytest.Links("/", "/c/tea")+"</nav>")
	for i := range 30 {
		site[fmt.Sprint("/help/", i)] = surveytest.Page(fmt.Sprint("Help ", i), surveytest.Links("/", "/help/"))
		site["/help/"] += surveytest.Links(fmt.Sprint("/help/", i))
	}
	site["/help/"] = surveytest.Page("Help", site["/help/"])
	wantFixes(t, site.Survey(t, listAll(site)...),
		"31: Nothing leads to /help/, or to the 30 pages that it leads to. Link to it from the menu, or from the home page.",
		"1: Nothing links to /p/lost. Link to it from /c/tea (its category).")
}

func TestDepthIsBlamedOnAPagerThatHasOnlyNext(t *testing.T) {
	site := shop(0, nothing)
	list := listAll(site)
	for page := 1; page <= 8; page++ {
		product := fmt.Sprint("/p/", page)
		html := surveytest.Links("/", product) + map[bool]string{true: surveytest.Links(fmt.Sprint("/c/tea?page=", page+1))}[page < 8]
		site[strings.TrimSuffix(fmt.Sprint("/c/tea?page=", page), "?page=1")] = surveytest.Page("Tea", html)
		site[product], list = surveytest.Page(product, surveytest.Links("/")), append(list, product)
	}
	wantFixes(t, site.Survey(t, list...), `4: 4 pages under /p/* are more than 5 clicks from home, as pagination such as /c/tea?page=2 has only "next". Link to page numbers too.`)
}

func TestASitesTextIsNeverReadAsAPartOfASentence(t *testing.T) {
	site := shop(3, func(i int) string { return map[int]string{0: surveytest.Links("/gone?{a|b}{where}")}[i] })
	if fix := site.Survey(t, listAll(site)...).Fixes[0]; !strings.Contains(fix.Do, "/gone?{a|b}{where} (404) on /p/0.") {
		t.Error(fix.Do)
	}
}

func TestAPageThatIsOnlyFramedNeedsNoMenu(t *testing.T) {
	for link, isMinor := range map[string]bool{`<iframe src="/chart"></iframe>`: true, `<iframe src="/chart"></iframe><a href="/chart">Chart</a>`: false} {
		site := shop(5, func(i int) string { return map[int]string{3: link}[i] })
		site["/chart"] = "<p>A chart"
		if fixes := site.Survey(t, listAll(site)...).Fixes; len(fixes) != 1 || fixes[0].Minor != isMinor {
			t.Errorf("%s: %d fixes, the first %+v", link, len(fixes), fixes[0])
		}
	}
}

func TestAnUnlinkedReadmeIsMinor(t *testing.T) {
	for path, isMinor := range map[string]bool{"/assets/README/": true, "/LICENSE-text.html": true, "/security/": false} {
		site := shop(5, nothing)
		site[path] = surveytest.Page("Lost", surveytest.Links("/"))
		if fixes := site.Survey(t, listAll(site)...).Fixes; len(fixes) != 1 || fixes[0].Minor != isMinor {
			t.Errorf("%s: %d fixes, the first %+v", path, len(fixes), fixes[0])
		}
	}
}

func TestAnUnlinkedPreviewIsMinor(t *testing.T) {
	for copied, isMinor := range map[string]bool{"nightly": true, "v1.0": false} {
		site := surveytest.Files{}
		for _, dir := range []string{"", copied + "/"} {
			menu := surveytest.Links("index.html")
			for i := range 12 {
				menu += surveytest.Links(fmt.Sprintf("topic-%c.html", 'a'+i))
			}
			site[dir+"index.html"] = surveytest.Page("Home", menu)
			for i := range 12 {
				site[fmt.Sprintf("%stopic-%c.html", dir, 'a'+i)] = surveytest.Page(fmt.Sprint("Topic ", i), menu)
			}
		}
		if fix := site.Survey(t).Fixes[0]; !strings.Contains(fix.Do, "a whole copy") || fix.Minor != isMinor {
			t.Errorf("%s: %+v", copied, fix.Fix)
		}
	}
}

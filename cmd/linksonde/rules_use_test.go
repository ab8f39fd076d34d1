package main

import (
	"fmt"
	"net/http"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/compare/gate"
	"github.com/linksonde/linksonde/internal/judge/rules"
)

// catalogue lists n pages under /item/ and n/9 under /guide/, which home links to.
func catalogue(t *testing.T, n int, html func(path string, i int) string) *site {
	all, paths := routes{}, []string{}
	for i := range n + n/9 {
		path := fmt.Sprint("/item/", i)
		if i >= n {
			path = fmt.Sprint("/guide/", i)
		}
		all[path], paths = htmlPage(html(path, i)+anchors("/")), append(paths, path)
	}
	all["/"], all["/sitemap.xml"] = linksTo(paths...), sitemapOf(paths...)
	return serve(t, all)
}

func titled(path string, _ int) string { return "<title>" + path + "</title><h1>" + path + "</h1>" }

func TestAnUnreadablePageCountsBothWaysInEveryRule(t *testing.T) {
	t.Parallel()
	s := catalogue(t, 3, titled)
	s.set("/item/1", respond(http.StatusPartialContent, ""))
	cache := newCache(t)
	r := crawlJSON(t, s.URL, cache).exits(0).result()
	for rule := range ruleCases {
		if m := r.Rules[rule]; m.Likely.High == m.Likely.Low || slices.Contains(m.URLs, s.URL+"/item/1") {
			t.Errorf("%s: %+v", rule, m)
		}
	}
	if got, want := r.Rules["lang-missing"].Certain, (result.Interval{Low: 2, High: 3}); got != want {
		t.Errorf("lang-missing is %v, want %v", got, want)
	}
	replayJSON(t, cache, "--fail-on", "title-missing>0").exits(exitUndecided)
}

func TestASampleBoundsDuplicatesOnlyFromBelow(t *testing.T) {
	t.Parallel()
	s := catalogue(t, 450, func(path string, i int) string {
		if i%2 == 0 {
			path = "Same"
		}
		return titled(path, i) + describedAs(fmt.Sprint(i))
	})
	cache := newCache(t)
	r := crawlJSON(t, s.URL, cache, "--budget", "200", "--seed", "1").exits(0).result()
	if m := r.Rules["title-duplicate"]; m.Likely.Low <= m.Certain.Low || m.Likely.Low > 250 || m.Likely.High != r.Listed {
		t.Errorf("with 250 duplicates: %+v", m.Bounds)
	}
	if g := replayJSON(t, cache, "--fail-on", "description-duplicate>50%").exits(exitUndecided).result().Gates[0]; g.Needs < r.Listed {
		t.Errorf("only a complete crawl can pass %+v", g)
	}
	r = crawlJSON(t, s.URL, cache, "--continue", "--budget", "all").exits(0).result()
	provesExactly(t, r.Rules["description-duplicate"], "", "")
	if got := r.Rules["title-duplicate"].Certain; got != (result.Interval{Low: 250, High: 250}) {
		t.Errorf("a complete crawl gives %v, want 250", got)
	}
}

func TestARulesOtherPagesGetASmallShareUnlessGated(t *testing.T) {
	t.Parallel()
	s := catalogue(t, 900, func(path string, i int) string { return alternateIn("de", "{origin}/de"+path) + titled(path, i) })
	r := crawlJSON(t, s.URL, newCache(t), "--budget", "300", "--seed", "1").exits(0).result()
	followed := len(slices.DeleteFunc(s.takePages(), func(path string) bool { return !strings.HasPrefix(path, "/de/") }))
	if m := r.Rules["hreflang-broken"]; followed == 0 || followed > 30 || m.Certain.Low != followed || m.Likely.High != r.Listed {
		t.Errorf("%d of 300 fetches went to translations, and gave %+v", followed, m.Bounds)
	}
	crawlJSON(t, s.URL, newCache(t), "--budget", "300", "--seed", "1", "--fail-on", "hreflang-broken>50%").exits(exitFailed)
}

func TestAFaultIsPlacedInItsSection(t *testing.T) {
	t.Parallel()
	s := catalogue(t, 1800, func(path string, i int) string {
		if strings.HasPrefix(path, "/guide/") {
			return "<title>" + path + "</title>"
		}
		return titled(path, i)
	})
	crawled := crawlJSON(t, s.URL, newCache(t), "--budget", "600", "--seed", "1").exits(0)
	conforms(t, "result", crawled)
	sections := crawled.result().Sections
	if len(sections) != 2 || sections[0].Pattern != "/guide/*" || sections[0].Listed != 200 {
		t.Fatalf("sections: %+v", sections)
	}
	for _, section := range sections {
		for rule, cell := range section.Rules {
			if want := rule == "h1-missing" && section.Pattern == "/guide/*"; cell.CalledOut != want || want && cell.Likely.Low < 140 {
				t.Errorf("%s in %s: %+v", rule, section.Pattern, cell)
			}
		}
	}
}

func TestRulesWorkInGatesAllowCSVAndDiff(t *testing.T) {
	t.Parallel()
	s := catalogue(t, 9, titled)
	s.set("/item/1", htmlPage("<title>One</title>\n"+noIndexTag))
	s.set("/item/2", htmlPage("<title>Two</title>\n"+noIndexTag))
	cache := newCache(t)
	provesExactly(t, crawlJSON(t, s.URL, cache).exits(0).result().Rules["noindex"], s.URL, "/item/1 /item/2")

	replayJSON(t, cache, "--fail-on", "noindex>1").exits(exitFailed)
	replayJSON(t, cache, "--fail-on", "noindex>20%,title-missing>0,broken>0").exits(0)
	allowed := replayJSON(t, cache, "--fail-on", "noindex>1", "--allow", "/item/1").exits(0)
	provesExactly(t, allowed.result().Rules["noindex"], s.URL, "/item/2")
	holdsAll(t, invoke(t, "report", cache, "--format", "csv", "--table", "findings").exits(0).stdout, "noindex,error,", "/item/1,noindex for robots,")

	s.set("/item/1", htmlPage("<title>One</title>"))
	s.set("/item/3", htmlPage(noIndexTag))
	crawlJSON(t, s.URL, cache).exits(0)
	if m := diffOf(t, cache).Rules["noindex"]; !slices.Equal(m.New, []string{s.URL + "/item/3"}) || !slices.Equal(m.Fixed, []string{s.URL + "/item/1"}) || m.Remaining != 1 {
		t.Errorf("diff: %+v", m)
	}
}

func TestRulesCanBeSwitchedOff(t *testing.T) {
	t.Parallel()
	url, cache := catalogue(t, 9, titled).URL, newCache(t)
	r := crawlJSON(t, url, cache, "--skip-rule", "lang-missing, Noindex", "--skip-rule", "h1-missing").exits(0).result()
	for rule, want := range map[string]bool{"lang-missing": false, "noindex": false, "h1-missing": false, "title-missing": true} {
		_, inResult := r.Rules[rule]
		if _, inSection := r.Sections[0].Rules[rule]; inResult != want || inSection != want {
			t.Errorf("%s is in the result: %t, and in a section: %t", rule, inResult, inSection)
		}
	}
	if none := replayJSON(t, cache, "--skip-rule", "all").exits(0).result(); len(none.Rules) > 0 || len(none.Measures) != len(r.Measures) {
		t.Errorf("with all rules off: %v and %v", none.Rules, none.Measures)
	}
	// The facts are stored all the same.
	replayJSON(t, cache, "--skip-rule", "noindex", "--fail-on", "lang-missing>0").exits(exitFailed)
	replayJSON(t, cache, "--skip-rule", "titel-missing").refuses("titel-missing", "title-missing")
	replayJSON(t, cache, "--skip-rule", "broken").refuses("broken", "--allow")
	replayJSON(t, cache, "--skip-rule", "noindex", "--fail-on", "noindex>0").refuses("noindex", "--skip-rule")
}

const shopRules = `rules:
  - {name: price-missing, pattern: /item/*, require: main .price, severity: error, remedy: Show the price.}
  - {name: draft, forbid: "[data-draft], .todo"}
`

func pricedUnlessThird(path string, i int) string {
	if i%3 == 0 {
		return titled(path, i) + "<p class=price>Outside main</p>"
	}
	return titled(path, i) + "<main><b class='big price'>9</b></main>"
}

func TestTheUsersOwnRules(t *testing.T) {
	t.Parallel()
	s := catalogue(t, 9, pricedUnlessThird)
	s.set("/item/1", htmlPage("<main class=todo><i class=price></i></main>"))
	config, cache := writeFile(t, "rules.yaml", shopRules), newCache(t)
	crawled := crawlJSON(t, s.URL, cache, "--config", config).exits(0)
	conforms(t, "result", crawled)
	r := crawled.result()
	provesExactly(t, r.Rules["price-missing"], s.URL, "/item/0 /item/3 /item/6")
	provesExactly(t, r.Rules["draft"], s.URL, "/item/1")
	if r.Rules["price-missing"].Severity != result.Error || r.Rules["draft"].Severity != result.Warning {
		t.Errorf("severities: %+v", r.Rules)
	}
	replayJSON(t, cache).exits(0).sameAs(crawled)
	holdsAll(t, invoke(t, "replay", cache, "--fail-on", "price-missing>2").exits(exitFailed).stdout, "Show the price.")
	replayJSON(t, cache, "--skip-rule", "draft", "--fail-on", "price-missing>3").exits(0)

	// A recorded selector serves any name, pattern and sense.
	other := writeFile(t, "rules.yaml", `rules: [{name: priced, pattern: /item/1, forbid: main .price}, {name: unrecorded, require: h1}]`)
	r = replayJSON(t, cache, "--config", other).exits(0).result()
	provesExactly(t, r.Rules["priced"], s.URL, "/item/1")
	if _, answered := r.Rules["unrecorded"]; answered || !slices.Contains(r.NotChecked, "unrecorded") {
		t.Errorf("a rule that was not recorded: not checked are %v", r.NotChecked)
	}
	holdsAll(t, invoke(t, "replay", cache, "--config", other).exits(0).stdout, "Not checked: external links, unrecorded")
	replayJSON(t, cache, "--config", other, "--fail-on", "unrecorded>0").exits(exitUndecided)
}

func TestANewRuleOfTheUsersSeesPagesThatHaveNotChanged(t *testing.T) {
	t.Parallel()
	s := serve(t, routes{"/sitemap.xml": sitemapOf("/", "/item/1"), "*": http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("ETag", `"1"`)
		switch {
		case r.Header.Get("If-None-Match") != "":
			w.WriteHeader(http.StatusNotModified)
		case r.URL.Path == "/" || r.URL.Path == "/item/1":
			linksTo("/", "/item/1").ServeHTTP(w, r)
		default:
			http.NotFound(w, r)
		}
	})})
	cache := newCache(t)
	crawlJSON(t, s.URL, cache).exits(0)
	r := crawlJSON(t, s.URL, cache, "--config", writeFile(t, "rules.yaml", shopRules)).exits(0).result()
	provesExactly(t, r.Rules["price-missing"], s.URL, "/item/1")
}

func TestARuleAddedToARunNeverJudgesItsEarlierPages(t *testing.T) {
	t.Parallel()
	url, cache := catalogue(t, 90, pricedUnlessThird).URL, newCache(t)
	crawlJSON(t, url, cache, "--budget", "40").exits(0)
	r := crawlJSON(t, url, cache, "--continue", "--budget", "all", "--config", writeFile(t, "rules.yaml", shopRules)).exits(0).result()
	if m := r.Rules["price-missing"]; m.Certain.Low >= 30 || m.Certain.High <= 30 {
		t.Errorf("30 pages lack a price, and some were read before the rule: %+v, not checked %v", m.Bounds, r.NotChecked)
	}
}

func TestABadRuleOfTheUsersIsRefused(t *testing.T) {
	t.Parallel()
	s := catalogue(t, 1, titled)
	for rule, words := range map[string][]string{
		`{name: price, require: "p[class"}`:                   {"price", "p[class", "CSS selector"},
		`{name: price, forbid: "a:hovering"}`:                 {"price", "a:hovering"},
		`{name: price, require: " "}`:                         {"price"},
		`{name: price}`:                                       {"price", "require", "forbid"},
		`{name: price, require: p, forbid: b}`:                {"price", "require", "forbid"},
		`{name: price, require: p, severity: fatal}`:          {"price", "fatal"},
		`{name: price, require: p}, {name: price, forbid: b}`: {"two rules", "price"},
		`{name: "Price!", require: p}`:                        {"price!"},
		`{name: price, selector: p}`:                          {"selector"},
		`{name: noindex, require: p}`:                         {"noindex", "taken"},
	} {
		crawlJSON(t, s.URL, newCache(t), "--config", writeFile(t, "rules.yaml", "rules: ["+rule+"]")).refuses(words...)
	}
	for _, name := range append(rules.Tests(), gate.New, "all") {
		crawlJSON(t, s.URL, newCache(t), "--config", writeFile(t, "rules.yaml", "rules: [{require: p, name: "+name+"}]")).refuses(name)
	}
	if hits := s.hits(); len(hits) > 0 {
		t.Errorf("the site was asked for %s", hits[0].target)
	}
}

func TestARunOfFormat1SaysWhatItCannotCheck(t *testing.T) {
	t.Parallel()
	fixtures, err := filepath.Glob(filepath.Join("..", "..", "cache", "testdata", "runs", "format1-*.linksonde"))
	must(t, err)
	for _, fixture := range append(fixtures, filepath.Join("testdata", "format1.linksonde")) {
		cache := writeFile(t, "old.linksonde", readFile(t, fixture))
		r := replayJSON(t, cache, "--fail-on", "h1-missing>0").exits(exitUndecided).result()
		// That format kept a page's links, size, canonical and robots directives.
		kept := []string{"noindex", "canonical-elsewhere", "canonical-broken", "canonical-chain", "has-broken-link", "links-to-redirect", "nofollow-internal", "page-too-large"}
		for rule := range ruleCases {
			_, answered := r.Rules[rule]
			if want := slices.Contains(kept, rule); answered != want || !strings.HasPrefix(rule, "has-broken") && slices.Contains(r.NotChecked, rule) == want {
				t.Errorf("%s: %s is answered: %t; not checked are %v", fixture, rule, answered, r.NotChecked)
			}
		}
	}
}

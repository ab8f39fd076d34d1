package gate_test

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/linksonde/linksonde"
	"github.com/linksonde/linksonde/configs"
	"github.com/linksonde/linksonde/crawl/result"
)

// failer is what the helpers need of a *testing.T or a *rapid.T.
type failer interface {
	Helper()
	Fatal(...any)
	Fatalf(string, ...any)
}

func must(t failer, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// files are a site's, by their paths.
type files map[string]string

func (f files) with(changes files) files {
	changed := maps.Clone(f)
	maps.Copy(changed, changes)
	maps.DeleteFunc(changed, func(_, content string) bool { return content == "" })
	return changed
}

// adding returns the site with some markup at the end of one page.
func (f files) adding(name, markup string) files { return f.with(files{name: f[name] + markup}) }

func links(targets ...string) (markup string) {
	for _, target := range targets {
		markup += fmt.Sprintf("<a href=%q>%[1]s</a>\n", target)
	}
	return markup
}

// page has none of the faults that rules look for, but what is in body.
func page(name, body string) string {
	return fmt.Sprintf("<!doctype html><html lang=en><title>%s</title><meta name=description content=%[1]q><nav><a href=/>Home</a></nav><h1>%[1]s</h1>\n%s", name, body)
}

// A project keeps one baseline, and builds its site in a new folder each time.
type project struct {
	t   failer
	dir string
	// settings, if set, changes those of each crawl.
	settings func(*configs.Settings)
}

func (p project) path() string { return filepath.Join(p.dir, "baseline") }

func (p project) text() string {
	text, err := os.ReadFile(p.path())
	must(p.t, err)
	return string(text)
}

// faults returns the lines of the baseline that start with a prefix.
func (p project) faults(prefix string) []string {
	return slices.DeleteFunc(strings.Split(p.text(), "\n"), func(l string) bool { return l == "" || l[0] == '#' || !strings.HasPrefix(l, prefix) })
}

func (p project) build(site files) string {
	dir, err := os.MkdirTemp(p.dir, "build")
	must(p.t, err)
	for name, content := range site {
		must(p.t, os.MkdirAll(filepath.Dir(filepath.Join(dir, name)), 0o755))
		must(p.t, os.WriteFile(filepath.Join(dir, name), []byte(content), 0o644))
	}
	return dir
}

func (p project) survey(target string, configure func(*configs.Settings)) *linksonde.Result {
	p.t.Helper()
	dir, err := os.MkdirTemp(p.dir, "cache")
	must(p.t, err)
	site, err := linksonde.Open(context.Background(), target, linksonde.Options{Cache: filepath.Join(dir, "c.linksonde"), Configure: func(s *configs.Settings) error {
		if configure(s); p.settings != nil {
			p.settings(s)
		}
		return nil
	}})
	must(p.t, err)
	r, err := site.Survey(context.Background())
	must(p.t, err)
	must(p.t, site.Close())
	return r
}

func (p project) record(target string) {
	p.t.Helper()
	p.survey(target, func(s *configs.Settings) { s.WriteBaseline = p.path() })
}

// expect checks the gate, and the new faults, each of which is "RULE PAGE".
func (p project) expect(target string, state result.GateState, want ...string) *result.Comparison {
	p.t.Helper()
	r := p.survey(target, func(s *configs.Settings) { s.Baseline, s.FailOn = p.path(), "new" })
	var got []string
	for _, f := range r.Baseline.New {
		for _, place := range f.Places {
			got = append(got, f.Rule+" /"+strings.SplitN(place.Page, "/", 4)[3])
		}
	}
	if r.Gates[0].State != state || !slices.Equal(got, want) {
		p.t.Fatalf("the gate is %s with %q, want %s with %q\n%+v\n%.3000s", r.Gates[0].State, got, state, want, r.Baseline, p.text())
	}
	return r.Baseline
}

func (p project) passes(site files) *result.Comparison {
	p.t.Helper()
	return p.expect(p.build(site), result.Passed)
}

func (p project) fails(site files, want ...string) {
	p.t.Helper()
	p.expect(p.build(site), result.Failed, want...)
}

// recorded returns a project with the baseline of a site.
func recorded(t *testing.T, site files) project {
	t.Parallel()
	p := project{t: t, dir: t.TempDir()}
	p.record(p.build(site))
	return p
}

// blog has a home, a page about it, and posts that all hold some markup.
func blog(posts int, template string) files {
	site := files{"index.html": page("home", links("/about.html")), "about.html": page("about", "")}
	for i := range posts {
		name := fmt.Sprint("posts/", i, ".html")
		site[name], site["index.html"] = page(name, template), site["index.html"]+links("/"+name)
	}
	return site
}

func holds(t *testing.T, got []string, want ...string) {
	t.Helper()
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestAnOldTargetIsNewInAnotherPage(t *testing.T) {
	site := blog(5, "").adding("posts/1.html", links("/gone"))
	p := recorded(t, site)
	holds(t, p.faults(""), "broken-links /gone in /posts/1.html")
	p.passes(site.adding("posts/1.html", links("/gone")))
	p.fails(site.adding("about.html", links("/gone")), "broken-links /about.html")
	p.fails(blog(6, "").adding("posts/5.html", links("/gone")), "broken-links /posts/5.html")
}

func TestATargetOutsideTheContentIsRecordedOnce(t *testing.T) {
	footer := `<footer><a href="/gone">Terms</a><img alt=Logo src="/logo.png"></footer>`
	p := recorded(t, blog(2, footer))
	holds(t, p.faults("broken-"), "broken-assets /logo.png in template", "broken-links /gone in template")
	p.passes(blog(3, footer).adding("about.html", footer))
	p.fails(blog(2, footer).adding("posts/0.html", links("/gone")), "broken-links /posts/0.html")
}

func TestATemplateWithoutLandmarksIsRecordedOnce(t *testing.T) {
	const template = `<div class=share><a href="/gone">Share</a><img src="/about.html"></div>`
	withException := func(posts int) files { return blog(posts, template).with(files{"posts/2.html": page("plain", "")}) }
	p := recorded(t, withException(6))
	holds(t, p.faults("broken-links"), "broken-links /gone in /posts/* except /posts/2.html")
	p.passes(withException(7))
	p.fails(withException(6).adding("posts/2.html", links("/gone")), "broken-links /posts/2.html")
	p.fails(withException(6).adding("about.html", links("/gone")), "broken-links /about.html")
}

func TestANewPostPassesThoughItsTemplateBreaksAPageRule(t *testing.T) {
	t.Parallel()
	p := project{t: t, dir: t.TempDir(), settings: func(s *configs.Settings) { s.Rules = []configs.Rule{{Name: "no-marquee", Forbid: "marquee"}} }}
	p.record(p.build(blog(4, "<marquee></marquee>")))
	holds(t, p.faults(""), "no-marquee /posts/*")
	p.passes(blog(5, "<marquee></marquee>"))
	p.fails(blog(4, "<marquee></marquee>").adding("about.html", "<marquee></marquee>"), "no-marquee /about.html")
	holds(t, p.passes(blog(4, "")).Fixed, "no-marquee /posts/*")
}

func TestATemplatesLinkWithinItsPageIsRecordedOnce(t *testing.T) {
	const skip = `<header><a href="#main">Skip</a></header>`
	withAbout := func(posts int, markup string) files { return blog(posts, skip).adding("about.html", skip+markup) }
	p := recorded(t, withAbout(4, "<p id=main>"))
	holds(t, p.faults(""), "broken-fragments .#main in /posts/*")
	p.passes(withAbout(5, "<p id=main>"))
	p.fails(withAbout(4, ""), "broken-fragments /about.html")
	holds(t, p.passes(blog(4, "")).Fixed, "broken-fragments .#main in /posts/*")
}

func TestAListMayGrowASecondPageOfTheSameTitle(t *testing.T) {
	withTags := func(pages ...int) files {
		site := blog(1, "")
		for tag, count := range pages {
			for n := range count {
				name := strings.Replace(fmt.Sprintf("tags/%d/page/%d/index.html", tag, n+1), "page/1/", "", 1)
				site[name], site["index.html"] = page(fmt.Sprint("tag ", tag), name), site["index.html"]+links("/"+name)
			}
		}
		return site
	}
	p := recorded(t, withTags(4, 4, 1))
	p.passes(withTags(4, 4, 2, 2))
	p.fails(withTags(4, 4, 1).with(files{"about.html": strings.Replace(page("about", ""), "about", "tag 0", 1)}), "title-duplicate /about.html", "title-duplicate /tags/0/index.html")
}

func TestANewOrphanIsNewAmongOrphans(t *testing.T) {
	site := blog(1, "").with(files{"ads/1.html": page("1", ""), "ads/2.html": page("2", ""), "ads/3.html": page("3", "")})
	recorded(t, site).fails(site.with(files{"ads/4.html": page("4", "")}), "unreachable /ads/4.html")
}

func TestAFaultMayMoveAlongAPaginatedList(t *testing.T) {
	site := blog(5, "").with(files{"news/index.html": page("1", links("page/2/")), "news/page/2/index.html": page("2", "")}).adding("index.html", links("news/"))
	p := recorded(t, site.adding("news/index.html", links("/gone")))
	holds(t, p.passes(site.adding("news/page/2/index.html", links("/gone"))).Fixed)
	p.fails(site.adding("news/index.html", links("/gone")).adding("news/page/2/index.html", links("/gone")), "broken-links /news/page/2/index.html")
}

func TestFixedLinesAreListedAndMayBeDeleted(t *testing.T) {
	site := blog(5, "").adding("posts/1.html", links("/gone"))
	p := recorded(t, site.adding("about.html", links("/gone", "/#café *")).with(files{"orphan.html": page("orphan", "")}))
	fixed, text := p.passes(site).Fixed, p.text()
	for _, line := range fixed {
		text = strings.Replace(text, line+"\n", "", 1)
	}
	p.record(p.build(site))
	facts := regexp.MustCompile(`(?m)^#:.*\n`)
	if len(fixed) < 3 || facts.ReplaceAllString(text, "") != facts.ReplaceAllString(p.text(), "") {
		t.Errorf("without %q the baseline is\n%s\nwant\n%s", fixed, text, p.text())
	}
}

func TestARuleThatOnlyOneRunCheckedIsNotCompared(t *testing.T) {
	site := blog(1, `<img alt=Logo src="/logo.png">`)
	with := recorded(t, site)
	without := project{t: t, dir: t.TempDir(), settings: func(s *configs.Settings) { s.Checks = "fragments" }}
	without.record(without.build(site))
	with.settings, without.settings = without.settings, nil
	if c := with.passes(site); len(c.Fixed) > 0 || !slices.Contains(c.RulesUncompared, "broken-assets") {
		t.Errorf("without the rule: %+v", c)
	}
	if c := without.passes(site); c.Uncompared != 1 || !slices.Contains(c.RulesUncompared, "broken-assets") {
		t.Errorf("with the rule: %+v", c)
	}
}

// serve shows files under a base path, with a sitemap of them. One whose content is "!" cannot be read.
func serve(t *testing.T, base string, site files) string {
	server := httptest.NewServer(http.StripPrefix(base, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		name := strings.TrimPrefix(r.URL.Path, "/")
		content, ok := site[cmp.Or(name, "index.html")]
		switch {
		case content == "!":
			w.WriteHeader(http.StatusUnauthorized)
			panic(http.ErrAbortHandler)
		case ok:
			fmt.Fprint(w, strings.ReplaceAll(content, "HOST", "http://"+r.Host))
		case name == "sitemap.xml":
			fmt.Fprint(w, "<urlset>")
			for _, name := range slices.Sorted(maps.Keys(site)) {
				if strings.HasSuffix(name, ".html") {
					fmt.Fprintf(w, "<url><loc>http://%s%s/%s</loc></url>", r.Host, base, strings.TrimSuffix(name, "index.html"))
				}
			}
			fmt.Fprint(w, "</urlset>")
		default:
			http.NotFound(w, r)
		}
	})))
	t.Cleanup(server.Close)
	return server.URL + base + "/"
}

func TestABaselineIsTheSameAtAnyAddress(t *testing.T) {
	t.Parallel()
	site := files{"index.html": links("a.html", "gone=1", "gone%3D1"), "a.html": links("./", "./#lost"), "orphan.html": links("./")}
	p := project{t: t, dir: t.TempDir()}
	text := func(target string) string { p.record(target); return p.text() }
	if a, b := text(serve(t, "", site)), text(serve(t, "/v2/docs", site.with(files{"index.html": links("gone%3D1", "gone=1", "a.html")}))); a != b || !strings.Contains(a, "/gone=1") {
		t.Errorf("served:\n%s\nand\n%s", a, b)
	}
	plain := text(p.build(site))
	p.settings = func(s *configs.Settings) { s.BaseURL = "https://example.com/preview/7/" }
	if mounted := text(p.build(site)); plain != mounted || !slices.IsSorted(p.faults("")) {
		t.Errorf("as a directory:\n%s\nand\n%s", plain, mounted)
	}
}

func TestAFailedReadNeverPasses(t *testing.T) {
	t.Parallel()
	p, site := project{t: t, dir: t.TempDir()}, blog(2, `<img alt=Logo src="/logo.png">`).with(files{"logo.png": "\x89PNG"})
	p.record(serve(t, "", site.adding("about.html", links("/gone"))))
	if c := p.expect(serve(t, "", site), result.Passed); len(c.Fixed) == 0 {
		t.Error("nothing is fixed")
	}
	for name, damage := range map[string]files{
		"a page":   {"about.html": "!"},
		"an asset": {"logo.png": "!"},
		"the list": {"sitemap.xml": "<p>No such page"},
		"a part of the list": {
			"sitemap.xml": "<sitemapindex><sitemap><loc>/a.xml</loc></sitemap><sitemap><loc>/b.xml</loc></sitemap></sitemapindex>",
			"a.xml":       "<urlset><url><loc>HOST/</loc></url></urlset>",
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			p := project{t: t, dir: p.dir}
			if c := p.expect(serve(t, "", site.with(damage)), result.Undecided); len(c.Fixed) > 0 || c.Doubt == "" {
				t.Errorf("%+v", c)
			}
		})
	}
}

func TestAPartialBaselineBlamesOnlyPagesThatItReadAndNewOnes(t *testing.T) {
	t.Parallel()
	const posts = 300
	site := blog(posts, "")
	for i := 0; i < posts; i += 3 {
		site[fmt.Sprint("posts/", i, ".html")] += fmt.Sprintf(`<a href="/gone-%d">a</a><img alt=b src="/%[1]d.png"><a href="/posts/%d.html#lost">c</a>`, i, i+1)
	}
	budget := func(n configs.Budget, seed uint64) func(*configs.Settings) {
		return func(s *configs.Settings) { s.Budget, s.Seed = n, &seed }
	}
	p, address := project{t: t, dir: t.TempDir(), settings: budget(60, 1)}, serve(t, "", site)
	p.record(address)
	for seed, n := range []configs.Budget{30, 60, 200, configs.All} {
		p.settings = budget(n, uint64(2+seed))
		c := p.expect(address, result.Passed)
		if len(c.Fixed) > 0 || c.Compared < min(c.Read, 60)*2/3 || c.Compared > 60 || n == configs.All && c.Uncompared < posts*2/3 {
			t.Errorf("with a budget of %v: %+v", n, c)
		}
	}
	p.settings = budget(60, 9)
	p.expect(serve(t, "", site.adding("index.html", links("/typo"))), result.Failed, "broken-links /")
	added := site.adding("index.html", links("/new.html")).with(files{"new.html": page("new", links("/typo"))})
	p.expect(serve(t, "", added), result.Failed, "broken-links /new.html")
}

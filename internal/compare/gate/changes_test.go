package gate_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"strings"
	"testing"

	"github.com/linksonde/linksonde"
	"github.com/linksonde/linksonde/configs"
	"github.com/linksonde/linksonde/crawl/result"
)

func withBudget(n configs.Budget) func(*configs.Settings) {
	return func(s *configs.Settings) { s.Budget, s.Seed = n, new(uint64(3)) }
}

func TestWhatIsNewIsCheckedFirstOnASmallBudget(t *testing.T) {
	t.Parallel()
	site := blog(300, "")
	p := project{t: t, dir: t.TempDir(), settings: withBudget(configs.All)}
	p.record(serve(t, "", site))
	p.settings = withBudget(20)
	withPage := func(body string) files {
		return site.adding("index.html", links("/new.html")).with(files{"new.html": page("new", body)})
	}
	p.expect(serve(t, "", site), result.Passed)
	p.expect(serve(t, "", withPage(links("/posts/7.html"))), result.Passed)
	p.expect(serve(t, "", withPage(links("/typo"))), result.Failed, "broken-links /new.html")
	p.expect(serve(t, "", withPage("<img alt=a src=/typo.png>")), result.Failed, "broken-assets /new.html")
	p.expect(serve(t, "", withPage(links("/posts/7.html#typo"))), result.Failed, "broken-fragments /new.html")
	p.expect(serve(t, "", site.with(files{"posts/7.html": ""})), result.Failed, "broken-links /")

	orphan, many := site.with(files{"new.html": page("new", "")}), blog(340, "")
	for doubt, changed := range map[string]files{"no known path": orphan, "unchecked": many} {
		if c := p.expect(serve(t, "", changed), result.Undecided); !strings.Contains(c.Doubt, doubt) {
			t.Errorf("the doubt is %q, want %q", c.Doubt, doubt)
		}
	}
}

func TestANewExternalLinkGoesFirst(t *testing.T) {
	t.Parallel()
	other := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path == "/dead" {
			http.NotFound(w, r)
		}
	}))
	defer other.Close()
	site := blog(2, links(other.URL+"/a", other.URL+"/b"))
	p := project{t: t, dir: t.TempDir(), settings: func(s *configs.Settings) {
		s.Checks, s.ExternalBudget, s.SkipRules = "external", 2, []string{"links-to-local-host"}
	}}
	p.record(serve(t, "", site))
	p.expect(serve(t, "", site.adding("about.html", links(other.URL+"/dead"))), result.Failed, "broken-external /about.html")
	p.expect(serve(t, "", site.adding("about.html", links(other.URL+"/c", other.URL+"/d", other.URL+"/e"))), result.Undecided)
}

func TestWhatCouldNeverBeReadLeavesNoDoubt(t *testing.T) {
	t.Parallel()
	site := blog(2, "<img alt=a src=/private/a.png>").with(files{"robots.txt": "User-agent: *\nDisallow: /private/", "about.html": "!"})
	p := project{t: t, dir: t.TempDir()}
	p.record(serve(t, "", site))
	p.expect(serve(t, "", site), result.Passed)
	p.expect(serve(t, "", site.adding("index.html", "<img alt=a src=/private/a.png>")), result.Passed)
	p.expect(serve(t, "", site.adding("index.html", "<img alt=a src=/private/new.png>")), result.Undecided)
}

func TestAKnownAssetMayChangeItsVersion(t *testing.T) {
	t.Parallel()
	for urls, same := range map[[2]string]bool{
		{"/a.css?ver=6.1", "/a.css?ver=6.2"}:                                       true,
		{"/a.png?w=2&1700000000", "/a.png?w=2&1700086400"}:                         true,
		{"/static/3f2a9c1b/a.js", "/static/77e0d4aa/a.js"}:                         true,
		{"/static/version1700000000/a.js", "/static/version1700086400/a.js"}:       true,
		{"/_next/Xq3-fL0aZ9kPw1mB7tRcV/a.js", "/_next/k9Zr_2PdQe4YhN8sWb1Lm/a.js"}: true,
		{"/main.3f2a9c1b.js", "/main.77e0d4aa.js"}:                                 true,
		{"/index-BdF3x9aQ.css", "/index-Ck2pLm0z.css"}:                             true,
		{"/photo-20240101.jpg", "/photo-20240102.jpg"}:                             false,
		{"/2024/a.png", "/2025/a.png"}:                                             false,
		{"/image?id=1", "/image?id=2"}:                                             false,
	} {
		with := func(urls ...string) string {
			return serve(t, "", blog(1, "").adding("about.html", images(urls)))
		}
		p := project{t: t, dir: t.TempDir()}
		p.record(with(urls[0]))
		if same {
			holds(t, p.expect(with(urls[1]), result.Passed).Fixed)
		} else {
			p.expect(with(urls[1]), result.Failed, "broken-assets /about.html")
		}
		p.expect(with(urls[0], urls[1]), result.Failed, "broken-assets /about.html")
	}
}

func images(urls []string) (markup string) {
	for _, url := range urls {
		markup += fmt.Sprintf("<img alt=a src=%q>", url)
	}
	return markup
}

func TestAStoredRunKeepsItsComparison(t *testing.T) {
	site := blog(1, "")
	p := recorded(t, site)
	cache := filepath.Join(p.dir, "kept.linksonde")
	p.survey(p.build(site.adding("about.html", links("/gone"))), func(s *configs.Settings) { s.Cache, s.Baseline, s.FailOn = cache, p.path(), "new" })
	for allow, want := range map[string]result.GateState{"": result.Failed, "/gone": result.Undecided} {
		stored, err := linksonde.Replay(t.Context(), cache, linksonde.Options{Configure: func(s *configs.Settings) error {
			s.Allow = strings.Fields(allow)
			return nil
		}})
		must(t, err)
		r, err := stored.Survey(t.Context())
		must(t, err)
		must(t, stored.Close())
		if r.Gates[0].State != want {
			t.Errorf("with --allow %q the gate is %s", allow, r.Gates[0].State)
		}
	}
}

package main

import (
	"slices"
	"strings"
	"testing"

	"github.com/linksonde/linksonde/internal/findings/answer"
	"github.com/linksonde/linksonde/internal/tools/synth/sites"
)

// handbook has a page two links from home, and two orphans of which one links to the other.
var handbook = map[string]string{
	"index.html":       `<a href="/guide/index.html">The guide</a>`,
	"guide/index.html": `<a href="/guide/setup.html">Setting <b>up</b></a> <a href="/index.html">Home</a>`,
	"guide/setup.html": `<a href="/guide/index.html">Back</a>`,
	"old.html":         `<a href="/older.html">Older</a>`,
	"older.html":       `<a href="/old.html">Newer</a>`,
}

func serveHandbook(t *testing.T) *site {
	r, listed := routes{}, []string{}
	for name, body := range handbook {
		r["/"+name], listed = htmlPage(body), append(listed, "/"+name)
	}
	slices.Sort(listed)
	r["/sitemap.xml"] = sitemapOf(listed...)
	return serve(t, r)
}

func TestPathOnEachKindOfSource(t *testing.T) {
	t.Parallel()
	home := serveHandbook(t).URL + "/index.html"
	whole, partial := newCache(t), newCache(t)
	crawlJSON(t, home, whole, "--budget", "all").exits(0)
	crawlJSON(t, home, partial, "--budget", "1").exits(0)
	live := func(source string) func(string, ...string) outcome {
		return func(target string, flags ...string) outcome {
			return invoke(t, append([]string{"path", source, target, "--cache", newCache(t)}, flags...)...)
		}
	}
	for name, path := range map[string]func(target string, flags ...string) outcome{
		"site": live(home), "directory": live(writeFiles(t, handbook)),
		"cache": func(target string, flags ...string) outcome {
			if slices.Contains(flags, "--budget") {
				return invoke(t, "path", partial, target)
			}
			return invoke(t, append([]string{"path", whole, target}, flags...)...)
		},
	} {
		if text := path("/guide/setup.html").exits(0).stdout; !strings.Contains(text, `"The guide"`) || !strings.Contains(text, `/guide/setup.html  "Setting up"`) {
			t.Errorf("%s: the links' text is missing:\n%s", name, text)
		}
		if none := decode[answer.Path](path("/old.html", "--format", "json").exits(exitFailed)); none.Answer != answer.PathNone || len(none.Steps) > 0 {
			t.Errorf("%s: an orphan gave %+v", name, none)
		}
		if text := path("/guide/setup.html", "--budget", "1").exits(exitUndecided).stdout; !strings.Contains(text, "there may be one") || !strings.Contains(text, "To look further") {
			t.Errorf("%s: a spent budget gave:\n%s", name, text)
		}
	}
}

func TestPathIsNotDeniedPastAnUnreadPage(t *testing.T) {
	t.Parallel()
	s := serveHandbook(t)
	s.set("/guide/index.html", linksTo("/"+strings.Repeat("a", 8<<10))) // past the limit on a URL
	o := invoke(t, "path", s.URL+"/index.html", "/guide/setup.html", "--cache", newCache(t)).exits(exitUndecided)
	if !strings.Contains(o.stdout, "may hide a path") {
		t.Error(o.stdout)
	}
}

func TestPathSearchesBackwardsInALargeShop(t *testing.T) {
	t.Parallel()
	generated := sites.Shop(sites.ShopPlan{Pages: 50_000, PerPage: 25, Window: 4, Sorted: true, Seed: 1})
	s, target := serveHandler(t, generated), generated.ListedPath(30_000)
	found := decode[answer.Path](invoke(t, "path", s.URL, target, "--cache", newCache(t), "--budget", "30", "--seed", "1", "--format", "json").exits(0))
	for i, step := range found.Steps[1:] {
		if from := strings.TrimPrefix(found.Steps[i].URL, s.URL); !slices.Contains(generated.Targets(from), strings.TrimPrefix(step.URL, s.URL)) {
			t.Errorf("%s does not link to %s", from, step.URL)
		}
	}
	if found.Steps[0].URL != s.URL+"/" || found.Steps[len(found.Steps)-1].URL != s.URL+target {
		t.Errorf("the path is %+v", found.Steps)
	}
	cut := decode[answer.Path](invoke(t, "path", s.URL, target, "--cache", newCache(t), "--budget", "5", "--seed", "1", "--format", "json").exits(exitUndecided))
	if len(cut.Tried) == 0 || !strings.Contains(cut.Tried[0], "/c/") {
		t.Errorf("it tried %q, and not the product's category", cut.Tried)
	}
}

func TestPathRefusesAURLOfAnotherSite(t *testing.T) {
	t.Parallel()
	s, other := serveHandbook(t), serveHandbook(t)
	invoke(t, "path", s.URL+"/index.html", other.URL+"/old.html", "--cache", newCache(t)).refuses("outside the scope")
	if hits := other.hits(); len(hits) > 0 {
		t.Errorf("the other site was asked for %s", hits[0].target)
	}
}

func TestASearchForOnePathDoesNotHideTheCrawlBeforeIt(t *testing.T) {
	t.Parallel()
	home, cache := serveHandbook(t).URL+"/index.html", newCache(t)
	crawlJSON(t, home, cache, "--budget", "all").exits(0)
	invoke(t, "path", home, "/index.html", "--cache", cache).exits(0)
	invoke(t, "path", cache, "/guide/setup.html").exits(0)
	invoke(t, "path", cache, "/old.html").exits(exitFailed)
}

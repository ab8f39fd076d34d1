package main

import (
	"io/fs"
	"maps"
	"net/http"
	"path/filepath"
	"strings"
	"testing"

	"github.com/linksonde/linksonde/cache"
)

// contents returns each file under dir.
func contents(t *testing.T, dir string) map[string]string {
	t.Helper()
	files := map[string]string{}
	must(t, filepath.WalkDir(dir, func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			files[path] = readFile(t, path)
		}
		return err
	}))
	return files
}

// closedPort returns the URL of a server that has stopped.
func closedPort(t *testing.T) string {
	s := serve(t, routes{})
	// Another test could be given the port, but not on this spelling of loopback.
	defer s.Close()
	return strings.Replace(s.URL, "127.0.0.1", "[::1]", 1)
}

func TestBadInputGetsOneLineAndChangesNoFile(t *testing.T) {
	t.Parallel()
	good := siteCase{routes: routes{"/": linksTo("/a"), "/a.pdf": pdf}, plain: "/a", list: "/ /a"}.serve(t).URL
	unlisted := serve(t, routes{"/": linksTo()}).URL
	forbidden := serve(t, routes{"/": linksTo(), "/robots.txt": plainText("User-agent: *\nDisallow: /\n")}).URL
	private := serve(t, routes{"/": respond(http.StatusUnauthorized, "")}).URL
	dead := closedPort(t)

	dir := writeFiles(t, map[string]string{
		"notes.linksonde": "My notes, which are no cache.\n", "empty.linksonde": "", "empty.txt": "", "bare/a.html": "",
		"typo.yaml": "budgett: 10\n", "bad.yaml": "budget: [\n", "book.xlsx": "PK\x03\x04\x14\x00\x06\x00[Content_Types].xml xl/workbook.xml",
		"two.csv": "From,To\n/a,/b\n/c,/d\n",
	})
	in := func(name string) string { return filepath.Join(dir, name) }
	fresh, used, held := in("new.linksonde"), in("used.linksonde"), in("held.linksonde")
	crawlJSON(t, good, used, "--seed", "1").exits(0)
	crawlJSON(t, good, held).exits(0)
	holder, err := cache.Open(held)
	must(t, err)
	defer func() { must(t, holder.Close()) }()
	before := contents(t, dir)

	crawl := func(target, cache string, flags ...string) []string {
		return append([]string{"crawl", target, "--cache", cache}, flags...)
	}
	for _, c := range []struct {
		args  []string
		words string
	}{
		{[]string{"crawl"}, "URL|DIR"},
		{[]string{"crawll"}, "crawl"},
		{crawl("http://[bad", fresh), "http://[bad"},
		{crawl("ftp://127.0.0.1/", fresh), "ftp"},
		{crawl("", fresh), "https://"},
		{crawl(dead, fresh), "reach"},
		{crawl(strings.TrimPrefix(dead, "http://"), fresh), "https://[::1]"},
		{crawl(forbidden, fresh), "robots.txt --ignore-robots"},
		{crawl(private, fresh), "401 --basic-auth"},
		{crawl(good+"/gone", fresh), "404"},
		{crawl(good+"/gone", used), "404"},
		{crawl(good+"/a.pdf", fresh), "HTML"},
		{crawl(in("bare"), fresh), "index.html"},
		{crawl(in("nowhere"), fresh), "nowhere"},
		{crawl("public/html", fresh), "public/html directory"},
		{crawl(good, fresh, "--budget", "0"), "--budget all"},
		{crawl(good, fresh, "--budget", "-5"), "--budget"},
		{crawl(good, fresh, "--budgett", "5"), "--budgett"},
		{crawl(good, fresh, "--confidence", "95"), "95 0.95"},
		{crawl(good, fresh, "--concurrency", "0"), "concurrency"},
		{crawl(good, fresh, "--format", "xml"), "xml json"},
		{crawl(good, fresh, "--links", "some"), "some follow"},
		{crawl(good, fresh, "--links", "css:a["), "selector"},
		{crawl(good, fresh, "--allow", ""), "--allow"},
		{crawl(good, fresh, "--fail-on", "orphans>1"), "orphans unreachable"},
		{crawl(good, fresh, "--fail-on", "broken"), "threshold"},
		{crawl(unlisted, fresh, "--fail-on", "unreachable>1%"), "list --urls"},
		{crawl(good, fresh, "--sitemap", good+"/sitemap-gone.xml"), "sitemap-gone.xml"},
		{crawl(good, fresh, "--urls", in("gone.txt")), "gone.txt"},
		{crawl(good, used, "--urls", in("empty.txt")), "empty"},
		{crawl(good, fresh, "--urls", in("book.xlsx")), "CSV"},
		{crawl(good, fresh, "--urls", in("two.csv")), "--url-column"},
		{crawl(good, fresh, "--config", in("typo.yaml")), "budgett"},
		{crawl(good, fresh, "--config", in("bad.yaml")), "bad.yaml"},
		{crawl(good, fresh, "--config", in("gone.yaml")), "gone.yaml"},
		{crawl(good, fresh, "--preset", "rude"), "rude polite"},
		{crawl(good, fresh, "--cookies", in("gone.txt")), "--cookies"},
		{crawl(good, fresh, "--ca-cert", in("empty.txt")), "--ca-cert"},
		{crawl(good, in("notes.linksonde")), "notes.linksonde"},
		{crawl(good, in("bare")), "bare"},
		{crawl(good, in("nowhere/new.linksonde")), "nowhere"},
		{crawl(unlisted, used), strings.TrimPrefix(good, "http://") + " --cache"},
		{crawl(good, held), "use"},
		{crawl(good, fresh, "--continue"), "--continue"},
		{crawl(good, used, "--continue", "--fresh"), "--continue --fresh"},
		{crawl(good, used, "--continue", "--budget", "1"), "--budget"},
		{crawl(good, used, "--continue", "--seed", "2"), "seed"},
		{crawl(good, used, "--continue", "--exclude", "/a"), "--exclude"},
		{crawl(good, used, "--continue", "--links", "css:p"), "selector"},
		{crawl(good+"/a", used, "--continue"), "start"},
		{[]string{"replay", fresh}, "new.linksonde crawl"},
		{[]string{"replay", in("notes.linksonde")}, "notes.linksonde"},
		{[]string{"replay", in("empty.linksonde")}, "empty.linksonde"},
		{[]string{"replay", in("bare")}, "bare"},
		{[]string{"replay", held}, "use"},
		{[]string{"replay", used, "--run", "2"}, "2"},
		{[]string{"replay", used, "--run", "-1"}, "-1"},
		{[]string{"test", "connected", good, "--cache", fresh, "--run", "1"}, "--run"},
		{[]string{"test", "connected", used, "--continue"}, "--continue"},
		{[]string{"test", "connected", good, "--cache", fresh, "--mode", "paper", "--budget", "1"}, "--budget"},
		{[]string{"estimate", "components", unlisted, "--cache", fresh}, "--urls"},
		{[]string{"demo", "--pages", "5"}, "--pages"},
		{[]string{"demo", "--port", "99999"}, "--port"},
	} {
		t.Run(strings.ReplaceAll(strings.Join(c.args[min(1, len(c.args)-1):], " "), dir, ""), func(t *testing.T) {
			invoke(t, c.args...).refuses(strings.Fields(c.words)...)
			if after := contents(t, dir); !maps.Equal(after, before) {
				t.Error("a file changed")
				before = after
			}
		})
	}
}

func TestFlagsBeatTheFileAndTheFileBeatsThePreset(t *testing.T) {
	t.Parallel()
	s := serveHandler(t, shop(200))
	config := writeFile(t, "linksonde.yaml", "budget: 20\nseed: 7\nlinks: content\nuser-agent: from-the-file\n")
	for _, c := range []struct {
		flags     []string
		consulted int
		links     string
	}{
		{[]string{"--config", config}, 20, "content"},
		{[]string{"--config", config, "--budget", "30"}, 30, "content"},
		{[]string{"--links", "all", "--config", config}, 20, "all"},
	} {
		// The preset asks for JSON, and for a budget of 5000.
		args := append([]string{"crawl", s.URL, "--cache", newCache(t), "--preset", "ci"}, c.flags...)
		if r := invoke(t, args...).exits(0).result(); r.Consulted != c.consulted || r.Links != c.links || r.Seed != 7 {
			t.Errorf("%q: consulted %d, links %s, seed %d", c.flags, r.Consulted, r.Links, r.Seed)
		}
	}
	if agent := s.hits()[0].header.Get("User-Agent"); agent != "from-the-file" {
		t.Errorf("User-Agent %q", agent)
	}
}

func TestDefaults(t *testing.T) {
	t.Parallel()
	s := serveHandler(t, shop(2000))
	p := newProcess(t, "crawl", s.URL, "--format", "json").start()
	r := p.wait().exits(0).result()
	if asked := len(s.takePages()); r.Consulted != 1000 || asked != 1000 || r.Confidence != 0.95 || r.Links != "all" {
		t.Errorf("consulted %d, asked for %d, confidence %v, links %s", r.Consulted, asked, r.Confidence, r.Links)
	}
	name := strings.NewReplacer("http://", "", ":", "_").Replace(s.URL) + ".linksonde"
	if files := contents(t, p.Dir); len(files) != 1 || files[filepath.Join(p.Dir, name)] == "" {
		t.Errorf("want the one file %s, have %d files", name, len(files))
	}
}

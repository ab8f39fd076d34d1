package main

import (
	"encoding/json"
	"flag"
	"fmt"
	"io/fs"
	"net"
	"net/http"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/linksonde/linksonde"
	"github.com/linksonde/linksonde/internal/judge/rules"
	"github.com/linksonde/linksonde/testers"
)

const nginxConfig = `daemon off; master_process off; pid nginx.pid; events {}
http {
	types { text/html html htm; application/xml xml; }
	default_type application/octet-stream;
	client_body_temp_path tmp; proxy_temp_path tmp; fastcgi_temp_path tmp; uwsgi_temp_path tmp; scgi_temp_path tmp;
	log_format short '$status $request_uri'; access_log access.log short;
	server {
		listen %s; root "%s";
		location = /sitemap.xml { root .; }
		location = /robots.txt { return 404; }
	}
}`

// An nginx serves a directory, with a sitemap of its HTML files.
type nginx struct {
	url, work string
	stop      func()
	logged    int
}

func startNginx(t testing.TB, root string) *nginx {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	address := listener.Addr().String()
	n := &nginx{url: "http://" + address}
	var pages []string
	must(t, filepath.WalkDir(root, func(path string, _ fs.DirEntry, err error) error {
		if strings.HasSuffix(path, ".html") {
			pages = append(pages, n.url+(&url.URL{Path: filepath.ToSlash(strings.TrimPrefix(path, root))}).EscapedPath())
		}
		return err
	}))
	n.work = writeFiles(t, map[string]string{"nginx.conf": fmt.Sprintf(nginxConfig, address, root), "sitemap.xml": urlset(pages...)})

	server := exec.Command("nginx", "-p", n.work, "-e", "error.log", "-c", "nginx.conf")
	must(t, listener.Close())
	must(t, server.Start())
	n.stop = sync.OnceFunc(func() {
		_ = server.Process.Kill() // it fails only if nginx has ended
		_ = server.Wait()
	})
	t.Cleanup(n.stop)
	for deadline := time.Now().Add(20 * time.Second); n.ping() != nil; time.Sleep(20 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("nginx did not start: ", readFile(t, filepath.Join(n.work, "error.log")))
		}
	}
	return n
}

// ping returns once nginx, which does one thing at a time, has logged all that it has answered.
func (n *nginx) ping() error {
	client := http.Client{Transport: &http.Transport{DisableKeepAlives: true}}
	response, err := client.Head(n.url + "/robots.txt")
	if err != nil {
		return err
	}
	return response.Body.Close()
}

// takePages returns the pages that were asked for since the last call, and how many had not changed.
func (n *nginx) takePages(t *testing.T) (pages []string, unchanged int) {
	t.Helper()
	must(t, n.ping())
	log := readFile(t, filepath.Join(n.work, "access.log"))[n.logged:]
	log = log[:strings.LastIndexByte(log, '\n')+1]
	n.logged += len(log)
	for line := range strings.Lines(log) {
		status, target, _ := strings.Cut(strings.TrimSpace(line), " ")
		if pages = append(pages, target); status == "304" {
			unchanged++
		}
	}
	return pagesAmong(pages), unchanged
}

// A realSite is a directory of HTML, with the answers of a program that shares no code with linksonde.
type realSite struct {
	dir    string
	listed int
	truth  map[string]int
}

var allSites = flag.Bool("all-sites", false, "crawl each of LINKSONDE_SITES, and not only the first")

// TestRealSites needs nginx, the directories in the path list LINKSONDE_SITES,
// and in LINKSONDE_REFERENCE a program whose "truth DIR" prints their counts as JSON.
func TestRealSites(t *testing.T) {
	t.Parallel()
	dirs, reference := filepath.SplitList(os.Getenv("LINKSONDE_SITES")), os.Getenv("LINKSONDE_REFERENCE")
	if _, err := exec.LookPath("nginx"); err != nil || len(dirs) == 0 || reference == "" {
		t.Skip("needs nginx, LINKSONDE_SITES and LINKSONDE_REFERENCE")
	}
	if !*allSites {
		dirs = dirs[:1]
	}
	for _, dir := range dirs {
		t.Run(filepath.Base(filepath.Dir(dir)), func(t *testing.T) {
			t.Parallel()
			printed, err := exec.Command(reference, "truth", dir).Output()
			must(t, err)
			var counts map[string]int
			must(t, json.Unmarshal(printed, &counts))
			rs := realSite{dir: filepath.Clean(dir), listed: counts["listed"], truth: map[string]int{}}
			for _, name := range []string{"unreachable", "trapped", "redirected", "broken-links"} {
				rs.truth[name] = counts[name]
			}
			t.Run("whole", rs.checkWhole)
			t.Run("on a budget", rs.checkBudget)
			if strings.Contains(dir, "postgres") {
				t.Run("3-stars", rs.checkStars)
			}
		})
	}
}

func (rs realSite) checkWhole(t *testing.T) {
	n, cache := startNginx(t, rs.dir), newCache(t)
	byURL := crawlJSON(t, n.url+"/index.html", cache, "--budget", "all").exits(0)
	fromRoot := crawlJSON(t, n.url+"/", newCache(t), "--budget", "all").exits(0).result()
	n.stop()
	replayJSON(t, cache).exits(0).sameAs(byURL)
	asDirectory := crawlJSON(t, rs.dir, newCache(t), "--base-url", n.url).exits(0).result()

	for _, r := range []linksonde.Result{byURL.result(), fromRoot} {
		t.Logf("from %s: %d listed, %d consulted, against %v", r.Start, r.Listed, r.Consulted, rs.truth)
		if isExact(t, r, rs.truth); r.Listed != rs.listed {
			t.Errorf("from %s: %d listed, want %d", r.Start, r.Listed, rs.listed)
		}
		for _, name := range []string{"unreachable", "trapped"} {
			// In a directory, a redirect stub needs no link.
			want := slices.DeleteFunc(slices.Clone(r.Measures[name].URLs), func(url string) bool {
				return strings.Contains(strings.Join(asDirectory.Guesses, ""), "not counted: 1, such as "+strings.TrimPrefix(url, n.url)+" ")
			})
			if got := asDirectory.Measures[name].URLs; !slices.Equal(got, want) {
				t.Errorf("%s: %q as a directory, and %q from %s", name, got, want, r.Start)
			}
		}
	}
}

func (rs realSite) checkBudget(t *testing.T) {
	n, cache := startNginx(t, rs.dir), newCache(t)
	crawl := func(flags ...string) outcome { return crawlJSON(t, n.url+"/index.html", cache, flags...).exits(0) }
	alone := crawl("--budget", "100", "--seed", "1", "--concurrency", "1")
	holdsTruth(t, alone.result(), rs.truth)
	first, _ := n.takePages(t)
	if len(first) != 100 {
		t.Errorf("a budget of 100 made %d requests", len(first))
	}

	crawl("--budget", "100", "--seed", "1", "--concurrency", "32").sameAs(alone)
	if again, unchanged := n.takePages(t); !slices.Equal(again, first) || unchanged < 50 {
		t.Errorf("a second run made %d requests, of which %d were answered 304", len(again), unchanged)
	}

	continued := crawl("--continue", "--budget", "200")
	holdsTruth(t, continued.result(), rs.truth)
	if more, _ := n.takePages(t); len(more) != 100 || slices.ContainsFunc(more, func(page string) bool { return slices.Contains(first, page) }) {
		t.Errorf("--continue asked for %d pages, or for some again", len(more))
	}
	n.stop()
	replayJSON(t, cache).exits(0).sameAs(continued)
	replayJSON(t, cache, "--run", "1").exits(0).sameAs(alone)
}

// checkStars is for a manual whose rel=next links form one sequence.
func (rs realSite) checkStars(t *testing.T) {
	n := startNginx(t, rs.dir)
	star := crawlJSON(t, n.url+"/index.html", newCache(t), "--budget", "100").exits(0).result().Tests[rules.ThreeStarFree]
	if star.Verdict != testers.Reject || star.Witness == nil || len(star.Witness.Edges) != 3 {
		t.Fatalf("want a 3-star, have %+v", star)
	}
	for _, edge := range star.Witness.Edges {
		page := readFile(t, filepath.Join(rs.dir, strings.TrimPrefix(edge[0], n.url)))
		if !slices.Contains(edge[:], star.Witness.Vertices[0]) || !strings.Contains(page, `href="`+strings.TrimPrefix(edge[1], n.url+"/")) {
			t.Errorf("%s is no link of a star at %s", edge, star.Witness.Vertices[0])
		}
	}
	r := crawlJSON(t, n.url+"/index.html", newCache(t), "--links", "next", "--budget", "all").exits(0).result()
	if got := r.Tests[rules.ThreeStarFree]; got.Verdict != testers.Accept || got.Basis != testers.Exact {
		t.Errorf("under --links next: %+v", got)
	}
}

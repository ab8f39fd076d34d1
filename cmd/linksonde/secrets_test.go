package main

import (
	"encoding/base64"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/pflag"

	"github.com/linksonde/linksonde/cache"
)

const password = "S3CRET"

// keepsSecret looks for the password in what a command printed and in its cache,
// which is compressed, and so is also read through the library.
func keepsSecret(t *testing.T, o outcome, path string) {
	t.Helper()
	seen := o.stdout + o.stderr
	if stored, err := cache.Open(path); err == nil {
		seen += stored.Site()
		for number := 1; number <= stored.Runs(); number++ {
			run, err := stored.Run(number)
			must(t, err)
			seen += string(run.Info())
			must(t, run.Listed(func(url string) { seen += url }))
		}
		must(t, stored.Close())
		seen += readFile(t, path) + invoke(t, "report", path, "--format", "csv").stdout + invoke(t, "report", path, "--format", "json").stdout
	}
	for _, form := range []string{password, strings.ToLower(password), base64.StdEncoding.EncodeToString([]byte("u:" + password))[:10]} {
		if at := strings.Index(seen, form); at >= 0 {
			t.Errorf("linksonde %q gives away %q", o.args, seen[max(0, at-80):min(at+60, len(seen))])
			return
		}
	}
}

// Every flag gets an address with a password, be that right for it or not, so a new flag is swept too.
func TestNoFlagGivesAwayAPassword(t *testing.T) {
	t.Chdir(t.TempDir()) // some take it for the name of a file to write
	s := serve(t, routes{"/": linksTo("/a"), "/a": linksTo("/"), "/sitemap.xml": sitemapOf("/", "/a")})
	host, crawled := s.Listener.Addr().String(), newCache(t)
	crawlJSON(t, s.URL, crawled).exits(0)
	addresses := []string{"http://u:" + password + "@" + host + "/sitemap.xml", "u:" + password + "@" + host, "http://u:x/" + password + "#@" + host}
	for _, address := range addresses {
		for _, args := range [][]string{{address}, {"crawl", address}, {"replay", address}, {"diff", address, address}, {"test", address, address}, {"crawl", s.URL, "--no-such=" + address}} {
			keepsSecret(t, invoke(t, args...), "")
		}
	}
	swept := map[string]bool{"cache": true} // the user's own name for a file
	for _, base := range [][]string{{"crawl", s.URL}, {"test", "subgraph-free", s.URL}, {"report", crawled}, {"worker"}} {
		command, _, err := newRoot().Find(base[:1])
		must(t, err)
		command.Flags().VisitAll(func(flag *pflag.Flag) {
			if swept[flag.Name] {
				return
			}
			swept[flag.Name] = true
			for _, address := range addresses {
				if flag.Name == "nats" { // a port that is closed
					address = strings.Replace(address, host, closedAddress(t), 1)
				}
				config := writeFile(t, "config.yaml", fmt.Sprintf("%s: %q", flag.Name, address))
				for _, given := range []string{"--" + flag.Name + "=" + address, "--config=" + config} {
					path, args := newCache(t), slices.Concat(base, []string{given})
					switch {
					case base[0] == "worker":
						args = append(args, "--nats", closedAddress(t), "--basic-auth", "u:"+password)
					case base[0] != "report":
						args = append(args, "--cache", path)
					}
					keepsSecret(t, invoke(t, args...), path)
				}
			}
		})
	}
}

func closedAddress(t *testing.T) string {
	s := serve(t, routes{})
	s.Close()
	return s.Listener.Addr().String()
}

func TestNoFileVariableOrAnswerGivesAwayACredential(t *testing.T) {
	t.Parallel()
	const withPassword = "http://u:" + password + "@{host}"
	s := serve(t, routes{
		"/":            htmlPage(anchors("/moved", "/bad", "/loop", "/varies", "/refresh", withPassword+"/a", withPassword+"/gone#x") + `<img src="` + withPassword + `/gone.png">`),
		"/a":           htmlPage(`<link rel=canonical href="` + withPassword + `/">`),
		"/moved":       redirectTo(withPassword + "/a"),
		"/bad":         redirectTo("http://u:" + password + "@[bad"),
		"/loop":        respond(http.StatusFound, "", "Location", "/loop", "Set-Cookie", "id="+password),
		"/varies":      respond(http.StatusOK, "<html>", "Etag", `"1"`, "Vary", "Cookie, Authorization, X-Key"),
		"/refresh":     respond(http.StatusOK, "<html>", "Refresh", "0;url="+withPassword+"/a"),
		"/robots.txt":  plainText("Sitemap: /index.xml"),
		"/index.xml":   xmlFile("<sitemapindex><sitemap><loc>" + withPassword + "/gone.xml</loc></sitemap><sitemap><loc>/map.xml</loc></sitemap></sitemapindex>"),
		"/map.xml":     redirectTo(withPassword + "/sitemap.xml"),
		"/sitemap.xml": sitemapOf("/", withPassword+"/a", "ftp://u:"+password+"@{host}/"),
	})
	own := strings.NewReplacer("{host}", s.Listener.Addr().String(), "$", password).Replace
	file := func(content string) string { return writeFile(t, "file", own(content)) }
	for _, flags := range [][]string{
		{"--header", own("X-Key: $"), "--header", own("Cookie: a=$"), "--basic-auth", own("u:$")},
		{"--header", own("$")}, {"--header", own("X-Key: $\n")}, {"--header", own("Bearer $: x")}, {"--basic-auth", own("$")},
		{"--cookies", file("127.0.0.1\tFALSE\t/\tFALSE\t0\tid\t$")}, {"--cookies", file("id=$")}, {"--cookies", own("id=$")},
		{"--ca-cert", file("$")}, {"--nats", closedAddress(t), "--nats-creds", file("$")}, {"--nats", own("nats://$@") + closedAddress(t)},
		{"--urls", file("http://u:$@{host}/a\nu:$@{host}/b\nftp://u:$@{host}/\nhttp://u:$@[bad\nhttp://u:$@{host}/a b")},
		{"--urls", file("u:$@{host}/b")}, {"--sitemap", file("http://u:$@{host}/a\nu:$@{host}/b")},
		{"--config", file("basic-auth: [u, $]")}, {"--config", file("header: {X-Key: $}")}, {"--config", file("basic-auth: u:$\n  - x: [")},
		{"--config", file("basic-auht: u:$")}, {"--config", file("header: X-Key: $")}, {"--config", file("basic-auth: *$")}, {"--config", file("basic-auth u:$")},
	} {
		path := newCache(t)
		keepsSecret(t, crawlJSON(t, s.URL, path, flags...), path)
	}
	path := newCache(t)
	keepsSecret(t, crawlJSON(t, own(withPassword), path).exits(0), path)

	for _, value := range []string{"http://u:$@{host}", "http://u:$%@{host}", "u:/$@{host}", "ftp://u:$@{host}"} {
		path := newCache(t)
		p := newProcess(t, "crawl", s.URL, "--cache", path)
		p.Env = append(p.Env, "HTTP_PROXY="+own(value))
		keepsSecret(t, p.start().wait(), path)
	}
}

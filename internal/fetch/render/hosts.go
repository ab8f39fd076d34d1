package render

import (
	_ "embed"
	"fmt"
	"slices"
	"strings"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/internal/weburl"
)

// counters are services that count visitors or errors, and put no links in a page.
var counters = strings.Fields(counterList)

//go:embed counters.txt
var counterList string

// hosts holds patterns such as cdn.example.com, localhost:8080 and *.example.com.
type hosts struct {
	allowed []string
	// needless are refused too, but a page is complete without them.
	needless []string
}

// CheckHosts reports the first value of --render-host that is not a host.
func CheckHosts(values []string) error {
	_, err := parseHosts(values)
	return err
}

func parseHosts(values []string) (hosts, error) {
	h := hosts{needless: slices.Clone(counters)}
	for _, value := range values {
		name, needless := strings.CutPrefix(strings.TrimSpace(value), "!")
		scheme := "https"
		if before, after, ok := strings.Cut(name, "://"); ok {
			scheme, name = before, after
		}
		name, wide := strings.CutPrefix(name, "*.")
		url, err := weburl.Normalize(scheme + "://" + name)
		if err != nil || weburl.Target(url) != "/" || strings.ContainsAny(url, "*,!") {
			return h, fmt.Errorf("--render-host %q is not a host: write one such as cdn.example.com or '*.example.com'", weburl.Redact(value))
		}
		if name = weburl.Host(url); wide {
			name = "*." + name
		}
		if needless {
			h.needless = append(h.needless, name)
		} else {
			h.allowed = append(h.allowed, name)
		}
	}
	return h, nil
}

// allow reports whether a page may load url. The start may have redirected to
// or from www, so both are the site.
func (h hosts) allow(page crawl.Request, url string) bool {
	host := weburl.Host(url)
	return host == weburl.Host(page.URL) || matches(h.allowed, host) ||
		strings.TrimPrefix(host, "www.") == strings.TrimPrefix(weburl.Host(page.Origin+"/"), "www.")
}

func matches(patterns []string, host string) bool {
	return slices.ContainsFunc(patterns, func(pattern string) bool {
		suffix, wide := strings.CutPrefix(pattern, "*")
		return host == pattern || wide && strings.HasSuffix(host, suffix)
	})
}

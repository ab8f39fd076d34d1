package crawl

import (
	"context"
	"io"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/linksonde/linksonde/internal/fetch/web"
	"github.com/linksonde/linksonde/internal/weburl"
)

const (
	// twinTimeout is short, as a firewall may leave port 80 silent.
	twinTimeout = 5 * time.Second
	// minSessionID is the length of the shortest value that is taken for a session's id.
	minSessionID = 16
)

// areTwins reports whether two origins differ, and only by their scheme or by "www.".
func areTwins(a, b string) bool {
	return a != b && strings.TrimPrefix(weburl.Host(a), "www.") == strings.TrimPrefix(weburl.Host(b), "www.")
}

// otherScheme returns url with http for https, or the reverse.
func otherScheme(url string) string {
	if rest, ok := strings.CutPrefix(url, "https:"); ok {
		return "http:" + rest
	}
	return "https:" + strings.TrimPrefix(url, "http:")
}

// adoptTwins joins to the site each twin that the start's redirects or its canonical show to be the same.
func (l *locator) adoptTwins(ctx context.Context, s *Scope, home Page) error {
	own := weburl.Origin(s.Root)
	shown := append(slices.Clone(s.Start), home.Canonical)
	// A start that was reached over https says nothing of http, unless it names itself.
	if strings.HasPrefix(own, "https:") && !slices.ContainsFunc(shown, func(url string) bool { return weburl.Origin(url) == otherScheme(own) }) {
		if weburl.Origin(home.Canonical) == own || l.redirectsTo(ctx, otherScheme(own), own) {
			shown = append(shown, otherScheme(own))
		}
	}
	for _, url := range shown {
		if twin := weburl.Origin(url); areTwins(twin, own) {
			s.addAlias(alias{From: twin + "/", To: own + "/", Twin: true})
			if weburl.Host(twin) != weburl.Host(own) {
				s.addAlias(alias{From: otherScheme(twin) + "/", To: own + "/", Twin: true})
			}
		}
	}
	return ctx.Err()
}

// redirectsTo asks once whether an origin sends its visitors to another. It asks for a file that is no page.
func (l *locator) redirectsTo(ctx context.Context, from, to string) bool {
	if l.host(from).Wait(ctx) != nil {
		return false
	}
	ctx, cancel := context.WithTimeout(ctx, twinTimeout)
	defer cancel()
	l.requests.Add(1)
	r, err := l.downloadOnce(ctx, web.Request{URL: from + "/robots.txt", Guard: l.guard}, func(io.Reader) error { return nil })
	return err == nil && r.Page.Outcome == Redirect && weburl.Origin(r.Page.Location) == to
}

// addAlias leaves alone an address that has one already, or that the user has made a host of its own.
func (s *Scope) addAlias(a alias) {
	aliases := &s.stored.Spellings.Aliases
	if a.From != a.To && !slices.Contains(s.stored.Origins, weburl.Origin(a.From)) &&
		!slices.ContainsFunc(*aliases, func(b alias) bool { return b.From == a.From }) {
		*aliases = append(*aliases, a)
	}
}

// sessionParams returns the parameters whose long value is on most of the start
// page's links, and is another on a second visit.
func (l *locator) sessionParams(ctx context.Context, home Page) ([]string, error) {
	first := l.sharedParams(home)
	if len(first) == 0 {
		return nil, nil
	}
	again, err := l.page(ctx, home.URL, nil)
	var names []string
	for name, value := range l.sharedParams(again) {
		if earlier, ok := first[name]; ok && earlier != value {
			names = append(names, name)
		}
	}
	return slices.Sorted(slices.Values(names)), err
}

func (l *locator) sharedParams(p Page) map[string]string {
	own, counts := 0, map[string]int{}
	for _, link := range p.Links {
		if url := l.scope.Vertex(link.URL); weburl.Origin(url) == weburl.Origin(p.URL) {
			own++
			for _, param := range strings.FieldsFunc(weburl.Target(url), func(r rune) bool { return r == '?' || r == '&' || r == ';' })[1:] {
				counts[param]++
			}
		}
	}
	shared := map[string]string{}
	for _, param := range slices.Sorted(maps.Keys(counts)) {
		if name, value, _ := strings.Cut(param, "="); len(value) >= minSessionID && counts[param] > max(1, own/2) && !strings.Contains(name, "*") {
			shared[strings.ToLower(name)] = value
		}
	}
	return shared
}

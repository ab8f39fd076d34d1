package crawl

import (
	"context"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/linksonde/linksonde/internal/fetch/web"
	"github.com/linksonde/linksonde/internal/weburl"
)

// A RefusedError says that the site has begun to turn the crawl away
// wholesale. That is no sign of a broken site.
type RefusedError struct {
	Reason string
	// URLs had answers that were part of the refusal, and may have been
	// returned as pages before it was known. They are Unknown.
	URLs []string
}

func (e *RefusedError) Error() string {
	return "the site is refusing the crawl: " + e.Reason + "; run it again later with a lower --rate, or give credentials with --header or --cookies"
}

const (
	// After this many refusals with no good answer since, a page that was good
	// is asked for again. The number doubles each time that it still is.
	firstStreak = 8
	maxStreak   = 128
	// barrierLinks is the most links into the site that a login or a challenge has.
	barrierLinks = 3

	problemChallenge = web.Challenge
)

var (
	// A barrierTitle proves nothing of one page, unlike a challengeTitle.
	barrierTitle   = regexp.MustCompile(`(?i)\b(captcha|challenge|denied|blocked|forbidden|security check|verification|too many requests|rate limit(ed)?|request rejected|robot check|unusual traffic|being redirected|(log|sign) ?in)\b`)
	challengeTitle = regexp.MustCompile(`(?i)^(just a moment|one moment, please|attention required|checking your browser|pardon our interruption|ddos-guard|are you (a )?(human|robot)|(please )?verify(ing)? (that )?you are (a )?human|(human|bot) verification|making sure you.re not a bot|\w+ security checkpoint)`)
)

func isLogin(url string) bool { return weburl.IsLogin(url) }

// isChallenge spots a challenge that came with status 200. A page of the site
// that has such a title would have links into the site.
func isChallenge(p Page) bool {
	return fewLinksInward(p, 0) && challengeTitle.MatchString(p.Title)
}

func fewLinksInward(p Page, most int) bool {
	site := weburl.Origin(p.URL) + "/"
	for _, link := range p.Links {
		if strings.HasPrefix(link.URL, site) {
			if most--; most < 0 {
				return false
			}
		}
	}
	return true
}

// refusalIn says how a page looks like a refusal, or returns "".
func refusalIn(p Page) string {
	switch {
	case p.Location != "" && isLogin(p.Location) && !isLogin(p.URL):
		return "it redirects to a login"
	case p.Problem == problemChallenge, p.Outcome == Unknown && p.Status == 0 && len(p.URL) <= weburl.MaxLength:
		return p.Problem
	case p.Title != "" && fewLinksInward(p, barrierLinks) && barrierTitle.MatchString(p.Title):
		return "it shows a login or a challenge"
	case p.Status >= http.StatusBadRequest && !isMissing(p):
		// Firewalls pick all sorts of status, and a server that has fallen over says nothing of its pages.
		return answered(p.Status)
	}
	return ""
}

func isMissing(p Page) bool {
	return p.Outcome == Broken && (p.Status == http.StatusNotFound || p.Status == http.StatusGone)
}

// suspicionOf is refusalIn, but counts a missing page too: some sites hide
// from a crawler by answering 404 to everything.
func suspicionOf(p Page) string {
	if isMissing(p) {
		return answered(p.Status)
	}
	return refusalIn(p)
}

// diversionOf returns where a temporary redirect leads, less the query. Many in a row to
// one place may be a login or a challenge under a name that we do not know.
func diversionOf(p Page) string {
	if p.Outcome != Redirect || p.Status == http.StatusMovedPermanently || p.Status == http.StatusPermanentRedirect {
		return ""
	}
	return withoutQuery(p.Location)
}

func withoutQuery(url string) string {
	url, _, _ = strings.Cut(url, "?")
	return url
}

// refusals watches the answers for a wholesale refusal.
type refusals struct {
	confirming sync.Mutex

	mu        sync.Mutex
	clock     int // counts the fetches begun
	suspects  []suspect
	streak    int    // zero means firstStreak
	good      string // the last page that was good
	diversion string // where the last temporary redirect led
	refused   *RefusedError
}

// A suspect is an answer that looks like a refusal.
type suspect struct {
	url  string
	came int
	// diverted is set if it is only a temporary redirect, and missing if only a 404 or a 410.
	diverted, missing bool
	// overtaken is set once a good page has come after it, though one that was asked for before.
	overtaken bool
}

func (r *refusals) err() error {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.refused == nil {
		return nil
	}
	return r.refused
}

// begin returns the time at which a fetch begins.
func (r *refusals) begin() (int, error) {
	r.mu.Lock()
	r.clock++
	now := r.clock
	r.mu.Unlock()
	return now, r.err()
}

// note records a page whose fetch began at that time, and reports whether to confirm.
func (r *refusals) note(p Page, began int) bool {
	suspicious, diversion := suspicionOf(p) != "", diversionOf(p)
	r.mu.Lock()
	defer r.mu.Unlock()
	if !suspicious && diversion != "" && diversion != r.diversion {
		r.diversion = diversion
		r.suspects = slices.DeleteFunc(r.suspects, func(s suspect) bool { return s.diverted })
	}
	if suspicious || diversion != "" {
		r.suspects = append(r.suspects, suspect{url: p.URL, came: r.clock, diverted: !suspicious, missing: isMissing(p)})
		return r.refused != nil || len(r.suspects) >= max(r.streak, firstStreak)
	}
	if p.Outcome == HTML && (len(r.suspects) == 0 || !r.isGate(p.URL)) {
		r.acquit(began)
		for i := range r.suspects {
			r.suspects[i].overtaken = true
		}
		r.good = p.URL
	}
	return false
}

// isGate reports whether url may be a page that is served even to those who are refused.
func (r *refusals) isGate(url string) bool { return isLogin(url) || withoutQuery(url) == r.diversion }

// pending counts the suspects. Short of a streak, what any healthy site has counts for
// less: a temporary redirect for nothing, and a missing page for half, if no good one came after it.
func (r *refusals) pending() int {
	if len(r.suspects) >= firstStreak {
		return len(r.suspects)
	}
	halves := 0
	for _, s := range r.suspects {
		switch {
		case s.missing && !s.overtaken:
			halves++
		case !s.missing && !s.diverted:
			halves += 2
		}
	}
	return halves / 2
}

// acquit clears the suspects that came before a good page was asked for.
func (r *refusals) acquit(began int) {
	r.suspects = slices.DeleteFunc(r.suspects, func(s suspect) bool { return s.came < began })
}

// stop ends the crawl. The fetch of url gets the error in place of a page.
func (r *refusals) stop(reason, url string) error {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.refused == nil {
		r.refused = &RefusedError{Reason: reason}
		for _, s := range r.suspects {
			if s.url != url {
				r.refused.URLs = append(r.refused.URLs, s.url)
			}
		}
		slices.Sort(r.refused.URLs)
	}
	return r.refused
}

// Confirm is for the end of a crawl, where a refusal may have begun too late
// for Fetch to tell. If the last answers look like one, it asks again for a
// page that was good, and returns a [*RefusedError] if that is now refused too.
func (c *Crawler) Confirm(ctx context.Context) error {
	return c.confirm(ctx, "", 2)
}

// confirm tells a refusal from a private or ailing section of the site.
func (c *Crawler) confirm(ctx context.Context, url string, least int) error {
	r := &c.refusals
	r.confirming.Lock()
	defer r.confirming.Unlock()
	began, err := r.begin()
	r.mu.Lock()
	pending, good, gate, diversion := r.pending(), r.good, r.isGate(r.good), r.diversion
	r.mu.Unlock()
	if err != nil || pending < least || good == "" {
		return err
	}
	if gate && len(c.scope.Start) > 0 {
		good = c.scope.Start[len(c.scope.Start)-1]
	}
	c.detours.take(good) // the site must answer afresh
	control, err := c.page(ctx, good, nil)
	if err != nil {
		return err
	}
	if how := suspicionOf(control); how != "" {
		return r.stop(good+" was good before, and now "+how, url)
	}
	if diversion != "" && diversionOf(control) == diversion {
		return r.stop(good+" was good before, and now it redirects to "+diversion+" as the others do", url)
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	r.acquit(began)
	r.streak = min(2*max(r.streak, firstStreak), maxStreak)
	return nil
}

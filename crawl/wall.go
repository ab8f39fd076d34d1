package crawl

import (
	"net/http"
	"regexp"
	"slices"
	"strings"

	"github.com/linksonde/linksonde/internal/weburl"
)

var (
	wallTitle = regexp.MustCompile(`(?i)^(client challenge|robot challenge screen|bot (check|detection|manager)|are you a bot|radware .*captcha|access to this page has been denied|you are being redirected\.\.\.|captcha\b|security check$|browser (check|verification))`)
	// wallPath matches where the checks of firewalls load their scripts from, or send a visitor.
	wallPath = regexp.MustCompile(`(?i)/_fs-ch-|/sgcaptcha/|/cdn-cgi/challenge-platform/h/|/_Incapsula_Resource|\.awswaf\.com/|captcha-delivery\.com/|//captcha\.px-c|/\.within\.website/|/\.well-known/(ddos-guard|\w+/security/static|[\w-]*(captcha|challenge))|/_sec/cp_challenge/`)
	gatePath = regexp.MustCompile(`(?i)captcha|/(bot-?check|js-?challenge|challenge/?$)`)
)

// announcesWall reports whether a firewall says in a header that it has stepped in.
func announcesWall(header http.Header) bool {
	for name, values := range header {
		if (strings.HasSuffix(name, "-Mitigated") || strings.HasSuffix(name, "-Captcha")) && slices.Contains(values, "challenge") {
			return true
		}
	}
	return false
}

// isWall spots a check for bots that stands in for a page, and came with a status of success.
// A page of the site may load such a check's script too, but it has text or links into the site.
func isWall(p Page, header http.Header, bare bool) bool {
	switch {
	case announcesWall(header):
		return true
	case !fewLinksInward(p, 0):
		return false
	case isChallenge(p):
		return true
	case p.Location != "":
		// A stub that leads to an article on captchas does not say where to return to.
		return wallPath.MatchString(p.Location) || p.Location != withoutQuery(p.Location) && gatePath.MatchString(weburl.Path(p.Location))
	}
	loadsCheck := slices.ContainsFunc(p.Details.Assets, func(a Asset) bool { return wallPath.MatchString(a.URL) }) ||
		slices.ContainsFunc(p.Links, func(l Link) bool { return l.Element == ElementIframe && wallPath.MatchString(l.URL) })
	return p.Details.HasScript && wallTitle.MatchString(p.Title) || loadsCheck && (bare || barrierTitle.MatchString(p.Title))
}

// isDeferred reports whether a server has sent something else than the page, which it calls only "accepted".
func isDeferred(p Page) bool {
	return p.Status == http.StatusAccepted && p.Outcome != Unknown && fewLinksInward(p, 0)
}

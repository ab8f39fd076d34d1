package crawl

import (
	"fmt"
	"net/http"
	"testing"
	"time"
)

func TestRobotsIsReadAgainAfterADay(t *testing.T) {
	const before = "User-agent: *\nDisallow: /old"
	for name, c := range map[string]struct {
		age      time.Duration
		later    http.HandlerFunc
		want     Outcome
		requests int
	}{
		"the same day":   {time.Hour, text("User-agent: *\nDisallow: /a"), HTML, 1},
		"a new rule":     {25 * time.Hour, text("User-agent: *\nDisallow: /a"), Unknown, 2},
		"it is gone":     {25 * time.Hour, http.NotFound, HTML, 2},
		"it is now down": {25 * time.Hour, reply(500, ""), HTML, 3},
	} {
		s := serve(t, routes{"/robots.txt": inTurn(text(before), c.later), "*": html("")})
		crawler := located(t, s.URL, Options{})
		crawler.scope.stored.RobotsRead = time.Now().Add(-c.age)
		equal(t, name+": /a", fetch(t, crawler, "/a").Outcome, c.want)
		equal(t, name+": /a was asked for", len(s.visits("/a")) > 0, c.want == HTML)
		equal(t, name+": /b", fetch(t, crawler, "/b").Outcome, HTML)
		equal(t, name+": requests", len(s.visits("/robots.txt")), c.requests)
	}
}

func TestALaterRobotsThatForbidsAllStopsTheCrawl(t *testing.T) {
	s := serve(t, routes{"/robots.txt": inTurn(http.NotFound, text("User-agent: *\nDisallow: /"))})
	c := located(t, s.URL, Options{})
	c.scope.stored.RobotsRead = time.Time{}
	_, err := fetchMany(t, c, 50, 4)
	fails(t, err, "refusing", "robots.txt")
	equal(t, "requests", len(s.visits("")), 3)
}

func TestFetchKeepsToRobots(t *testing.T) {
	rules := routes{"/robots.txt": text("User-agent: *\nDisallow: /private"), "*": html("")}
	s, other, down := serve(t, rules), serve(t, rules), serve(t, routes{"/robots.txt": reply(500, "")})
	c := located(t, s.URL, Options{})
	for range 2 * firstStreak { // which is no refusal either
		for _, url := range []string{s.URL + "/private", other.URL + "/private", down.URL + "/private"} {
			page := fetch(t, c, url)
			equal(t, url, page.Outcome, Unknown)
			mentions(t, page.Problem, "robots.txt")
		}
	}
	equal(t, "an allowed page of another origin", fetch(t, c, other.URL+"/a").Outcome, HTML)
	equal(t, "requests to the site", len(s.visits("")), 2)
	equal(t, "requests to the other origin", len(other.visits("")), 2)
	equal(t, "requests without rules", len(down.visits("/private")), 0)
	equal(t, "with IgnoreRobots", fetch(t, located(t, s.URL, Options{IgnoreRobots: true}), "/private").Outcome, HTML)
}

func TestARefusedRobotsMayHideSitemaps(t *testing.T) {
	for lacked, want := range map[int]bool{404: true, 403: false} {
		s := serve(t, routes{"/robots.txt": reply(403, ""), "/sitemap.xml": text(urlset("/")), "*": reply(lacked, "")})
		c := located(t, s.URL, Options{})
		list(t, c, "")
		equal(t, fmt.Sprint("incomplete, where what is lacking answers ", lacked), c.ListIncomplete(), want)
	}
}

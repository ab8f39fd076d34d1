package crawl

import (
	"net/http"
	"testing"

	"github.com/linksonde/linksonde/configs"
	"github.com/linksonde/linksonde/internal/weburl"
)

func TestPlatforms(t *testing.T) {
	generator := func(name string) http.HandlerFunc { return html(`<meta name=generator content="` + name + `">`) }
	for _, c := range []struct {
		title              string
		home               http.HandlerFunc
		machinery, content []string
	}{
		{"", html(`<img src="https://other.test/wp-content/themes/a.png">`), []string{"/cdn-cgi/l/email-protection"}, []string{"/wp-login.php", "/cart", "/admin/"}},
		{"WordPress", html(`<script src="/wp-includes/a.js"></script>`), []string{"/wp-login.php?x", "/blog/wp-admin/edit.php", "/p/?add-to-cart=1"}, []string{"/page/2/", "/?p=1", "/tag/wp-json-tips/"}},
		{
			"MediaWiki", generator("MediaWiki 1.39"),
			[]string{"/wiki/Special:AllPages", "/wiki/Special%3AAllPages", "/wiki/Служебная:Все", "/i.php?title=A&action=history", "/i.php?title=Talk:A&action=edit&redlink=1", "/i.php?title=Talk:Alien:_Covenant&action=edit&redlink=1"},
			[]string{"/wiki/Special_relativity", "/i.php?title=Category:A&pagefrom=B", "/i.php?title=Transaction"},
		},
		{"Drupal", reply(200, "", "Content-Type", "text/html", "X-Drupal-Cache", "HIT"), []string{"/user/login", "/node/1/edit"}, []string{"/node/1", "/user/1", "/research/"}},
		{"Shopify", reply(200, "", "Content-Type", "text/html", "Powered-By", "Shopify"), []string{"/cart", "/collections/a/b+c", "/collections/a?sort_by=x"}, []string{"/collections/a?page=2", "/products/cart"}},
		{"Discourse", generator("Discourse 3.2 - x"), []string{"/u/ann", "/t/a/1.rss"}, []string{"/t/a/1?page=2", "/guidelines"}},
	} {
		s := serve(t, routes{"/": c.home})
		scope := stored(t, located(t, s.URL, guessing()))
		equal(t, "platform", scope.Platform(), c.title)
		for want, paths := range map[Placement][]string{Outside: c.machinery, Inside: c.content} {
			for _, path := range paths {
				equal(t, c.title+path, scope.Place(s.URL+weburl.Escape(path)), want)
			}
		}
		if c.title != "" {
			mentions(t, guessed(scope), c.title, "--platform none")
		}
		equal(t, "with the zero Options", located(t, s.URL, Options{}).scope.Place(s.URL+c.machinery[0]), Inside)
	}
}

func TestARedLinkIsBrokenWithoutARequest(t *testing.T) {
	s := serve(t, routes{"*": html("an editor"), "/robots.txt": text("User-agent: *\nDisallow: /w/")})
	settings := configs.Settings{Platform: "MediaWiki"}
	c := located(t, s.URL+"/wiki/Main_Page", Options{Platforms: settings.PossiblePlatforms()})
	equal(t, "a pager", c.scope.Place(s.URL+"/index.php?title=Category:A&pagefrom=B"), Inside)
	equal(t, "another script", c.scope.Place(s.URL+"/index.php?title=A"), Outside)
	equal(t, "another wiki", c.scope.Place("https://other.test/w/index.php?title=A&action=edit&redlink=1"), Outside)
	for _, title := range []string{"Gone", "Alien:_Covenant", "Category:Gone"} {
		path := "/w/index.php?title=" + title + "&action=edit&redlink=1"
		equal(t, title, c.scope.Place(s.URL+path), Inside)
		equal(t, title, fetch(t, c, path).Outcome, Broken)
		equal(t, "requests", len(s.visits(path)), 0)
	}
}

package crawl

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

// project writes a build, in dist, with some more files.
func project(tb testing.TB, more map[string]string) (dist string) {
	files := map[string]string{"dist/index.html": "", "dist/new/index.html": "", "dist/new/a.html": "", "dist/kept.html": ""}
	maps.Copy(files, more)
	return filepath.Join(writeFiles(tb, files), "dist")
}

// answerTo is "?" for an unknown URL, the target of a redirect, or else the status.
func answerTo(tb testing.TB, c *Crawler, path string) string {
	switch p := fetch(tb, c, path); p.Outcome {
	case Unknown:
		return "?"
	case Redirect:
		return fmt.Sprint(p.Status, " /", strings.TrimPrefix(p.Location, c.folder.At()))
	default:
		return fmt.Sprint(p.Status)
	}
}

func TestHostsSettings(t *testing.T) {
	for name, c := range map[string]struct {
		file, text, named string
		want              map[string]string
	}{
		"wildcards inside a segment": {"dist/_redirects", "/old/*.php /new/:splat\n/p/:name.asp /new/:name 302\n/wiki/File:X /new/", "",
			map[string]string{"/old/a.php": "301 /new/a.html", "/p/a.asp": "302 /new/a.html", "/old/a.htm": "404", "/wiki/File:X": "301 /new/index.html", "/wiki/FileY": "404"}},
		"a query": {"dist/_redirects", "/store id=:id /new/:id 301\n/q?x=1 /new/", "",
			map[string]string{"/store?id=a": "301 /new/a.html", "/store": "404", "/q?x=1": "?"}},
		"conditions": {"dist/_redirects", "/de/* /new/ 302 Language=de\n/fr /gone 302 Language=fr\n/x /new/ 302 Country=de\n/x /kept 302", "",
			map[string]string{"/de/a": "?", "/fr": "404", "/x": "302 /kept.html", "/other": "404"}},
		"a file beats a rule on Netlify":    {"dist/_redirects", "/kept /new/", "netlify", map[string]string{"/kept": "200", "/KEPT": "200", "/kept/": "200"}},
		"a rule beats a file on Cloudflare": {"dist/_redirects", "/kept /new/", "cloudflare", map[string]string{"/kept": "302 /new/index.html", "/KEPT": "404"}},
		"netlify.toml": {"netlify.toml", "[build]\npublish = 'dist/'\n[[redirects]]\nfrom = '/kept'\nto = '/new/'\nforce = true\n[[redirects]]\nfrom = '/role'\nto = '/new/'\nconditions = {Role = ['admin']}", "",
			map[string]string{"/kept": "301 /new/index.html", "/role": "?", "/gone": "404"}},
		"the settings of another build": {"netlify.toml", "[build]\npublish = 'site'\n[[redirects]]\nfrom = '/old'\nto = '/new/'", "", map[string]string{"/old": "404"}},
		"the settings of another host":  {"vercel.json", `{"redirects": [{"source": "/old", "destination": "/new/"}]}`, "netlify", map[string]string{"/old": "404"}},
		"vercel.json": {"vercel.json", `{"redirects": [{"source": "/blog/:rest*", "destination": "/new/:rest*"}, {"source": "/n/(\\d+)/:p", "destination": "/new/:p", "permanent": false},
			{"source": "/look/((?!uk).*)", "destination": "/new/"}, {"source": "/has", "has": [{"type": "cookie"}], "destination": "/new/"}, {"source": "/new/:page(i.*)", "destination": "/kept"}],
			"rewrites": [{"source": "/f", "destination": "/api/f"}]}`, "",
			map[string]string{"/blog": "308 /new/index.html", "/blog/a": "308 /new/a.html", "/n/12/a": "307 /new/a.html", "/n/x/a": "404", "/look/de": "?", "/has": "?", "/f": "200", "/new/": "200", "/blogs": "404"}},
		"Vercel's routes": {"dist/vercel.json", `{"routes": [{"src": "/o/(.*)", "status": 301, "headers": {"Location": "/new/$1"}}, {"handle": "filesystem"}, {"src": "/(.*)", "status": 404, "dest": "/404.html"}]}`, "",
			map[string]string{"/o/a": "301 /new/a.html", "/kept": "200", "/x": "404"}},
		"firebase.json": {"firebase.json", "\ufeff" + `{"hosting": [{"public": "other"}, {"public": "dist", // ours
			"redirects": [{"source": "/foo{,/**}", "destination": "/new/", "type": 302}, {"source": "/b/:post*", "destination": "/new/:post"}, {"regex": "/r/(\\w+)", "destination": "/new/:1"}],
			"rewrites": [{"source": "**/*.@(do|cgi)", "function": "f"}]}]}`, "",
			map[string]string{"/foo": "302 /new/index.html", "/foo/x/y": "302 /new/index.html", "/food": "404", "/b/a": "301 /new/a.html", "/r/a": "301 /new/a.html", "/x/y.cgi": "200", "/__/firebase/init.js": "200"}},
		"Azure": {"dist/staticwebapp.config.json", `{"routes": [{"route": "/old*", "redirect": "/new/", "statusCode": 301}, {"route": "/post", "methods": ["POST"], "statusCode": 401}],
			"navigationFallback": {"rewrite": "index.html", "exclude": ["/img/*.{png,gif}"]}}`, "",
			map[string]string{"/older/x": "301 /new/index.html", "/post": "200", "/img/a.png": "404"}},
		"Apache": {"dist/.htaccess", "RewriteCond %{HTTPS} off\nRewriteRule ^(.*)$ https://%{HTTP_HOST}/$1 [R]\n<IfModule mod_alias.c>\n Redirect 301 /old /new\nRedirectMatch \"^/m/(.*)\\.php$\" /new/$1\nRedirect gone /kept\n</IfModule>\n" +
			"RewriteRule ^shop/ /new/ [L]\nRewriteRule ^([^.]+)$ $1.php\n<If x>\nRedirect /if /new\n</If>", "",
			map[string]string{"/old/a": "301 /new/a.html", "/older": "404", "/m/a.php": "302 /new/a.html", "/kept": "410", "/shop/x": "?", "/if": "?"}},
		"Apache below the root": {"dist/new/.htaccess", "RedirectPermanent /new/b /new/a", "", map[string]string{"/new/b": "301 /new/a.html"}},
		"damaged settings":      {"vercel.json", `{"redirects": [`, "", map[string]string{"/old": "?", "/kept": "200"}},
		"a user's site on GitHub": {"dist/CNAME", "some_one.github.io", "",
			map[string]string{"/project/": "0", "/project/a.png": "?", "/new/gone": "404", "/gone.png": "404"}},
	} {
		options := guessing()
		options.StaticHost = c.named
		dist := project(t, map[string]string{c.file: c.text})
		first := located(t, dist, options)
		resumed := crawler(t, dist, options)
		resumed.Resume(stored(t, first))
		for path, want := range c.want {
			equal(t, name+" "+path, answerTo(t, first, path), want)
			equal(t, name+" resumed "+path, answerTo(t, resumed, path), want)
		}
	}
}

func TestAnotherRepositorysSiteIsNamedAsUnchecked(t *testing.T) {
	c := located(t, project(t, map[string]string{"dist/CNAME": "some_one.github.io"}), guessing())
	equal(t, "outcome", fetch(t, c, "/project/a.html").Outcome, File)
	mentions(t, strings.Join(c.Warnings(), " "), "/project/", "not checked")
}

func TestABuildMayStartWithARedirect(t *testing.T) {
	c := located(t, writeFiles(t, map[string]string{"_redirects": "/ /en/ 302", "en/index.html": ""}), guessing())
	equal(t, "start", strings.Join(c.scope.Start, " "), defaultMount+" "+defaultMount+"en/index.html")
	equal(t, "root", c.scope.Root, defaultMount)
}

func TestAMissingAssetUnderAFallbackKeepsItsName(t *testing.T) {
	c := located(t, project(t, map[string]string{"dist/_redirects": "/* /index.html 200", "dist/a.html": `<img src="/gone.png?v=1"><a href=/app/x></a>`}), guessing())
	p := fetch(t, c, "/a.html")
	equal(t, "link", targets(p, defaultMount), "index.html")
	equal(t, "image", p.Details.Assets[0].URL, defaultMount+"gone.png")
	image, err := c.Fetch(t.Context(), p.Details.Assets[0].URL, nil)
	check(t, err)
	equal(t, "its answer", image.Outcome, Broken)
}

func TestTheStampChangesWithWhatACrawlReads(t *testing.T) {
	for name, counts := range map[string]bool{"kept.html": true, "added.png": true, "../vercel.json": true, "a.linksonde": false, "../notes.txt": false} {
		dist := project(t, map[string]string{"dist/kept.html": "a"})
		c := crawler(t, dist, guessing())
		before, _ := c.Stamp()
		check(t, os.WriteFile(filepath.Join(dist, name), []byte("b"), 0o644))
		check(t, os.Chtimes(filepath.Join(dist, name), time.Time{}, time.Unix(1, 0)))
		after, _ := c.Stamp()
		equal(t, name, before != after, counts)
	}
}

func BenchmarkGrowthOfRedirectRules(b *testing.B) {
	for name, rule := range map[string]string{"literal": "/old/%d /new/\n", "placeholder": "/:lang/%d /new/\n", "splat": "/old/%d/* /new/\n"} {
		for _, n := range []int{2000, 20_000} {
			var rules strings.Builder
			for i := range n {
				fmt.Fprintf(&rules, rule, i)
			}
			dist := project(b, map[string]string{"dist/_redirects": rules.String()})
			b.Run(fmt.Sprint(name, "/", n), func(b *testing.B) {
				for b.Loop() {
					c := located(b, dist, guessing())
					for i := range n {
						equal(b, "answer", fetch(b, c, fmt.Sprint("/old/", i)).Outcome, Redirect)
					}
				}
			})
		}
	}
}

package crawl

import (
	"fmt"
	"strings"
	"testing"
)

func TestLazyImages(t *testing.T) {
	d := detailsIn(t, `<img src="data:," data-src=a.png data-srcset="b.png 1x, c.png 2x"><div data-bg=/d.jpg data-src=no.png></div>
		<img data-src="no_{width}x.png" data-original=12345><video data-poster=e.png></video><p data-bg="rgb(0.5, 0, 0)">
		<img data-lazy-src=both.png><noscript><img src=both.png></noscript>`)
	equal(t, "assets", listed(d.Assets, func(a Asset) string { return fmt.Sprint(a.URL, ":", a.Since) }), "both.png:0 a.png:2 b.png:2 c.png:2 /d.jpg:2 e.png:2")
}

func TestAddressesThatNoBrowserCanOpen(t *testing.T) {
	d := detailsIn(t, `<img src="file:///C:/a.png"><img src="C:\b.png"><img src="notes://c"><a href="file:///d">x</a>
		<a href="https://e .test/">x</a><a href="htp://f.test/">htp://f.test/</a><script src="http://[g/"></script>
		<a href="slack://open">x</a><a href="mailto:a b">x</a><iframe src="about:blank"></iframe><a href="http://host:port/">http://host:port/</a>`)
	equal(t, "local", listed(d.LocalAddresses, markText), `file:///d file:///C:/a.png C:\b.png notes://c`)
	equal(t, "bad", listed(d.BadAddresses, markText), "https://e .test/ htp://f.test/ http://[g/")
}

func TestACaptionStandsForAnAlt(t *testing.T) {
	d := detailsIn(t, `<figure><a href=x><img src=no></a><figcaption>Cat</figcaption></figure><figure><img src=a><figcaption> </figcaption></figure>
		<figure><figcaption>Two</figcaption><img src=b><img src=c></figure><figure><img src=d>Text<figcaption>Cat</figcaption></figure>`)
	equal(t, "images", listed(d.ImagesWithoutAlt, markText), "a b c d")
}

func TestStreamedPartsTakeTheirPlaces(t *testing.T) {
	read := func(content string) *Details {
		return detailsIn(t, `<main><template id="B:0"></template>Loading</main><link rel=canonical href=c><div hidden id="S:0">`+content+`</div><div hidden id="S:1"><img src=no></div>`)
	}
	one, other := read("<img src=a>"), read("Other")
	equal(t, "same content", one.Digests.Content == other.Digests.Content, false)
	equal(t, "images", listed(one.ImagesWithoutAlt, markText), "a")
	equal(t, "canonical in the body", one.Canonicals[0].InBody, false)
}

func TestWhatAPageReallyIs(t *testing.T) {
	const noindex, menu = `<meta name=robots content=noindex>`, `<a href=/>Home</a>`
	for _, c := range []struct {
		status       int
		body, header string
		want         Outcome
	}{
		{200, noindex + `<script>$RX("B:0","NEXT_HTTP_ERROR_FALLBACK;404")</script>`, "", Broken},
		{200, noindex + `<script>push("4:E{\"digest\":\"NEXT_NOT_FOUND\"}")</script>`, "", Broken},
		{200, noindex + `<script>push("It throws NEXT_NOT_FOUND")</script>`, "", HTML},
		{200, `<meta name=prerender-status-code content=404>`, "", Broken},
		{200, `<title>Client Challenge</title><script src=/c.js></script>`, "", Unknown},
		{200, `<script src="/_Incapsula_Resource?a=1"></script>`, "", Unknown},
		{200, menu + `<script src="/_Incapsula_Resource?a=1"></script>`, "", HTML},
		{200, menu + `<title>Client Challenge</title><script></script>`, "", HTML},
		{200, `<meta http-equiv=refresh content="0;/captcha/?r=%2F">`, "", Unknown},
		{200, `<meta http-equiv=refresh content="0;/blog/captcha/">`, "", HTML},
		{200, menu, "Sg-Captcha", Unknown},
		{202, `Wait`, "", Unknown},
		{202, menu, "", HTML},
	} {
		headers := []string{"Content-Type", "text/html"}
		if c.header != "" {
			headers = append(headers, c.header, "challenge")
		}
		s := serve(t, routes{"/p": reply(c.status, c.body, headers...)})
		equal(t, c.body, fetch(t, located(t, s.URL, Options{}), "/p").Outcome, c.want)
	}
}

func TestScriptsThatOnlyRedirect(t *testing.T) {
	for script, want := range map[string]string{
		`var to = {"": "a.html", "b": "b.html"}; location.replace(to[location.hash] || to[""])`: "a.html",
		`const to = "/new/"; if (x) { y() } window.location.href = to + location.hash`:          "/new/",
		`window.onload = function() { location = "a.html" }`:                                    "a.html",
		`setTimeout(() => { location.assign("a.html") }, 0)`:                                    "a.html",
		`var to = german ? "de/" : "en/"; location = to`:                                        "",
		`function leave() { location = "a.html" }`:                                              "",
		`signedIn || (x = 1); if (!signedIn) location.replace("/login")`:                        "",
		`document.cookie = "ok=1"; location = "/again"`:                                         "",
		`if (location == "a.html") show()`:                                                      "",
	} {
		equal(t, script, listed([]string{detailsIn(t, "<script>"+script+"</script>").ScriptRedirect}, itself), want)
	}
}

func TestOnlyAPastDateExpires(t *testing.T) {
	for date, want := range map[string]string{
		"2019-03-01T10:00:00Z": "2019-03-01", "Friday, 25-Jun-10 15:00:00 PST": "2010-06-25", "5 Jun 2010 15:00 GMT": "2010-06-05", "2999-01-01": "", "soon": "",
	} {
		s := serve(t, routes{
			"/meta":   html(`<meta name=googlebot content="nosnippet, unavailable_after: ` + date + `">`),
			"/header": reply(200, "", "Content-Type", "text/html", "X-Robots-Tag", "unavailable_after: "+date),
		})
		c := located(t, s.URL, Options{})
		for _, path := range []string{"/meta", "/header"} {
			equal(t, path+" "+date, listed(fetch(t, c, path).Details.Expired, markText), want)
		}
	}
}

func TestTheActionsOfAWiki(t *testing.T) {
	for links, want := range map[string]string{
		"?id=a&do=edit ?id=a&do=revisions":    "?do=edit",
		"?action=source ?action=diff":         "?action=source",
		"/d/page/edit /d/page/history":        "/edit",
		"?page=edit ?page=history":            "",
		"?id=a&do=edit ?id=b&do=history":      "",
		"/about/edit /about/history":          "",
		"//other/?do=edit //other/?do=recent": "",
	} {
		page, err := ReadPage(detailsURL, []byte(`<a href="`+strings.ReplaceAll(links, " ", `"><a href="`)+`">`), "")
		check(t, err)
		_, example := actionsOf(page)
		equal(t, links, example, want)
	}
}

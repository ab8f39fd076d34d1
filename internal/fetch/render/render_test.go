package render

import (
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/page"
	"github.com/chromedp/chromedp"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/internal/weburl"
)

func TestScripts(t *testing.T) {
	cases := []struct{ name, page, want string }{
		{"at once", script(`link("/a")`), "/a"},
		{"removed", `<a href="/gone" id="x"></a><script>x.remove()</script>`, ""},
		{"clock", script(`link("/a"); setInterval(() => document.title = Date.now(), 50)`), "/a"},
		{"web worker", script(`new Worker("/worker.js").onmessage = e => link(e.data)`), "/data"},
		{"late timer", script(`link("/a"); setTimeout(() => link("/b"), 1200)`), "/a /b"},
		{"distant timer", script(`link("/a"); setTimeout(() => location = "/logout", 600000)`), "/a"},
		{"interval", script(`let n = 0, id = setInterval(() => { if (++n == 3) link("/a"), clearInterval(id) }, 200)`), "/a"},
		{"slow fetch", script(`setTimeout(async () => link(await (await fetch("/slow")).text()), 200)`), "/slowly"},
		{"post", script(`fetch("/echo", {method: "POST", body: "/posted"}).then(r => r.text()).then(link)`), "/posted"},
		{"redirected fetch", script(`fetch("/moved").then(r => r.text()).then(link)`), "/data"},
		{"module", script(`import("/module.js").then(m => link(m.default))`), "/module"},
		{"frames", script(`requestAnimationFrame(() => requestIdleCallback(() => link("/a")))`), "/a"},
		{"shadow", script(`document.body.appendChild(document.createElement("div")).attachShadow({mode: "closed"}).innerHTML = "<a href=/a></a>"`), "/a"},
		{"declared shadow", `<div><template shadowrootmode=closed><p><template shadowrootmode=closed><a href=/a></a></template></p></template></div><input>`, "/a"},
		{"parsed shadow", script(`document.body.setHTMLUnsafe("<div><template shadowroot" + "mode=closed><a href=/a></a></template></div>")`), "/a"},
		{"animation", script(``) + `<style>@keyframes f { to { opacity: 0 } } p { animation: f .6s }</style><p onanimationend="link('/a')">text`, "/a"},
		{"long animation", script(`document.body.animate({opacity: 0}, 20000).finished.then(() => link("/a"))`), "/a"},
		{"image", script(`Object.assign(new Image(), {onload: () => link("/a"), src: "/new"})`), "/a"},
		{"missing image", script(``) + `<img src=/none onload="link('/b')" onerror="link('/a')">`, "/a"},
		{"missing image behind a slow script", script(``) + `<script src=/slow></script><img src=/none onload="link('/b')" onerror="link('/a')">`, "/a"},
		{"frame", script(``) + `<iframe src=/f onload="link('/a')"></iframe>`, "/f /a"},
		{"service worker", script(`navigator.serviceWorker.register("/worker.js").then(() => navigator.serviceWorker.ready).then(() => link("/a"))`), "/a"},
		{"slow promise", script(`crypto.subtle.importKey("raw", new Uint8Array(1), "PBKDF2", false, ["deriveBits"]).then(key =>
			crypto.subtle.deriveBits({name: "PBKDF2", hash: "SHA-512", salt: new Uint8Array(1), iterations: 1e6}, key, 8)).then(() => link("/a"))`), "/a"},
		{"timers past the horizon", script(`setTimeout(() => { link("/a"); setTimeout(link, 9000, "/b") }, 8000); setTimeout(() => location = "/new", 20000)`), "/a /b"},
		{"noscript", `<noscript><meta http-equiv=refresh content="0;url=/plain"></noscript><body><noscript><a href=/a></a></noscript>`, "/a"},
		{"half a character", script(`document.title = "\ud83d 😀"; link("/😀")`), "/%F0%9F%98%80"},
		{"dialogs", script(`alert(1); confirm(2); link("/a")`), "/a"},
		{"navigation", script(`link("/a"); location.replace("/new")`), "/a -> /new"},
		{"late navigation", script(`setTimeout(() => location.href = "/new#top", 300)`), "-> /new"},
		{"pushState", script(`history.pushState(null, "", "/d/e"); location.hash = "x"; link("f")`), "/d/f"},
		{"reload", script(`location.reload()`), "unknown: a script reloads it"},
		{"blank", script(`location = "about:blank"`), "unknown: it leaves for a page that is not on the web"},
		{"missing data", script(`fetch("/none").finally(() => link("/a"))`), "/a"},
		{"failed data", script(`fetch("/down")`), "unknown: it needs SITE/down, and it answers 502"},
	}
	var group sync.WaitGroup
	for _, c := range cases {
		s := newSite(t, map[string]string{
			"/": c.page, "/data.txt": "/data", "/module.js": `export default "/module"`,
			"/worker.js": `fetch("/data.txt").then(r => r.text()).then(t => postMessage(t))`,
		}, func(w http.ResponseWriter, r *http.Request) {
			switch r.URL.Path {
			case "/slow":
				time.Sleep(600 * time.Millisecond)
				fmt.Fprint(w, "/slowly")
			case "/echo":
				_, _ = io.Copy(w, r.Body)
			case "/moved":
				http.Redirect(w, r, "/data.txt", http.StatusFound)
			case "/down":
				w.WriteHeader(http.StatusBadGateway)
			case "/new":
				t.Errorf("%s: the browser followed a navigation", c.name)
			default:
				http.NotFound(w, r)
			}
		})
		v := newVisitor(t, crawl.Options{})
		group.Go(func() {
			page := v.get(s.request("/")).Page
			if got := strings.ReplaceAll(describe(page), s.URL, "SITE"); got != c.want || page.Shell {
				t.Errorf("%s: got %q, shell %v; want %q", c.name, got, page.Shell, c.want)
			}
		})
	}
	group.Wait()
}

func TestPagesThatNeverSettle(t *testing.T) {
	hasty, patient := newVisitor(t, crawl.Options{Timeout: 3 * time.Second}), newVisitor(t, crawl.Options{})
	var group sync.WaitGroup
	for _, code := range []string{`let n = 0; setInterval(() => link("/" + n++), 5)`, `for (;;);`} {
		s := newSite(t, map[string]string{"/": script(code), "/next": script(`link("/b")`)}, nil)
		group.Go(func() {
			if got := describe(hasty.get(s.request("/")).Page); got != "unknown: it did not settle in the browser within 3s" {
				t.Errorf("%s: got %.80q", code, got)
			}
			if got := describe(patient.get(s.request("/next")).Page); got != "/b" {
				t.Errorf("after %s: got %q", code, got)
			}
		})
	}
	group.Wait()
}

func TestNoStateCarriesOver(t *testing.T) {
	s := newSite(t, map[string]string{
		"/write": script(`const write = () => { document.cookie = "c=1"; localStorage.l = sessionStorage.s = window.name = 1 };
			write(); onpagehide = write; history.pushState(1, "", "/x");
			caches.open("c").then(() => fetch("/login")).then(() => fetch("/whoami")).then(r => r.text()).then(t => link("/" + t))`),
		"/read": script(`Promise.all([caches.keys(), fetch("/whoami").then(r => r.text())]).then(found =>
			link("/" + found.join("") + document.cookie + localStorage.length + sessionStorage.length + window.name + history.length))`),
	}, func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path == "/login" {
			w.Header().Set("Set-Cookie", "id=7; HttpOnly")
		} else if cookie, err := r.Cookie("id"); err == nil {
			fmt.Fprint(w, cookie.Value)
		}
	})
	v := newVisitor(t, crawl.Options{})
	before := describe(v.get(s.request("/read")).Page)
	if got := describe(v.get(s.request("/write")).Page); got != "/7" {
		t.Errorf("within a page, cookies gave %q", got)
	}
	used := shared.idle[len(shared.idle)-1]
	if after := describe(v.get(s.request("/read")).Page); after != before || after != "/002" {
		t.Errorf("the page read %q, and then %q", before, after)
	}
	if shared.idle[len(shared.idle)-1] != used {
		t.Error("the tab was not reused")
	}
}

func TestThePageSeesTheCookiesOfAPlainFetch(t *testing.T) {
	other := newSite(t, map[string]string{"/nav.js": ""}, nil)
	s := newSite(t, map[string]string{
		"/in/page": script(`link("/" + document.cookie.split("; ").sort().join()); fetch("/data.txt")`) + `<script src="` + other.URL + `/nav.js"></script>`, "/data.txt": "",
	}, nil)
	file := filepath.Join(t.TempDir(), "cookies.txt")
	if err := os.WriteFile(file, []byte("127.0.0.1 FALSE /in FALSE 0 file 1\n#HttpOnly_127.0.0.1 FALSE / FALSE 0 hidden 1"), 0o600); err != nil {
		t.Fatal(err)
	}
	request := s.request("/in/page")
	request.Cookie = "loop=1"
	v := newVisitor(t, crawl.Options{CookieFile: file, Header: http.Header{"Cookie": {"flag=1"}}}, weburl.Host(other.URL+"/"))
	if got := describe(v.get(request).Page); got != "/file=1,flag=1,loop=1" {
		t.Fatalf("the script saw %q", got)
	}
	if got := slices.Sorted(strings.SplitSeq(s.asked()[1].Header.Get("Cookie"), "; ")); fmt.Sprint(got) != "[flag=1 hidden=1 loop=1]" {
		t.Errorf("its request had %q", got)
	}
	if got := other.asked()[0].Header.Get("Cookie"); got != "" {
		t.Errorf("another port got %q", got)
	}
}

func TestOtherHosts(t *testing.T) {
	cdn := newSite(t, map[string]string{"/nav.js": `link("/nav")`, "/data.txt": "/data"}, nil)
	host := weburl.Host(cdn.URL + "/")
	s := newSite(t, map[string]string{
		"/script": script(`link("/a")`) + `<script src="` + cdn.URL + `/nav.js"></script>`,
		"/fetch":  script(`fetch("` + cdn.URL + `/data.txt").then(r => r.text()).then(link)`),
		"/socket": script(`new WebSocket("ws://` + host + `/")`),
	}, nil)
	options := crawl.Options{BasicAuth: "user:secret", Header: http.Header{"X-Key": {"secret"}}}

	for _, path := range []string{"/script", "/fetch", "/socket"} {
		v := newVisitor(t, options)
		if page := v.get(s.request(path)).Page; page.Outcome != crawl.Unknown || !strings.Contains(page.Problem, host) || !v.wasTold("--render-host '!"+host) {
			t.Errorf("%s: got %q, or no advice", path, describe(page))
		}
	}
	if got := describe(newVisitor(t, options, "!"+host).get(s.request("/script")).Page); got != "/a" || cdn.paths() != "" {
		t.Errorf("without the host: got %q, and it was asked for %q", got, cdn.paths())
	}
	v := newVisitor(t, options, host)
	for _, c := range [][2]string{{"/script", "/a /nav"}, {"/script", "/a /nav"}, {"/fetch", "/data"}} {
		if got := describe(v.get(s.request(c[0])).Page); got != c[1] {
			t.Errorf("%s with the host: got %q", c[0], got)
		}
	}
	if got := cdn.paths(); got != "/data.txt /nav.js" {
		t.Errorf("the host was asked for %q", got)
	}
	for _, r := range cdn.asked() {
		if r.Header.Get("Authorization")+r.Header.Get("X-Key") != "" {
			t.Errorf("credentials went to %s", r.URL)
		}
	}
}

func TestBrowserHasNoNetwork(t *testing.T) {
	var contacts atomic.Int32
	tcp, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer tcp.Close()
	udp, err := net.ListenPacket("udp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer udp.Close()
	go func() {
		if connection, err := tcp.Accept(); err == nil {
			contacts.Add(1)
			connection.Close()
		}
	}()
	go func() {
		if _, _, err := udp.ReadFrom(make([]byte, 1500)); err == nil {
			contacts.Add(1)
		}
	}()
	fill := strings.NewReplacer("STREAM", tcp.Addr().String(), "UDP", udp.LocalAddr().String()).Replace
	s := newSite(t, map[string]string{"/": fill(script(`
		new WebSocket("ws://STREAM/"); new EventSource("http://STREAM/"); navigator.sendBeacon("http://STREAM/");
		fetch("http://STREAM/", {mode: "no-cors"}).catch(() => {}); fetch("/away").catch(() => {}); window.open("http://STREAM/");
		Object.assign(document.createElement("a"), {href: "http://STREAM/", target: "_blank"}).click();
		new Worker(URL.createObjectURL(new Blob(['fetch("http://STREAM/"); new WebSocket("ws://STREAM/")'])));
		navigator.serviceWorker.register("/sw.js").catch(() => {});
		const peer = new RTCPeerConnection({iceServers: [{urls: "stun:UDP"}, {urls: "turn:STREAM?transport=tcp", username: "u", credential: "c"}]});
		peer.createDataChannel("x"); peer.setLocalDescription(); link("/a")`) + `
		<link rel=preconnect href="http://STREAM/"><link rel=prefetch href="http://STREAM/"><link rel=prefetch href="/next"><link rel=stylesheet href="http://STREAM/">
		<script type=speculationrules>{"prefetch": [{"urls": ["http://STREAM/", "/next"]}], "prerender": [{"urls": ["/next"]}]}</script>
		<style>@font-face { font-family: f; src: url(/font) } body { font-family: f }</style>text
		<img src="/image"><video src="/video" autoplay></video><iframe src="http://STREAM/frame"></iframe>`)},
		func(w http.ResponseWriter, r *http.Request) {
			http.Redirect(w, r, fill("http://STREAM/"), http.StatusFound)
		})
	page := newVisitor(t, crawl.Options{}, fill("!STREAM")).get(s.request("/")).Page
	if got := describe(page); got != "/a /frame" || contacts.Load() > 0 || s.paths() != "/ /away" {
		t.Errorf("got %q, with %d contacts elsewhere and requests for %q", got, contacts.Load(), s.paths())
	}
}

func TestAPageThatCrashesIsUnknown(t *testing.T) {
	v := newVisitor(t, crawl.Options{})
	var next atomic.Pointer[tab]
	s := newSite(t, map[string]string{"/": script(`link("/a"); fetch("/crash")`), "/sound": script(`link("/a")`)}, func(http.ResponseWriter, *http.Request) {
		next.Load().tell(command(page.Crash, cdp.Empty{}))
	})
	v.get(s.request("/sound"))
	next.Store(shared.idle[len(shared.idle)-1])
	for _, c := range [][2]string{{"/", "unknown: it crashed the browser, or broke away from it"}, {"/sound", "/a"}} {
		if got := describe(v.get(s.request(c[0])).Page); got != c[1] {
			t.Errorf("%s: got %q", c[0], got)
		}
	}
}

func TestRecoversFromDeath(t *testing.T) {
	v := newVisitor(t, crawl.Options{})
	s := newSite(t, map[string]string{"/": script(`fetch("/die")`), "/next": script(`link("/a")`)}, func(http.ResponseWriter, *http.Request) {
		shared.mu.Lock()
		defer shared.mu.Unlock()
		_ = chromedp.FromContext(shared.process).Browser.Process().Kill()
		<-shared.process.Done()
	})
	if r := v.get(s.request("/")); r.Page.Outcome != crawl.Unknown || !r.Transient {
		t.Errorf("got %+v", r)
	}
	if got := describe(v.get(s.request("/next")).Page); got != "/a" {
		t.Errorf("then got %q", got)
	}
}

func TestHostPatterns(t *testing.T) {
	h, err := parseHosts([]string{"CDN.example.net", "*.example.org", "http://localhost:8080/", "!ads.example.net"})
	if err != nil {
		t.Fatal(err)
	}
	page := crawl.Request{URL: "https://blog.example.com/", Origin: "https://example.com"}
	for host, want := range map[string]bool{
		"blog.example.com": true, "www.example.com": true, "example.com:8443": false, "api.example.com": false, "cdn.example.net": true,
		"a.b.example.org": true, "badexample.org": false, "localhost:8080": true, "localhost": false, "ads.example.net": false,
	} {
		if h.allow(page, "https://"+host+"/x") != want {
			t.Errorf("%s: want %v", host, want)
		}
	}
	for _, bad := range []string{"", "*", "a.example/path", "a.example,b.example", "ftp://a.example"} {
		if CheckHosts([]string{bad}) == nil {
			t.Errorf("%q was taken for a host", bad)
		}
	}
}

func BenchmarkRender(b *testing.B) {
	s := newSite(b, map[string]string{"/": script(`for (let i = 0; i < 50; i++) link("/" + i)`)}, nil)
	v := newVisitor(b, crawl.Options{})
	v.get(s.request("/"))
	b.SetParallelism(tabsPerCore)
	b.ResetTimer()
	b.RunParallel(func(pb *testing.PB) {
		for pb.Next() {
			if page := v.get(s.request("/")).Page; len(page.Links) != 50 {
				b.Error(describe(page))
			}
		}
	})
	b.ReportMetric(float64(b.N)/b.Elapsed().Seconds(), "pages/s")
}

package accesslog

import (
	"strings"
	"testing"

	"github.com/linksonde/linksonde/internal/input/textfile"
)

// Each of these logs has one request: a GET of /caf%C3%A9?a=1 by "Bot/1 (x)" that got a 404.
var logs = []struct {
	name, text, host string
	referred         bool
}{
	{"combined", `192.0.2.1 - - [10/Oct/2024:13:55:36 +0000] "GET /caf\xC3\xA9?a=1 HTTP/1.1" 404 5 "https://r.test/" "Bot/1 (x)"`, "", true},
	{"nginx's main", `192.0.2.1 - me [10/Oct/2024:13:55:36 +0000] "GET /caf%C3%A9?a=1 HTTP/2.0" 404 5 "-" "Bot/1 (x)" "192.0.2.9"`, "", false},
	{"vhost", `a.test:443 192.0.2.1 - - [10/Oct/2024:13:55:36 +0000] "GET /caf%C3%A9?a=1 HTTP/1.1" 404 5 "-" "Bot/1 (x)"`, "a.test:443", false},
	{"client's name", `client.test - - [10/Oct/2024:13:55:36 +0000] "GET /caf%C3%A9?a=1 HTTP/1.1" 404 5 "-" "Bot/1 (x)"`, "", false},
	{"custom", `2024-10-10T13:55:36Z 192.0.2.1 "GET /caf%C3%A9?a=1 HTTP/1.1" 404 5 "-" "Bot/1 (x)" 0.002`, "", false},
	{"IIS", "#Software: IIS\n#Fields: date s-ip cs-method cs-uri-stem cs-uri-query cs(User-Agent) cs(Referer) sc-status sc-substatus\n" +
		"2024-10-10 192.0.2.2 GET /caf%C3%A9 a=1 Bot/1+(x) - 404 0", "", false},
	{"CloudFront", "#Fields: x-edge-location cs-method cs(Host) cs-uri-stem sc-status cs(Referer) cs(User-Agent) cs-uri-query x-host-header\n" +
		"AMS1\tGET\tcdn.test\t/caf%25C3%25A9\t404\thttps://r.test/\tBot/1%20(x)\ta=1\ta.test", "a.test", true},
	{"CloudFront's JSON", `{"x-edge-location":"AMS1","cs-method":"GET","cs-uri-stem":"/caf%25C3%25A9","sc-status":"404","cs(Referer)":"-",` +
		`"cs(User-Agent)":"Bot/1%20(x)","cs-uri-query":"a=1","x-host-header":"a.test"}`, "a.test", false},
	{"Bunny", "MISS|404|1767607200000|900|4711|192.0.2.1|-|https://a.test/caf%C3%A9?a=1|NL|Bot/1 (x)|00ff|NL", "a.test", false},
	{"ALB", `h2 2024-10-10T13:55:36.1Z app/lb/1 192.0.2.1:1 192.0.2.2:80 0.0 0.1 0.0 404 200 34 366 "GET https://a.test:443/caf%C3%A9?a=1 HTTP/2.0" "Bot/1 (x)" - - arn "Root=1"`, "a.test:443", false},
	{"classic ELB", `2024-10-10T13:55:36.1Z lb 192.0.2.1:1 192.0.2.2:80 0.0 0.1 0.0 404 404 0 29 "GET http://a.test:80/caf%C3%A9?a=1 HTTP/1.1" "Bot/1 (x)" - -`, "a.test:80", false},
	{"Caddy", `{"level":"info","request":{"method":"GET","host":"a.test","uri":"/caf%C3%A9?a=1","headers":{"User-Agent":["Bot/1 (x)"],"Referer":["https://r.test/"]}},"status":404}`, "a.test", true},
	{"Caddy's console", "2024/10/10 13:55:36.000\tINFO\thttp.log.access\thandled request\t" +
		`{"request": {"method": "GET", "host": "a.test", "uri": "/caf%C3%A9?a=1", "headers": {"User-Agent": ["Bot/1 (x)"]}}, "status": 404}`, "a.test", false},
	{"Cloudflare", `{"ClientRequestHost":"a.test","ClientRequestMethod":"GET","ClientRequestPath":"/x","ClientRequestURI":"\/caf%C3%A9?a=1",` +
		`"ClientRequestUserAgent":"Bot/1 (x)","OriginResponseStatus":0,"EdgeResponseStatus":404}`, "a.test", false},
	{"nginx's JSON", `{"request":"GET /caf%C3%A9?a=1 HTTP/1.1","uri":"/index.php","status":"404","http_referer":"","http_user_agent":"Bot/1 (x)"}`, "", false},
}

func linesOf(text string) (lines []textfile.Line) {
	for line := range strings.SplitSeq(text, "\n") {
		lines = append(lines, textfile.Line{Text: line})
	}
	return lines
}

func TestEachFormatGivesTheSameRequest(t *testing.T) {
	for _, log := range logs {
		format := Detect(linesOf(log.text))
		if format == nil {
			t.Errorf("%s is not recognised", log.name)
			continue
		}
		var got []Request
		for _, line := range linesOf(log.text + "\n" + log.text[:20]) {
			if r, ok := format.Parse(line.Text); ok {
				got = append(got, r)
			}
		}
		want := Request{Method: "GET", Host: log.host, Target: "/caf%C3%A9?a=1", Status: 404, Agent: "Bot/1 (x)", Referred: log.referred}
		if len(got) != 1 || got[0] != want {
			t.Errorf("%s: got %+v", log.name, got)
		}
	}
}

func TestOtherFilesAreNoLogs(t *testing.T) {
	for _, text := range []string{"/a\n/b", "url|status\n/a|200", `{"url":"/a"}`, `["/a"]`, "# nothing"} {
		if Detect(linesOf(text)) != nil {
			t.Errorf("%q is taken for a log", text)
		}
	}
}

func TestMatchAgent(t *testing.T) {
	const agent = "Mozilla/5.0 (compatible; Googlebot/2.1; +http://www.google.com/bot.html)"
	for pattern, want := range map[string]bool{
		"googlebot": true, "bingbot|Googlebot": true, "*Googlebot*": true, agent: true, "(compatible; G": true, "bingbot": false, "^Googlebot": false,
	} {
		if got := MatchAgent(pattern)(agent); got != want {
			t.Errorf("%q: got %v", pattern, got)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, log := range logs {
		f.Add(log.text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		format := Detect(linesOf(text))
		if format == nil {
			return
		}
		for _, line := range linesOf(text) {
			if r, ok := format.Parse(line.Text); ok && (r.Status < 0 || r.Status > 999) {
				t.Errorf("got %+v", r)
			}
		}
	})
}

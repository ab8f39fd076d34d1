package web

import (
	"errors"
	"fmt"
	"net/http"
	"net/http/cookiejar"
	"net/url"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"

	"golang.org/x/net/http/httpguts"
	"golang.org/x/net/publicsuffix"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/linksonde/linksonde/internal/weburl"
)

// A Jar keeps cookies by RFC 6265, for URLs in normal form.
type Jar struct{ jar *cookiejar.Jar }

// NewJar returns an empty Jar.
func NewJar() Jar {
	jar, _ := cookiejar.New(&cookiejar.Options{PublicSuffixList: publicsuffix.List}) // it never fails
	return Jar{jar}
}

// Keep takes the Set-Cookie headers of the answer for url.
func (j Jar) Keep(url string, headers []string) {
	for _, header := range headers {
		// net/http refuses names and values that browsers must take, such as JSON.
		name, value, attributes, ok := SplitSetCookie(header)
		if cookie, err := http.ParseSetCookie("name=value" + attributes); ok && err == nil {
			cookie.Name, cookie.Value = name, value
			j.jar.SetCookies(jarURL(url), []*http.Cookie{cookie})
		}
	}
}

// SplitSetCookie takes a header apart by RFC 6265, section 5.2. The attributes
// keep their first semicolon.
func SplitSetCookie(header string) (name, value, attributes string, ok bool) {
	pair, _, _ := strings.Cut(header, ";")
	name, value, ok = strings.Cut(pair, "=")
	name = strings.Trim(name, " \t")
	return name, strings.Trim(value, " \t"), header[len(pair):], ok && name != "" && httpguts.ValidHeaderFieldValue(pair)
}

// Header returns the Cookie header for url, which may be empty.
func (j Jar) Header(url string) string {
	var pairs []string
	for _, cookie := range j.jar.Cookies(jarURL(url)) {
		pairs = append(pairs, cookie.Name+"="+cookie.Value)
	}
	return strings.Join(pairs, "; ")
}

func jarURL(target string) *url.URL {
	scheme, _, _ := strings.Cut(target, ":")
	if weburl.IsLoopback(target) { // which browsers count as secure
		scheme = "https"
	}
	return &url.URL{Scheme: scheme, Host: weburl.Host(target), Path: weburl.Path(target)}
}

// addCookies adds those of a Cookie header. As in a jar, each replaces an older one of its name.
func addCookies(h http.Header, header string) {
	if header == "" {
		return
	}
	added := splitCookies(header)
	kept := slices.DeleteFunc(splitCookies(strings.Join(h["Cookie"], ";")), func(old string) bool {
		return slices.ContainsFunc(added, func(pair string) bool { return cookieName(pair) == cookieName(old) })
	})
	h.Set("Cookie", strings.Join(append(kept, added...), "; "))
}

func splitCookies(header string) (pairs []string) {
	for pair := range strings.SplitSeq(header, ";") {
		if pair = strings.TrimSpace(pair); pair != "" {
			pairs = append(pairs, pair)
		}
	}
	return pairs
}

func cookieName(pair string) string {
	name, _, _ := strings.Cut(pair, "=")
	return name
}

// Cookies returns those that a request carries, with the path and HttpOnly
// that the user's file gives them.
func (c *Client) Cookies(r Request) (cookies []http.Cookie) {
	for _, pair := range splitCookies(strings.Join(c.header(r)["Cookie"], ";")) {
		cookie := http.Cookie{Path: "/"}
		cookie.Name, cookie.Value, _ = strings.Cut(pair, "=")
		for _, saved := range c.credentials.saved {
			if saved.Name == cookie.Name && saved.Value == cookie.Value && strings.HasPrefix(weburl.Path(r.URL), saved.Path) {
				cookie.Path, cookie.HttpOnly = saved.Path, saved.HttpOnly
			}
		}
		cookies = append(cookies, cookie)
	}
	return cookies
}

// readCookies reads the Netscape format, as curl and browser extensions write it.
func (c *credentials) readCookies(file string) error {
	data, err := os.ReadFile(file)
	if err == nil {
		data, _, err = transform.Bytes(unicode.BOMOverride(transform.Nop), data)
	}
	if pathErr, ok := errors.AsType[*os.PathError](err); ok && strings.Contains(file, "=") {
		return fmt.Errorf(`cannot read --cookies: %w; it takes a cookies.txt file, and a single cookie goes in --header "Cookie: name=value"`, pathErr.Err)
	} else if err != nil {
		return fmt.Errorf("cannot read --cookies: %w; give a cookies.txt file", err)
	}
	c.jar = NewJar()
	for i, line := range strings.Split(strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(string(data)), "\n") {
		line, httpOnly := strings.CutPrefix(strings.TrimSpace(line), "#HttpOnly_")
		if line == "" || line[0] == '#' {
			continue
		}
		f := strings.Split(line, "\t")
		if len(f) == 1 {
			f = strings.Fields(line) // an editor replaced the tabs
		}
		if len(f) == 6 {
			f = append(f, "") // an empty value
		}
		if len(f) != 7 || !strings.HasPrefix(f[2], "/") || !httpguts.ValidHeaderFieldValue(f[5]+f[6]) {
			return fmt.Errorf("line %d of --cookies %q is not a cookie; export the file in the Netscape cookies.txt format", i+1, file)
		}
		// One that is alive now lasts the run, so that no page depends on when it is fetched.
		if expires, _ := strconv.ParseFloat(f[4], 64); expires > 0 && expires < float64(time.Now().Unix()) {
			continue
		}
		cookie := &http.Cookie{Name: f[5], Value: f[6], Path: weburl.Escape(f[2]), Secure: strings.EqualFold(f[3], "true"), HttpOnly: httpOnly}
		host, dotted := strings.CutPrefix(f[0], ".")
		origin, err := weburl.Normalize("https://" + host)
		if err != nil {
			continue // a browser's export also holds those of its extensions and of local files
		}
		if dotted || strings.EqualFold(f[1], "true") {
			cookie.Domain = weburl.Hostname(origin)
		}
		c.jar.jar.SetCookies(jarURL(origin), []*http.Cookie{cookie})
		c.saved = append(c.saved, cookie)
	}
	if len(c.saved) == 0 {
		return fmt.Errorf("--cookies %q holds no cookie that has not expired; log in and export it again", file)
	}
	return nil
}

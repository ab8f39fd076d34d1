package web

import (
	"encoding/base64"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"

	"golang.org/x/net/http/httpguts"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/linksonde/linksonde/internal/weburl"
)

// credentials never change, so that no page depends on those fetched before it.
// No error quotes them.
type credentials struct {
	header  http.Header
	cookies []cookie
}

type cookie struct {
	domain, path, pair string
	subdomains, secure bool
}

func newCredentials(config Config) (credentials, error) {
	c := credentials{header: http.Header{}}
	for _, name := range slices.Sorted(maps.Keys(config.Header)) {
		for _, value := range config.Header[name] {
			if !httpguts.ValidHeaderFieldName(name) || !httpguts.ValidHeaderFieldValue(value) {
				return c, errors.New(`a --header holds a character that HTTP does not allow; write it as "Name: value", on one line`)
			}
			c.header.Add(name, value)
		}
	}
	if config.BasicAuth != "" {
		if !strings.Contains(config.BasicAuth, ":") {
			return c, errors.New("--basic-auth has no colon; write it as user:password")
		}
		c.header.Set("Authorization", "Basic "+base64.StdEncoding.EncodeToString([]byte(config.BasicAuth)))
	}
	var err error
	if config.CookieFile != "" {
		c.cookies, err = readCookies(config.CookieFile)
	}
	return c, err
}

// readCookies reads the Netscape format, as curl and browser extensions write it.
func readCookies(file string) ([]cookie, error) {
	data, err := os.ReadFile(file)
	if err == nil {
		data, _, err = transform.Bytes(unicode.BOMOverride(transform.Nop), data)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot read --cookies: %w; give a cookies.txt file", err)
	}
	var cookies []cookie
	for i, line := range strings.Split(strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(string(data)), "\n") {
		line = strings.TrimPrefix(strings.TrimSpace(line), "#HttpOnly_")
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
			return nil, fmt.Errorf("line %d of --cookies %q is not a cookie; export the file in the Netscape cookies.txt format", i+1, file)
		}
		if expires, _ := strconv.ParseFloat(f[4], 64); expires > 0 && expires < float64(time.Now().Unix()) {
			continue
		}
		domain, dotted := strings.CutPrefix(strings.ToLower(f[0]), ".")
		cookies = append(cookies, cookie{
			domain: domain, path: f[2], pair: f[5] + "=" + f[6],
			subdomains: dotted || strings.EqualFold(f[1], "true"), secure: strings.EqualFold(f[3], "true"),
		})
	}
	if len(cookies) == 0 {
		return nil, fmt.Errorf("--cookies %q holds no cookie that has not expired; log in and export it again", file)
	}
	return cookies, nil
}

func (c credentials) addTo(h http.Header, url string) {
	maps.Copy(h, c.header)
	for _, cookie := range c.cookies {
		if cookie.matches(url) {
			addCookie(h, cookie.pair)
		}
	}
}

func (c cookie) matches(url string) bool {
	host := weburl.Hostname(url)
	rest, below := strings.CutPrefix(weburl.Path(url), c.path)
	return (host == c.domain || weburl.Host(url) == c.domain || c.subdomains && strings.HasSuffix(host, "."+c.domain)) &&
		below && (rest == "" || rest[0] == '/' || strings.HasSuffix(c.path, "/")) &&
		(!c.secure || strings.HasPrefix(url, "https:") || weburl.IsLoopback(url))
}

func addCookie(h http.Header, pairs string) {
	if pairs != "" {
		h.Set("Cookie", strings.Join(append(slices.Clip(h["Cookie"]), pairs), "; "))
	}
}

package web

import (
	"encoding/base64"
	"errors"
	"maps"
	"net/http"
	"slices"
	"strings"

	"golang.org/x/net/http/httpguts"
)

// credentials never change, so that no page depends on those fetched before it.
// No error quotes them.
type credentials struct {
	header http.Header
	jar    Jar
	saved  []*http.Cookie // all that the jar holds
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
		err = c.readCookies(config.CookieFile)
	}
	return c, err
}

func (c credentials) addTo(h http.Header, url string) {
	maps.Copy(h, c.header)
	if len(c.saved) > 0 {
		addCookies(h, c.jar.Header(url))
	}
}

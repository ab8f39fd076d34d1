package web

import (
	"context"
	"fmt"
	"net/http"
	"net/url"
	"os"
	"slices"
	"strings"

	"golang.org/x/net/http/httpproxy"
)

// proxyFromEnvironment falls back on ALL_PROXY, as curl does. httpproxy would
// pass over a variable that it cannot parse, and requests would go out directly.
// The error names such a variable, and the function then fails for every URL.
func proxyFromEnvironment() (func(*url.URL) (*url.URL, error), error) {
	config := httpproxy.FromEnvironment()
	var err error
	if config.HTTPProxy, err = proxyVariable("HTTP_PROXY", "http_proxy"); err == nil {
		config.HTTPSProxy, err = proxyVariable("HTTPS_PROXY", "https_proxy")
	}
	proxyFor := config.ProxyFunc()
	return func(target *url.URL) (*url.URL, error) {
		proxy, refused := proxyFor(target)
		if err != nil || refused != nil || proxy != nil && !slices.Contains([]string{"http", "https", "socks5", "socks5h"}, proxy.Scheme) {
			return nil, errProxy
		}
		return proxy, nil
	}, err
}

// proxyVariable returns the first that is set. Its error does not quote the
// value, as a password may be anywhere in it.
func proxyVariable(names ...string) (string, error) {
	for _, name := range append(names, "ALL_PROXY", "all_proxy") {
		value := strings.TrimSpace(os.Getenv(name))
		if value == "" {
			continue
		}
		if !strings.Contains(value, "://") {
			value = "http://" + value
		}
		if u, err := url.Parse(value); err != nil || u.Hostname() == "" || strings.Contains(u.Path+u.RawQuery+u.Fragment, "@") {
			return "", fmt.Errorf("the variable %s is not the URL of a proxy; write it as http://user:password@host:port, "+
				"with any special character of the password percent-encoded, or unset it", name)
		}
		return value, nil
	}
	return "", nil
}

func checkTunnel(_ context.Context, _ *url.URL, _ *http.Request, answer *http.Response) error {
	switch answer.StatusCode {
	case http.StatusProxyAuthRequired:
		return permanent("the proxy asks for a password")
	case http.StatusForbidden:
		return permanent("the proxy refuses the connection")
	}
	return nil
}

package host

import (
	"cmp"
	"encoding/json"
	"net/http"
	"regexp"
	"slices"
	"strings"
)

type azureSettings struct {
	Routes []struct {
		Route, Redirect, Rewrite string
		StatusCode               json.Number // some write it in quotes
		Methods                  []string
	}
	NavigationFallback struct {
		Rewrite string
		Exclude []string
	}
}

func parseAzure(s settings) (rules []*Rule, err error) {
	file, err := decodeJSON[azureSettings](s.text)
	if err != nil {
		return nil, err
	}
	if !s.publishes("") {
		return nil, errOtherBuild
	}
	s.host.IgnoresSlash = true
	// The host itself signs visitors in under /.auth/.
	rules = append(rules, newRule(azurePattern("/.auth/*"), "", http.StatusOK, false))
	for _, r := range file.Routes {
		status, _ := r.StatusCode.Int64() // zero if there is none
		switch from := azurePattern(r.Route); {
		case len(r.Methods) > 0 && !slices.Contains(r.Methods, http.MethodGet):
		case r.Redirect != "":
			rules = append(rules, newRule(from, r.Redirect, cmp.Or(int(status), http.StatusFound), true))
		case r.Rewrite != "" || status >= http.StatusBadRequest:
			rules = append(rules, newRule(from, fileTarget(fromRoot(r.Rewrite)), cmp.Or(int(status), http.StatusOK), false))
		default:
			// A route that only sets roles or headers still keeps the later ones from redirecting a file.
			rules = append(rules, &Rule{from: from, Forced: true})
		}
	}
	if fallback := file.NavigationFallback; fallback.Rewrite != "" {
		for _, route := range fallback.Exclude {
			rules = append(rules, newRule(azurePattern(route), "", http.StatusNotFound, false))
		}
		rules = append(rules, newRule(azurePattern("/*"), fileTarget(fromRoot(fallback.Rewrite)), http.StatusOK, false))
	}
	return rules, nil
}

func fromRoot(path string) string { return "/" + strings.TrimPrefix(path, "/") }

var azureWord = regexp.MustCompile(`\*|\{([^{}]*)\}|/index\.html$`)

// azurePattern reads a route such as /admin*, /images/*.{png,jpg} or /docs/index.html, which also matches /docs/.
func azurePattern(route string) pattern {
	return translate(route, azureWord, func(_ string, groups []string) string {
		switch groups[0] {
		case "*":
			return ".*"
		case "/index.html":
			return `(?:/index\.html)?`
		}
		return "(?:" + strings.ReplaceAll(quote(groups[1]), ",", "|") + ")"
	})
}

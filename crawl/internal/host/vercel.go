package host

import (
	"cmp"
	"encoding/json"
	"net/http"
	"regexp"
	"strings"
)

type vercelSettings struct {
	OutputDirectory     string
	CleanURLs           bool
	TrailingSlash       *bool
	BulkRedirectsPath   string
	Redirects, Rewrites []vercelRule
	Routes              []vercelRoute
}

type vercelConditions struct{ Has, Missing []json.RawMessage }

func (c vercelConditions) applyTo(r *Rule) *Rule {
	r.Unsure = r.Unsure || len(c.Has)+len(c.Missing) > 0
	return r
}

type vercelRule struct {
	Source, Destination string
	Permanent           *bool
	StatusCode          int
	vercelConditions
}

// A vercelRoute is a rule in the older style, whose source is a regular expression.
type vercelRoute struct {
	Src, Dest, Handle string
	Status            int
	Continue          bool
	Headers           map[string]string
	vercelConditions
}

func parseVercel(s settings) (rules []*Rule, err error) {
	file, err := decodeJSON[vercelSettings](s.text)
	if err != nil {
		return nil, err
	}
	if !s.publishes(file.OutputDirectory) {
		return nil, errOtherBuild
	}
	s.host.IgnoresSlash = s.host.IgnoresSlash || file.CleanURLs || file.TrailingSlash != nil
	for _, r := range file.Redirects {
		status := http.StatusPermanentRedirect
		if r.Permanent != nil && !*r.Permanent {
			status = http.StatusTemporaryRedirect
		}
		rules = append(rules, r.applyTo(newRule(vercelPattern(r.Source), r.Destination, cmp.Or(r.StatusCode, status), true)))
	}
	for _, r := range file.Rewrites {
		rules = append(rules, r.applyTo(newRule(vercelPattern(r.Source), fileTarget(r.Destination), http.StatusOK, false)))
	}
	beforeFiles := true
	for _, r := range file.Routes {
		beforeFiles = beforeFiles && r.Handle == ""
		to := cmp.Or(r.Headers["Location"], r.Headers["location"], fileTarget(r.Dest))
		if r.Src != "" && !r.Continue && (to != "" || r.Dest != "" || r.Status != 0) {
			status := cmp.Or(r.Status, http.StatusOK)
			from := regexpPattern("^(?:"+r.Src+")$", r.Src)
			rules = append(rules, r.applyTo(newRule(from, to, status, beforeFiles && status/100 == 3)))
		}
	}
	if file.BulkRedirectsPath != "" {
		rules = append(rules, unsure(guessedPattern("/")))
	}
	return rules, nil
}

// fileTarget returns nothing for a function, which is no file of the build.
func fileTarget(destination string) string {
	if destination == "/api" || strings.HasPrefix(destination, "/api/") {
		return ""
	}
	return destination
}

// vercelWord matches an escaped character, or a parameter: its slash, its name, its expression and its modifier.
var vercelWord = regexp.MustCompile(`\\.|(/?)(?::(\w+)(?:\(((?:[^()]|\([^()]*\))*)\))?|\(((?:[^()]|\([^()]*\))*)\))([*+?]?)|[(){}*]`)

// vercelPattern reads the syntax of path-to-regexp, such as /blog/:year(\d+)/:rest*.
func vercelPattern(source string) pattern {
	return translate(source, vercelWord, func(_ string, groups []string) string {
		slash, name, modifier := groups[1], groups[2], groups[5]
		switch {
		case groups[0][0] == '\\':
			return quote(groups[0][1:])
		case len(groups[0]) == 1:
			return "(?!)" // it cannot be read, and nor can this
		}
		return parameter(slash, name, cmp.Or(groups[3], groups[4], "[^/]+"), modifier)
	})
}

// parameter returns the expression for a parameter. With the modifier * or ?, its slash is optional too.
func parameter(slash, name, expression, modifier string) string {
	if modifier == "*" || modifier == "+" {
		expression = "(?:" + expression + ")(?:/(?:" + expression + "))*"
	}
	if name != "" {
		expression = "?P<" + name + ">" + expression
	}
	if modifier == "*" || modifier == "?" {
		return "(?:" + slash + "(" + expression + "))?"
	}
	return slash + "(" + expression + ")"
}

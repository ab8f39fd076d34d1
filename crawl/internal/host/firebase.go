package host

import (
	"cmp"
	"encoding/json"
	"net/http"
	"regexp"
	"slices"
	"strings"
)

type firebaseSite struct {
	Public              string
	CleanURLs           bool
	TrailingSlash       *bool
	Redirects, Rewrites []firebaseRule
}

type firebaseRule struct {
	Source, Glob, Regex string
	// Destination is empty if a function or a container answers.
	Destination string
	Type        int
}

func parseFirebase(s settings) (rules []*Rule, err error) {
	file, err := decodeJSON[struct{ Hosting json.RawMessage }](s.text)
	if err != nil {
		return nil, err
	}
	list := string(file.Hosting)
	if !strings.HasPrefix(list, "[") {
		list = "[" + list + "]" // one site
	}
	sites, err := decodeJSON[[]firebaseSite](list)
	if err != nil {
		return nil, err
	}
	i := slices.IndexFunc(sites, func(site firebaseSite) bool { return s.publishes(site.Public) })
	if i < 0 {
		return nil, errOtherBuild
	}
	site := sites[i]
	s.host.IgnoresSlash = s.host.IgnoresSlash || site.CleanURLs
	// The host itself serves its libraries under /__/.
	rules = append(rules, newRule(globPattern("/__/**"), "", http.StatusOK, false))
	for _, r := range site.Redirects {
		rules = append(rules, newRule(r.pattern(), r.Destination, cmp.Or(r.Type, http.StatusMovedPermanently), true))
	}
	for _, r := range site.Rewrites {
		rules = append(rules, newRule(r.pattern(), r.Destination, http.StatusOK, false))
	}
	return rules, nil
}

func (r firebaseRule) pattern() pattern {
	if r.Regex != "" {
		return regexpPattern("^(?:"+r.Regex+")$", r.Regex)
	}
	return globPattern(cmp.Or(r.Source, r.Glob))
}

// globWord matches a wildcard, a parameter with its slash, name and modifier, or a list of alternatives.
var globWord = regexp.MustCompile(`/\*\*$|\*\*/|\*\*|(/?):(\w+)([*+?]?)|@\(([^()]*)\)|\{([^{}]*)\}|[*?!()\[\]{}]`)

// globPattern reads a glob such as /blog/**/*.@(jpg|png), /foo{,/**} or /blog/:post*.
func globPattern(source string) pattern {
	return translate(source, globWord, globExpression)
}

func globExpression(_ string, groups []string) string {
	wildcards := map[string]string{"/**": "(?:/.*)?", "**/": "(?:.*/)?", "**": ".*", "*": "[^/]*", "?": "[^/]"}
	switch word := groups[0]; {
	case wildcards[word] != "":
		return wildcards[word]
	case groups[2] != "":
		return parameter(groups[1], groups[2], "[^/]+", groups[3])
	case len(word) == 1:
		return "(?!)" // it cannot be read, and nor can this
	}
	alternatives := strings.Split(groups[4]+strings.ReplaceAll(groups[5], ",", "|"), "|")
	for i, text := range alternatives {
		alternatives[i] = strings.NewReplacer(`\*\*`, ".*", `\*`, "[^/]*").Replace(quote(text))
	}
	return "(?:" + strings.Join(alternatives, "|") + ")"
}

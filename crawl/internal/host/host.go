// Package host models how a static host answers the URLs of a build. It reads
// the settings of Netlify, Cloudflare Pages, Vercel, Firebase, Azure Static Web
// Apps and Apache into one ordered list of rules.
package host

import (
	"iter"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// maxRules is the most rules that are read.
const maxRules = 100_000

// A Host is what the settings beside a build say. The zero Host has no rules.
type Host struct {
	// Files are the settings that hold rules, in the order in which they apply.
	Files []File
	// IgnoresSlash is set if /x/ leads to x.html, and IgnoresCase if /X does.
	IgnoresSlash, IgnoresCase bool
	// Overrides is set if some rule applies even where a file has the path.
	Overrides bool
	// ReadsQuery is set if some rule looks at the query.
	ReadsQuery bool
	// CatchAll is set if a rule answers every path with one page.
	CatchAll bool

	rules []*Rule
	index index
}

// A File is one file of settings.
type File struct {
	Name string
	// Rules counts all its rules, and Unsure those that are [Rule.Unsure].
	Rules, Unsure int
	// Err says why none of it could be read.
	Err error
}

// A Rule answers the paths that match its pattern.
type Rule struct {
	// File names the settings that hold it.
	File string
	// Status is 200 for a rewrite. It is zero for a rule that only keeps later ones from applying.
	Status int
	// Forced is set if the rule applies even where a file has the path.
	Forced bool
	// Unsure is set if it has a condition, such as the visitor's language, or could
	// not be read in full. It may then answer the paths that match, or may not.
	Unsure bool

	from pattern
	// query gives each required parameter its value, or a placeholder such as :id.
	query map[string]string
	// to is empty if a program answers, or the target is not known.
	to string
}

// IsLiteral reports whether the rule names one path.
func (r *Rule) IsLiteral() bool { return r.from.expression == "" }

// ReadsQuery reports whether the rule looks at the query.
func (r *Rule) ReadsQuery() bool { return len(r.query) > 0 }

// A Match is a rule that matches a URL.
type Match struct {
	*Rule
	// Target is a reference from the site's root. It is empty if a program answers, or the target is not known.
	Target string
	// Order is the rule's place among all the rules.
	Order int
}

// Matches yields the rules that match a decoded path and its raw query, in
// order. What a target takes from the path goes through escape.
func (h *Host) Matches(path, query string, escape func(string) string) iter.Seq[Match] {
	return func(yield func(Match) bool) {
		for _, i := range h.index.candidates(path) {
			r := h.rules[i]
			values, ok := r.from.match(path)
			if !ok || !r.matchQuery(query, values) {
				continue
			}
			if !yield(Match{r, expand(r.to, values, escape), i}) {
				return
			}
		}
	}
}

// matchQuery adds the values of the query's placeholders.
func (r *Rule) matchQuery(query string, values map[string]string) bool {
	if len(r.query) == 0 {
		return true
	}
	given, _ := url.ParseQuery(query) // it keeps the parameters that are well formed
	for name, want := range r.query {
		placeholder, isPlaceholder := strings.CutPrefix(want, ":")
		switch {
		case !given.Has(name), !isPlaceholder && given.Get(name) != want:
			return false
		case isPlaceholder:
			values[placeholder] = given.Get(name)
		}
	}
	return true
}

// reference matches what a target takes from the path: :name, :name*, :1, $1 or $name.
var reference = regexp.MustCompile(`:[A-Za-z_]\w*[*+]?|[:$][0-9]|\$[A-Za-z_]\w*`)

func expand(target string, values map[string]string, escape func(string) string) string {
	if len(values) == 0 {
		return target
	}
	// The colon of a port is no placeholder.
	origin := originOf.FindString(target)
	expanded := reference.ReplaceAllStringFunc(target[len(origin):], func(word string) string {
		if value, ok := values[strings.TrimRight(word[1:], "*+")]; ok {
			return escape(value)
		}
		return word
	})
	if origin == "" && !strings.HasPrefix(target, "//") && strings.HasPrefix(expanded, "//") {
		expanded = expanded[1:] // an empty value must not make a host of the next segment
	}
	return origin + expanded
}

var originOf = regexp.MustCompile(`^https?://[\w.-]+(:[0-9]+)?`)

// add appends the rules of one file.
func (h *Host) add(name string, rules []*Rule) {
	file := File{Name: name}
	for _, r := range rules {
		r.File = name
		h.index.add(r.from, len(h.rules))
		h.rules = append(h.rules, r)
		if r.Status != 0 {
			file.Rules++
		}
		if r.Unsure {
			file.Unsure++
			continue
		}
		h.Overrides = h.Overrides || r.Forced && r.Status != 0
		h.ReadsQuery = h.ReadsQuery || r.ReadsQuery()
		h.CatchAll = h.CatchAll || r.answersEveryPath()
	}
	if file.Rules > 0 {
		h.Files = append(h.Files, file)
	}
}

func (r *Rule) answersEveryPath() bool {
	if r.IsLiteral() || len(r.from.texts) > 0 || r.ReadsQuery() || r.Status == 0 || r.Status >= http.StatusBadRequest {
		return false
	}
	values, ok := r.from.match("/any/path/at/all")
	return ok && expand(r.to, values, strconv.Quote) == r.to
}

// unsure returns a rule that may answer the paths of a pattern, in a way that is not known.
func unsure(from pattern) *Rule { return &Rule{from: from, Status: http.StatusOK, Unsure: true} }

// newRule returns an unsure rule if the pattern is only a guess, or the status makes no sense.
func newRule(from pattern, to string, status int, forced bool) *Rule {
	isRedirect := slices.Contains([]int{301, 302, 303, 307, 308}, status)
	if from.guessed || isRedirect && to == "" || !isRedirect && status != http.StatusOK && status/100 != 4 {
		return unsure(from)
	}
	return &Rule{from: from, to: to, Status: status, Forced: forced}
}

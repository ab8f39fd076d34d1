package host

import (
	"net/http"
	"regexp"
	"strconv"
	"strings"
)

var (
	apacheWord     = regexp.MustCompile(`"[^"]*"|\S+`)
	apacheStatuses = map[string]int{"permanent": 301, "temp": 302, "seeother": 303, "gone": 410}
	// A condition on the scheme or the host moves a whole site to its proper address, which the crawl is at already.
	addressCondition = regexp.MustCompile(`(?i)%\{(HTTPS|HTTP_HOST|SERVER_NAME|SERVER_PORT|REQUEST_SCHEME|ENV:HTTPS|HTTP:X-Forwarded-\w+|HTTP:CF-Visitor)\}`)
)

// parseApache reads the .htaccess of a directory, such as /docs. It follows the
// directives of mod_alias. A RewriteRule depends on the server's own settings, and so is unsure.
func parseApache(text, dir string) (rules []*Rule) {
	conditional, aboutAddress := 0, false
	for line := range strings.Lines(strings.ReplaceAll(text, "\\\n", " ")) {
		words := apacheWord.FindAllString(line, -1)
		for i, word := range words {
			words[i] = strings.Trim(word, `"`)
		}
		if len(words) == 0 {
			continue
		}
		var r *Rule
		switch directive := strings.ToLower(strings.TrimSuffix(words[0], ">")); directive {
		case "<if", "<elseif", "<else", "<files", "<filesmatch":
			conditional++
		case "</if", "</elseif", "</else", "</files", "</filesmatch":
			conditional--
		case "redirect", "redirectmatch":
			r = apacheRedirect(words[1:], directive == "redirectmatch")
		case "redirectpermanent", "redirecttemp":
			r = apacheRedirect(append([]string{strings.TrimPrefix(directive, "redirect")}, words[1:]...), false)
		case "fallbackresource":
			if len(words) > 1 && words[1] != "disabled" {
				r = unsure(guessedPattern(dir))
			}
		case "rewritecond":
			aboutAddress = aboutAddress || addressCondition.MatchString(line)
		case "rewriterule":
			if !aboutAddress {
				r = apacheRewrite(words[1:], dir)
			}
			aboutAddress = false
		}
		if r != nil {
			r.Unsure = r.Unsure || conditional > 0
			rules = append(rules, r)
		}
	}
	return rules
}

// apacheRedirect reads [STATUS] FROM [TO]. A plain FROM matches whole segments, and the rest of the path is added to TO.
func apacheRedirect(words []string, isRegexp bool) *Rule {
	status := http.StatusFound
	if len(words) > 0 {
		number, err := strconv.Atoi(words[0])
		if named, ok := apacheStatuses[strings.ToLower(words[0])]; ok {
			status, words = named, words[1:]
		} else if err == nil {
			status, words = number, words[1:]
		}
	}
	if len(words) == 0 {
		return nil
	}
	source, to := words[0], ""
	if len(words) > 1 {
		to = words[1]
	}
	if isRegexp {
		return newRule(regexpPattern(source, source), to, status, true)
	}
	rest := "(/.*)?$"
	if strings.HasSuffix(source, "/") {
		rest = "(.*)$"
	}
	if to != "" {
		to += "$1"
	}
	return newRule(regexpPattern("^"+regexp.QuoteMeta(source)+rest, source), to, status, true)
}

// apacheRewrite reads PATTERN TARGET [FLAGS], whose pattern is matched against the path below the directory.
func apacheRewrite(words []string, dir string) *Rule {
	if len(words) < 2 || words[1] == "-" {
		return nil
	}
	dir = strings.TrimSuffix(dir, "/") + "/"
	source, anchored := strings.CutPrefix(words[0], "^")
	expression := "^" + regexp.QuoteMeta(dir)
	if !anchored {
		expression += ".*?"
	}
	if len(words) > 2 && strings.Contains(strings.ToUpper(words[2]), "NC") {
		expression = "(?i)" + expression
	}
	from := regexpPattern(expression+"(?:"+source+")", dir)
	if strings.HasPrefix(source, "!") {
		from = guessedPattern(dir)
	}
	r, to := unsure(from), words[1]
	// Where the target is known and the build lacks it, the URL is broken either way.
	if !from.guessed && !strings.Contains(to, "%") && !strings.Contains(to, "${") {
		if r.to = to; !strings.HasPrefix(to, "/") && !strings.Contains(to, "://") {
			r.to = dir + to
		}
	}
	return r
}

package host

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"net/http"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/pelletier/go-toml/v2"

	"github.com/linksonde/linksonde/internal/input/textfile"
)

// readRedirects reads _redirects, which Netlify, Cloudflare and others share.
func (h *Host) readRedirects(b Build) error {
	text, err := readText(filepath.Join(b.Dir, "_redirects"))
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err != nil {
		return err
	}
	cloudflare := b.Named == "cloudflare" || b.Named == "" && isOnCloudflare(b.Dir)
	var rules []*Rule
	for line := range strings.Lines(text) {
		line, _, _ = strings.Cut(" "+strings.ReplaceAll(textfile.Trim(line), "\t", " "), " #")
		fields := strings.Fields(line)
		if len(fields) < 2 || strings.HasPrefix(fields[0], "```") {
			continue
		}
		if r := parseRedirect(fields, b.Origin, cloudflare); r != nil {
			rules = append(rules, r)
		}
		if len(rules) > maxRules {
			return errManyRules
		}
	}
	h.IgnoresSlash = true
	h.add("_redirects", rules)
	return nil
}

func isOnCloudflare(dir string) bool {
	return slices.ContainsFunc(cloudflareFiles, func(name string) bool {
		_, err := os.Stat(filepath.Join(filepath.Dir(dir), name))
		return err == nil
	})
}

// parseRedirect reads FROM [PARAMETER=VALUE...] TO [STATUS[!]] [CONDITION...].
// It returns nil for a rule of another site.
func parseRedirect(fields []string, origin string, cloudflare bool) *Rule {
	from, ok := netlifyPattern(fields[0], origin)
	if !ok {
		return nil
	}
	query, rest := map[string]string{}, fields[1:]
	for ; len(rest) > 0 && strings.Contains(rest[0], "=") && !strings.Contains(rest[0], "/"); rest = rest[1:] {
		name, value, _ := strings.Cut(rest[0], "=")
		query[name] = value
	}
	if len(rest) == 0 || !strings.Contains(rest[0], "/") {
		return unsure(from)
	}
	to, rest := rest[0], rest[1:]
	status, forced := http.StatusMovedPermanently, false
	if cloudflare {
		status = http.StatusFound
	}
	if len(rest) > 0 && !strings.Contains(rest[0], "=") {
		var number string
		number, forced = strings.CutSuffix(rest[0], "!")
		status, _ = strconv.Atoi(number) // newRule refuses zero
		rest = rest[1:]
	}
	// Cloudflare follows a redirect whether or not a file has the path.
	r := newRule(from, to, status, forced || cloudflare && status != http.StatusOK)
	r.query, r.Unsure = query, r.Unsure || len(rest) > 0
	return r
}

var netlifyWord = regexp.MustCompile(`/\*$|\*|:([A-Za-z]\w*)`)

// netlifyPattern reports false for a source on another origin.
func netlifyPattern(source, origin string) (_ pattern, ok bool) {
	if strings.Contains(source, "://") {
		if source, ok = strings.CutPrefix(source, origin+"/"); !ok {
			return pattern{}, false
		}
	}
	// No host reads a query here, though its author may think so.
	source, _, hasQuery := strings.Cut(source, "?")
	p := translate(source, netlifyWord, func(before string, groups []string) string {
		switch {
		case groups[0] == "/*":
			return "(?:/(?P<splat>.*?))?"
		case groups[0] == "*":
			return "(?P<splat>.*?)"
		case endsInLetter.MatchString(before): // as in a wiki's File:Map
			return quote(groups[0])
		}
		return "(?P<" + groups[1] + ">[^/]+)"
	})
	p.guessed = p.guessed || hasQuery
	return p, true
}

var endsInLetter = regexp.MustCompile(`\pL$`)

type netlifySettings struct {
	Build     struct{ Base, Publish string }
	Redirects []struct {
		From, To   string
		Status     int
		Force      bool
		Query      map[string]string
		Conditions map[string]any
	}
}

func parseNetlify(s settings) (rules []*Rule, err error) {
	var file netlifySettings
	if err := toml.Unmarshal([]byte(s.text), &file); err != nil {
		if wrong, ok := errors.AsType[*toml.DecodeError](err); ok {
			line, _ := wrong.Position()
			return nil, fmt.Errorf("line %d is not as Netlify documents it", line)
		}
		return nil, err
	}
	if !s.publishes(file.Build.Publish) && !s.publishes(path.Join(file.Build.Base, file.Build.Publish)) {
		return nil, errOtherBuild
	}
	s.host.IgnoresSlash, s.host.IgnoresCase = true, true
	for _, given := range file.Redirects {
		if from, ok := netlifyPattern(given.From, s.Origin); ok && given.From != "" {
			r := newRule(from, given.To, cmp.Or(given.Status, http.StatusMovedPermanently), given.Force)
			r.query, r.Unsure = given.Query, r.Unsure || len(given.Conditions) > 0
			rules = append(rules, r)
		}
	}
	return rules, nil
}

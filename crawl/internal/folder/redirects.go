package folder

import (
	"errors"
	"io/fs"
	"net/http"
	"os"
	"regexp"
	"strconv"
	"strings"

	"github.com/linksonde/linksonde/internal/input/textfile"
	"github.com/linksonde/linksonde/internal/weburl"
)

const maxRules = 100_000

var (
	errManyRules = errors.New("it has more rules than the limit of 100,000")
	placeholder  = regexp.MustCompile(`:[A-Za-z_]\w*`)
)

// A rule is a line of _redirects, the file that static hosts read: FROM TO [STATUS[!]].
type rule struct {
	from   []string // the segments of a path
	to     string
	status int
	// forced is set if the rule applies though a file has the path.
	forced bool
}

// ReadRedirects puts the directory's _redirects in force, if it has one. It returns
// how many rules it took and passed over, and whether one answers every path.
func (s *Site) ReadRedirects() (rules, skipped int, catchAll bool, err error) {
	s.rules, s.forced = nil, false
	s.vertices.Clear()
	file, err := os.Open(s.path("_redirects"))
	if errors.Is(err, fs.ErrNotExist) {
		return 0, 0, false, nil
	} else if err != nil {
		return 0, 0, false, errors.Unwrap(err)
	}
	defer func() { _ = file.Close() }() // only read
	lines, err := textfile.NewReader(file)
	if err != nil {
		return 0, 0, false, err
	}
	for line, ok := lines.Next(); ok; line, ok = lines.Next() {
		text, _, _ := strings.Cut(" "+strings.ReplaceAll(textfile.Trim(line.Text), "\t", " "), " #")
		fields := strings.Fields(text)
		if len(fields) == 0 || strings.HasPrefix(fields[0], "```") {
			continue
		}
		r, ok := s.parseRule(fields)
		if !ok {
			skipped++
			continue
		}
		if s.rules = append(s.rules, r); len(s.rules) > maxRules {
			return 0, 0, false, errManyRules
		}
		s.forced = s.forced || r.forced
		catchAll = catchAll || len(r.from) == 1 && r.from[0] == "*" && r.status < http.StatusBadRequest && !strings.Contains(r.to, ":splat")
	}
	return len(s.rules), skipped, catchAll, lines.Err()
}

// parseRule refuses a rule with a condition on the query, the country or a cookie, which a link alone does not meet.
func (s *Site) parseRule(fields []string) (r rule, ok bool) {
	if len(fields) < 2 || len(fields) > 3 || strings.Contains(fields[0], "?") || !strings.Contains(fields[1], "/") {
		return r, false
	}
	from := fields[0]
	if strings.Contains(from, "://") {
		if from, ok = strings.CutPrefix(from, weburl.Origin(s.mount)+"/"); !ok {
			return r, false
		}
	}
	r = rule{from: segments(from), to: fields[1], status: http.StatusMovedPermanently}
	if len(fields) == 3 {
		var status string
		status, r.forced = strings.CutSuffix(fields[2], "!")
		r.status, _ = strconv.Atoi(status)
	}
	return r, r.status == http.StatusOK || r.status > http.StatusMultipleChoices && r.status < http.StatusInternalServerError
}

// segments leaves out a final slash, as hosts match a path with or without one.
func segments(path string) []string {
	return strings.Split(unescape(strings.Trim(path, "/")), "/")
}

// target returns where r sends a path, if it matches.
func (r rule) target(path []string) (string, bool) {
	values, last := map[string]string{}, len(r.from)-1
	prefix, splat := strings.CutSuffix(r.from[last], "*")
	if splat && len(path) < last || !splat && len(path) != len(r.from) {
		return "", false
	}
	for i, part := range r.from {
		switch {
		case splat && i == last:
			rest, ok := strings.CutPrefix(strings.Join(path[i:], "/"), prefix)
			if values[":splat"] = rest; !ok {
				return "", false
			}
		case strings.HasPrefix(part, ":") && path[i] != "":
			values[part] = path[i]
		case part != path[i]:
			return "", false
		}
	}
	return placeholder.ReplaceAllStringFunc(r.to, func(name string) string {
		if value, ok := values[name]; ok {
			return escapeName(value)
		}
		return name
	}), true
}

// ruleFor returns the status and the target of the first rule that applies to
// a URL under the mount, or zero. file is the one that the URL names, if any.
func (s *Site) ruleFor(u, file string) (status int, target string) {
	if len(s.rules) == 0 || file != "" && !s.forced {
		return 0, ""
	}
	// Under a base path, some hosts want it in each rule and others do not.
	whole, within := segments(weburl.Path(u)), segments(u[min(len(u), len(s.mount)):])
	for _, r := range s.rules {
		if file != "" && !r.forced {
			continue
		}
		to, ok := r.target(whole)
		if !ok && len(within) != len(whole) {
			if to, ok = r.target(within); strings.HasPrefix(to, "/") {
				to = s.mount + to[1:]
			}
		}
		if !ok {
			continue
		}
		to, err := weburl.NewBase(s.mount).Resolve(to)
		if to = s.dealias(to); err == nil && (file == "" || s.fileOf(to) != file) {
			return r.status, to
		}
	}
	return 0, ""
}

// IsRedirected reports whether a rule hides the file at a URL, by any of its names.
func (s *Site) IsRedirected(u string) bool {
	if !s.forced {
		return false
	}
	file := s.fileOf(u)
	status, _ := s.ruleFor(u, file)
	pretty, _ := s.ruleFor(strings.TrimSuffix(strings.TrimSuffix(u, "index.html"), ".html"), file)
	return status+pretty != 0
}

package host

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/linksonde/linksonde/internal/input/textfile"
)

const (
	// maxLevels is how far above a build its project's settings are looked for.
	maxLevels = 3
	// maxSize is the most text that is read of one file.
	maxSize = 32 << 20
)

var (
	errManyRules = errors.New("it has more rules than the limit of 100,000")
	errLarge     = errors.New("it is larger than the limit of 32 MiB")
	// errOtherBuild is a parser's answer for settings that publish another directory.
	errOtherBuild = errors.New("it is for another directory")
)

// A Build is a directory to find the host of.
type Build struct {
	// Dir is an absolute path, and Origin is where it is published.
	Dir, Origin string
	// Named is the host that the user named, if any. It rules out the settings of the others.
	Named string
	// AccessFiles are the slash-separated paths of its .htaccess files.
	AccessFiles []string
}

// A settings is a file that is being read.
type settings struct {
	Build
	host *Host
	text string
	// project is the directory that holds the file, and level how far above the build that is.
	project string
	level   int
}

// publishes reports whether the file is for the build, given the directory that it names, if any.
func (s settings) publishes(dir string) bool {
	if dir == "" || s.level == 0 {
		return s.level <= 1
	}
	return filepath.Join(s.project, filepath.FromSlash(dir)) == s.Dir
}

// formats are the files that may stand in a build or above it, in the order in which their rules apply.
var formats = []struct {
	name, host string
	parse      func(settings) ([]*Rule, error)
}{
	{"netlify.toml", "netlify", parseNetlify},
	{"vercel.json", "vercel", parseVercel},
	{"firebase.json", "firebase", parseFirebase},
	{"staticwebapp.config.json", "azure", parseAzure},
}

// cloudflareFiles show that a project is on Cloudflare. They hold no rules.
var cloudflareFiles = []string{"wrangler.toml", "wrangler.json", "wrangler.jsonc"}

// Paths returns where the settings of a directory's host may be, apart from the directory itself.
func Paths(dir string) (paths []string) {
	for range maxLevels {
		dir = filepath.Dir(dir)
		for _, format := range formats {
			paths = append(paths, filepath.Join(dir, format.name))
		}
	}
	return paths
}

// Read returns the host of a build. It fails only for a _redirects that cannot be read.
// Any other such file may hold any rule, and so gives one that is unsure of every path.
func Read(b Build) (*Host, error) {
	if !slices.Contains([]string{"netlify", "cloudflare", "vercel"}, b.Named) {
		b.Named = ""
	}
	h := &Host{IgnoresSlash: b.Named == "netlify" || b.Named == "cloudflare", IgnoresCase: b.Named == "netlify"}
	if b.Named != "vercel" {
		if err := h.readRedirects(b); err != nil {
			return nil, err
		}
	}
	for _, format := range formats {
		for level, project := 0, b.Dir; level <= maxLevels && (b.Named == "" || b.Named == format.host); level, project = level+1, filepath.Dir(project) {
			s := settings{Build: b, host: h, project: project, level: level}
			if h.readFile(s, format.name, format.parse) {
				break
			}
		}
	}
	// Apache obeys the rules of a deeper directory first.
	deepestFirst := func(a, b string) int { return strings.Count(b, "/") - strings.Count(a, "/") }
	for _, name := range slices.SortedStableFunc(slices.Values(b.AccessFiles), deepestFirst) {
		if b.Named == "" {
			h.readFile(settings{Build: b, host: h, project: b.Dir}, name, func(s settings) ([]*Rule, error) {
				return parseApache(s.text, path.Dir("/"+name)), nil
			})
		}
	}
	return h, nil
}

// readFile reports whether there is such a file, and it is for the build.
func (h *Host) readFile(s settings, name string, parse func(settings) ([]*Rule, error)) bool {
	var rules []*Rule
	var err error
	if s.text, err = readText(filepath.Join(s.project, filepath.FromSlash(name))); err == nil {
		rules, err = parse(s)
	}
	if len(h.rules)+len(rules) > maxRules {
		err = errManyRules
	}
	switch {
	case errors.Is(err, fs.ErrNotExist), errors.Is(err, errOtherBuild), err != nil && s.level > 1:
		return false
	case err != nil:
		h.add(name, []*Rule{unsure(guessedPattern(path.Dir("/" + name)))})
		h.Files[len(h.Files)-1].Err = err
	default:
		h.add(name, rules)
	}
	return true
}

// readText returns a file's text in UTF-8, however it was saved.
func readText(name string) (string, error) {
	info, err := os.Stat(name)
	if err != nil || !info.Mode().IsRegular() {
		return "", fs.ErrNotExist
	}
	file, err := os.Open(name)
	if err != nil {
		return "", errors.Unwrap(err)
	}
	defer func() { _ = file.Close() }() // only read
	lines, err := textfile.NewReader(file)
	if err != nil {
		return "", err
	}
	var text strings.Builder
	for line, ok := lines.Next(); ok; line, ok = lines.Next() {
		if text.WriteString(line.Text + "\n"); text.Len() > maxSize {
			return "", errLarge
		}
	}
	return text.String(), lines.Err()
}

var stringOrComment = regexp.MustCompile(`"(?:[^"\\]|\\.)*"|//.*|(?s:/\*.*?\*/)`)

// decodeJSON allows comments, as Firebase does.
func decodeJSON[T any](text string) (value T, err error) {
	text = stringOrComment.ReplaceAllStringFunc(text, func(found string) string {
		if found[0] == '"' {
			return found
		}
		return " "
	})
	if strings.TrimSpace(text) == "" {
		return value, nil
	}
	err = json.Unmarshal([]byte(text), &value)
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return value, fmt.Errorf("%q cannot hold a JSON %s", wrong.Field, wrong.Value)
	} else if err != nil {
		return value, fmt.Errorf("it is not JSON: %w", err)
	}
	return value, nil
}

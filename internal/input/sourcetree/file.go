package sourcetree

import (
	"net/url"
	"os"
	"path"
	"regexp"
	"slices"
	"strings"
)

// A file is a document, a template or a settings file.
type file struct {
	name string
	// fromBuild is its path from the build's directory, with forward slashes.
	fromBuild  string
	words      []string
	isDocument bool

	isRead bool
	// mentions are by the last word of their paths, in the file's order.
	mentions map[string][]mention
}

// A mention is a URL or a path, as it is written in a source.
type mention struct {
	line     int
	lineText string
	words    []string
	fragment string
	// isAbsolute is set if it starts with a slash or a host, so that it means the same in any file.
	isAbsolute bool
}

var (
	// mentioned matches an address where Markdown, reStructuredText, AsciiDoc, HTML or a settings file would have one.
	mentioned = regexp.MustCompile(`(?i)(?:\]\(\s*<?|^\s*\[[^\]]+\]:\s*<?|\s<|\b(?:href|src|to|url|link|xref)\s*[=:]\s*\{?["']?|(?:image|figure)::\s*|^\s*\.\. _[^:]+:\s+)([^\s"'<>()\[\]{}|` + "`" + `]+)` +
		`|["']([^\s"'<>{}]*[/#][^\s"'<>{}]*)["']`)
	fence = regexp.MustCompile("^\\s*(```|~~~)")
	// orderPrefix is a date or a number before a file's name, which generators leave out of its URL.
	orderPrefix = regexp.MustCompile(`^(\d{4}-\d\d-\d\d|\d{1,3})[-_.]\s*(\D)`)
)

// wordsOf returns the segments of a path, less all that a generator changes: the ending, a last
// "index", the case and any prefix for ordering. So docs/01-Intro/index.md and /docs/intro/ agree.
func wordsOf(name string) (words []string) {
	if plain, err := url.PathUnescape(name); err == nil {
		name = plain
	}
	name = strings.ReplaceAll(strings.ToLower(name), " ", "-")
	if ending := path.Ext(name); slices.Contains(documentEndings, ending) || ending == ".html" || ending == ".htm" {
		name = strings.TrimSuffix(name, ending)
	}
	for segment := range strings.SplitSeq(name, "/") {
		if segment != "" && segment != "." && segment != ".." {
			words = append(words, orderPrefix.ReplaceAllString(segment, "$2"))
		}
	}
	if slices.Contains([]string{"index", "_index", "readme"}, last(words)) {
		words = words[:len(words)-1]
	}
	return words
}

func last(words []string) string {
	if len(words) == 0 {
		return ""
	}
	return words[len(words)-1]
}

func parseAddress(address string) mention {
	address, fragment, _ := strings.Cut(address, "#")
	address, _, _ = strings.Cut(address, "?")
	m := mention{fragment: strings.ToLower(fragment), isAbsolute: strings.HasPrefix(address, "/")}
	if plain, err := url.PathUnescape(m.fragment); err == nil {
		m.fragment = plain
	}
	if _, rest, hasHost := strings.Cut(address, "://"); hasHost {
		_, address, _ = strings.Cut(rest, "/")
		m.isAbsolute = true
	}
	m.words = wordsOf(address)
	return m
}

// size is zero for a file that is not to be read.
func (f *file) size() int64 {
	info, err := os.Stat(f.name)
	if err != nil || !info.Mode().IsRegular() || info.Size() > maxSize {
		return 0
	}
	return info.Size()
}

// read finds the file's mentions, once.
func (f *file) read() map[string][]mention {
	if f.isRead {
		return f.mentions
	}
	f.isRead, f.mentions = true, map[string][]mention{}
	if f.size() == 0 {
		return f.mentions
	}
	content, _ := os.ReadFile(f.name) // a file that cannot be read gives no place
	text := strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(string(content))
	inCode := false
	for i, line := range strings.Split(text, "\n") {
		if f.isDocument && fence.MatchString(line) {
			inCode = !inCode
		}
		const longestLine = 20_000 // a longer one is minified
		if inCode || len(line) > longestLine || !strings.ContainsAny(line, `(<:="'`) {
			continue
		}
		for _, match := range mentioned.FindAllStringSubmatch(line, -1) {
			m := parseAddress(match[1] + match[2])
			m.line, m.lineText = i+1, line
			f.mentions[last(m.words)] = append(f.mentions[last(m.words)], m)
		}
	}
	return f.mentions
}

package gate

import (
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/linksonde/linksonde/internal/judge/rules"
)

var (
	// A parameter that only defeats caches: a usual name, or a number or a hash with no name.
	versionParameter = regexp.MustCompile(`(?i)^(?:(?:v|ver|vers|version|rev|revision|build|t|ts|time|timestamp|m|mtime|h|hash|digest|cb|cache|cachebust(?:er)?|bust|nocache|dpl|_|_v)=.*|[0-9a-f.]+=?|[^=]+=(?:[0-9]{10}|[0-9]{13}))$`)
	// A folder that each release renames: a hash, a time or a version.
	versionFolder = regexp.MustCompile(`^(?:(?:[a-z]*[-_.]?)[0-9a-f]{7,}|v[0-9]+(?:\.[0-9]+)*|[0-9]+(?:\.[0-9]+){2})$`)
	// A hash that a bundler has put after a file's name, as in main.3f2a9c1b.js or index-BdF3x9aQ.css.
	versionInName = regexp.MustCompile(`[-._]([0-9a-f]{6,}|[\w-]{8}|\w{16,})((?:\.min|\.chunk)?\.\w+)$`)
	token         = regexp.MustCompile(`^[\w-]{16,}$`)
)

// isAssetRule reports whether a rule is about files that pages load, whose URLs may carry a version.
func isAssetRule(rule string) bool {
	return rule == rules.BrokenAssets.Name || rule == rules.SharingImageBroken.Name
}

// withoutVersion returns an asset's name without what changes at each release.
func withoutVersion(name string) string {
	file, query, _ := strings.Cut(name, "?")
	segments := strings.Split(file, "/")
	for i, segment := range segments[:len(segments)-1] {
		if versionFolder.MatchString(segment) || token.MatchString(segment) && looksRandom(segment) {
			segments[i] = "~"
		}
	}
	last := &segments[len(segments)-1]
	if m := versionInName.FindStringSubmatch(*last); m != nil {
		isBundle := slices.Contains([]string{".js", ".mjs", ".css"}, path.Ext(*last))
		if looksRandom(m[1]) || isBundle && strings.ContainsAny(m[1], digits) {
			*last = strings.TrimSuffix(*last, m[0]) + "~" + m[2]
		}
	}
	kept := slices.DeleteFunc(strings.Split(query, "&"), versionParameter.MatchString)
	return strings.TrimSuffix(strings.Join(segments, "/")+"?"+strings.Join(kept, "&"), "?")
}

const digits = "0123456789"

// looksRandom tells a hash from a word, a date or a size: it is hexadecimal with
// both letters and digits, or has capitals after its first letter.
func looksRandom(word string) bool {
	if strings.Trim(word, digits+"abcdef") == "" {
		return strings.ContainsAny(word, digits) && strings.ContainsAny(word, "abcdef")
	}
	return strings.ToLower(word[1:]) != word[1:]
}

package editions

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/language"
)

// A nameKind is what the name of a directory suggests.
type nameKind uint8

const (
	plainName  nameKind = iota
	numberName          // as likely an id, a chapter or a year
	versionName
	languageName
)

var (
	version = regexp.MustCompile(`^(?:(?:v|ver|version|release|rel|docs?)[-_]?\d+(?:[._](?:\d+|x))*|V?\d+(?:\.(?:\d+|x))+)(?:[-_+.]?[a-zA-Z][\w.-]{0,15})?$`)
	locale  = regexp.MustCompile(`^([a-z]{2})(?:[-_](?:[A-Za-z]{2}|[A-Za-z]{4}|419)){0,2}$`)
	digits  = regexp.MustCompile(`\d+`)

	// stableNames are in the order in which they are taken for the current edition.
	stableNames  = []string{"stable", "current", "latest", "release"}
	previewNames = []string{
		"dev", "devel", "develop", "development", "main", "master", "trunk", "head", "next", "nightly", "unstable", "edge", "canary",
		"alpha", "beta", "rc", "preview", "pre-release", "prerelease", "snapshot",
	}
	otherNames = append([]string{"lts", "legacy", "old"}, previewNames...)
)

func kindOf(name string) nameKind {
	switch {
	case name == "":
	case len(name) <= 4 && strings.Trim(name, "0123456789") == "":
		return numberName
	case isVersion(name):
		return versionName
	case isLanguage(name):
		return languageName
	}
	return plainName
}

func isVersion(name string) bool {
	if name == "" || len(name) > 32 {
		return false
	}
	// The tests before the pattern spare it most of a large site's directories.
	if digit := strings.IndexAny(name, "0123456789"); digit >= 0 {
		return digit <= len("version-") && (strings.IndexByte(name, '.') > 0 || strings.IndexByte("vrd", name[0]) >= 0) && version.MatchString(name)
	}
	return slices.Contains(stableNames, name) || slices.Contains(otherNames, name)
}

func isLanguage(name string) bool {
	if len(name) < 2 || len(name) > 2 && name[2] != '-' && name[2] != '_' || !locale.MatchString(name) {
		return false
	}
	_, err := language.ParseBase(name[:2])
	return err == nil
}

// NamedDir returns a URL up to its last directory that is named like a version
// or a language, or nothing. It is all that is known of editions on a site with no list.
func NamedDir(url string) (dir string) {
	at := len(url) - len(strings.SplitN(url+"///", "/", 4)[3]) + len("///")
	for range maxDepth {
		name, _, found := strings.Cut(url[min(at, len(url)):], "/")
		if !found {
			break
		}
		if at += len(name) + 1; kindOf(name) >= versionName {
			dir = url[:at]
		}
	}
	return dir
}

func numbersOf(name string) (numbers []int) {
	for _, text := range digits.FindAllString(name, -1) {
		n, _ := strconv.Atoi(text) // the largest int if it is too long
		numbers = append(numbers, n)
	}
	return numbers
}

// byPreference puts first the name that is most likely the current edition's.
func byPreference(a, b string) int {
	rank := func(name string) int {
		switch {
		case slices.Contains(stableNames, name):
			return slices.Index(stableNames, name) - len(stableNames)
		case name == "en" || strings.HasPrefix(name, "en-") || strings.HasPrefix(name, "en_"):
			return 0
		case name != "" && strings.IndexByte("0123456789x", name[len(name)-1]) >= 0 && !preRelease.MatchString(name):
			return 1
		}
		return 2
	}
	return cmp.Or(cmp.Compare(rank(a), rank(b)), slices.Compare(numbersOf(b), numbersOf(a)), cmp.Compare(a, b))
}

var preRelease = regexp.MustCompile(`(?i)alpha|beta|rc|dev|pre`)

// isOffered reports whether a picker with some names offers the edition of a name.
// A picker has one entry for a series, so v1.8 stands for v1.8.1 as well.
func isOffered(name string, offered map[string]bool) bool {
	if offered[name] {
		return true
	}
	own := numbersOf(name)
	if kindOf(name) != versionName || len(own) < 2 {
		return false
	}
	for other := range offered {
		if numbers := numbersOf(other); len(numbers) == 2 && slices.Equal(numbers, own[:2]) && kindOf(other) == versionName {
			return true
		}
	}
	return false
}

var wordOfList = regexp.MustCompile(`[\w.+-]+`)

// NamesIn returns the words of a list of versions, whether that is JSON, a script or text.
func NamesIn(list []byte) []string { return wordOfList.FindAllString(string(list), -1) }

// IsPreview reports whether an edition's name, such as "nightly", says that it is not released yet.
func (e *Edition) IsPreview() bool { return slices.Contains(previewNames, strings.ToLower(e.Name())) }

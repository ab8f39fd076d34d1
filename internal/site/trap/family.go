package trap

import (
	"regexp"
	"strings"

	"github.com/linksonde/linksonde/internal/site/urlshape"
)

// A Kind is the way in which a family of URLs may be endless.
type Kind uint8

// The kinds.
const (
	none Kind = iota
	Numbers
	Calendar
	Facets
	PathFacets
	Sorts
	Sessions
	Returns
	PathSessions
	Nesting
	// Copies are facets that their canonical shows to be so.
	Copies
	// Records look like Sessions, but each id gives another page, as in a browser of commits.
	Records
)

// kindBits is how many bits of an [ID] hold the kind.
const kindBits = 4

// fewestFacets is how many parameters, values or segments make a URL one
// combination among many. Two are as often a listing and its page.
const fewestFacets = 3

const months = `(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)(?:uary|ruary|ch|il|e|y|ust|tember|ober|ember)?`

var (
	date    = regexp.MustCompile(`(?i)(^|[^0-9])(1[89]|2[01])[0-9]{2}([-/_.]W?[0-9]{1,2}|[01][0-9]([0-3][0-9])?)([^0-9]|$)|(^|[^a-z])(cal|calendar|kalender|agenda|date|year|month|week|day)[/=-]-?[0-9]`)
	sortKey = regexp.MustCompile(`(?i)^(.*[-_])?(sort|order)([-_]?(by|dir|order))?$`)
	// A month's name beside a year, in a whole segment.
	namedMonth = regexp.MustCompile(`(?i)/(?:(?:` + months + `)[-/_]?[0-9]{4}|[0-9]{4}[-/_]?(?:` + months + `))(?:/|$)`)
	// A path or a URL that has a query of its own.
	nestedURL = regexp.MustCompile(`^(?:/|%2F|https?(?::|%3A)).*(?:\?|%3F)`)
	listMark  = regexp.MustCompile(`[,|+~]|%2C|%7C`)
)

// A family is the unlisted URLs that one template may have made.
type family struct {
	kind Kind
	// name tells the family from others. For most kinds it is a pattern that matches its URLs.
	name string
}

// familyOf takes a path with its query. isListed reports whether the site lists a path.
func familyOf(target string, isListed func(path string) bool) family {
	path, query, hasQuery := strings.Cut(target, "?")
	if hasQuery {
		return familyOfQuery(path, query)
	}
	starred := urlshape.Glob(path)
	if prefix, rest, numbered := strings.Cut(starred, "*"); numbered && strings.Trim(rest, "*/-_.W") == "" && date.MatchString(path) {
		return family{Calendar, prefix} // its years, months and days are one
	}
	if starred != path {
		if at := namedMonth.FindStringIndex(path); at != nil && strings.Trim(path[at[1]:], "0123456789/") == "" {
			return family{Calendar, urlshape.Glob(path[:at[0]+1])}
		}
		if dir := beforeID(path); dir != "" {
			return family{PathSessions, urlshape.Glob(dir)}
		}
	}
	if root := listedRoot(path, isListed); root != "" {
		return family{PathFacets, root + "*/*/*"}
	}
	if starred != path {
		return family{Numbers, starred}
	}
	return family{}
}

func familyOfQuery(path, query string) family {
	params := strings.Split(query, "&")
	page := urlshape.Glob(path) + "?"
	for _, param := range params {
		switch key, value, _ := strings.Cut(param, "="); {
		case urlshape.IsID(value):
			return family{Sessions, key}
		case nestedURL.MatchString(value):
			return family{Returns, key}
		}
	}
	if date.MatchString(path + "?" + query) {
		return family{Calendar, page}
	}
	for _, param := range params {
		switch key, value, _ := strings.Cut(param, "="); {
		case sortKey.MatchString(key):
			return family{Sorts, page + "*" + key + "=*"}
		case len(listMark.FindAllStringIndex(value, fewestFacets)) >= fewestFacets-1:
			return family{Facets, page + "*" + key + "=*"}
		}
	}
	if len(params) >= fewestFacets {
		return family{Facets, page + "*&*&*"}
	}
	return family{Numbers, page + urlshape.QueryGlob(query)}
}

// beforeID returns what comes before the first id in a path, as in /shop/(S(id))/cart, or nothing.
func beforeID(path string) string {
	for word := range strings.FieldsFuncSeq(path, func(r rune) bool { return strings.ContainsRune("/()=;", r) }) {
		if urlshape.IsID(word) {
			before, _, _ := strings.Cut(path, word)
			return before
		}
	}
	return ""
}

// listedRoot returns the nearest listed directory above path, if that is not
// the site's root and lies as many segments up as facets would add.
func listedRoot(path string, isListed func(path string) bool) string {
	rest := strings.TrimSuffix(path, "/")
	if strings.Count(rest, "/") <= fewestFacets {
		return ""
	}
	for below := 1; ; below++ {
		rest = rest[:max(0, strings.LastIndexByte(rest, '/'))]
		switch {
		case rest == "":
			return ""
		case !isListed(rest) && !isListed(rest+"/"):
		case below < fewestFacets:
			return ""
		default:
			return rest + "/"
		}
	}
}

// repeatedTail returns the segments that a path holds three times in a row, with
// a slash at each end, or nothing. Short names need four, as /1/1/1/ may be a date.
func repeatedTail(path string) string {
	const longest, short = 4, len("/12")
	path, _, _ = strings.Cut(path, "?")
	if strings.Count(path, "/") < 3 {
		return ""
	}
	if strings.Contains(path, "////") {
		return "////"
	}
	path += "/"
	for start := range len(path) - 1 {
		for end, segments := start, 0; path[start] == '/' && segments < longest; segments++ {
			next := strings.IndexByte(path[end+1:], '/')
			if next <= 0 {
				break
			}
			end += next + 1
			block, rest, times := path[start:end], path[end:], 1
			for ; strings.HasPrefix(rest, block) && strings.HasPrefix(rest[len(block):], "/"); times++ {
				rest = rest[len(block):]
			}
			if times > 3 || times == 3 && len(block) > short {
				return block + "/"
			}
		}
	}
	return ""
}

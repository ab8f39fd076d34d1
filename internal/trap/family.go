package trap

import (
	"regexp"
	"strings"

	"github.com/linksonde/linksonde/internal/urlshape"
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
	Nesting
)

// fewestFacets is how many parameters, values or segments make a URL one
// combination among many. Two are as often a listing and its page.
const fewestFacets = 3

var (
	date     = regexp.MustCompile(`(?i)(^|[^0-9])(1[89]|2[01])[0-9]{2}([-/_.]W?[0-9]{1,2}|[01][0-9]([0-3][0-9])?)([^0-9]|$)|(^|[^a-z])(cal|calendar|kalender|agenda|date|year|month|week|day)[/=-]-?[0-9]`)
	sortKey  = regexp.MustCompile(`(?i)^(.*[-_])?(sort|order)([-_]?(by|dir|order))?$`)
	token    = regexp.MustCompile(`^[0-9A-Za-z]{16,}$`)
	listMark = regexp.MustCompile(`[,|+~]|%2C|%7C`)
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
		if key, value, _ := strings.Cut(param, "="); token.MatchString(value) && strings.ContainsAny(value, "0123456789") {
			return family{Sessions, key}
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
	for i, param := range params {
		if key, _, valued := strings.Cut(param, "="); valued {
			params[i] = key + "=*"
		}
	}
	return family{Numbers, page + urlshape.Glob(strings.Join(params, "&"))}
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

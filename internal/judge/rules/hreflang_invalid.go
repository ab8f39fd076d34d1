package rules

import (
	"fmt"
	"slices"
	"strings"

	"golang.org/x/text/language"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
)

var _ = register(&Rule{
	Name: "hreflang-invalid", Title: "Invalid hreflang", Severity: result.Warning,
	Meaning:      "Search engines ignore an hreflang of these pages: its code is unknown or names two URLs, its URL is not absolute, or it lies outside the head.",
	Remedy:       "In the head, give each language one absolute URL and a code such as en, en-GB, zh-Hant or x-default.",
	Says:         "{has|have} an hreflang that search engines ignore",
	DoInTemplate: "In their template, give each language one absolute URL and a code such as en or en-GB.",
	Source:       `Google, "Localized versions"`,
	Since:        sinceSitemapAlternates,
	Pages: byDetails(func(s *Site, _ sitegraph.Vertex, p *crawl.Page) Judgement {
		var evidence []Evidence
		urls := map[string]string{} // by code
		for _, a := range s.alternates(p) {
			code, wrong := strings.ToLower(strings.TrimSpace(a.Lang)), ""
			var since Revision
			switch earlier, again := urls[code]; {
			case a.InBody:
				wrong = "is outside the head"
			case !isHreflang(code):
				wrong = "is not a language, with perhaps a script and a region"
			case a.URL == "" || a.Relative:
				wrong = "has no absolute URL"
			case again && !s.isSame(earlier, a.URL):
				wrong = "already names another URL"
			case slices.Contains(reservedRegions, code[strings.LastIndexByte(code, '-')+1:]) && strings.Contains(code, "-"):
				wrong, since = "has a reserved code, and no country, as its region", SecondRevision
			default:
				urls[code] = a.URL
				continue
			}
			evidence = append(evidence, Evidence{Target: a.URL, Detail: fmt.Sprintf("hreflang %.40q %s", a.Lang, wrong), Position: a.Position, Since: since})
		}
		return faultyAt(evidence)
	}),
})

// reservedRegions have codes in ISO 3166-1, but are not among its countries.
var reservedRegions = []string{"ac", "cp", "dg", "ea", "eu", "ez", "fx", "ic", "su", "ta", "un"}

// isHreflang reports whether a code in lower case is x-default, or a language
// that a script and then a region may follow.
func isHreflang(code string) bool {
	if code == "x-default" {
		return true
	}
	parts := strings.Split(code, "-")
	// A language that has a code of two letters must go by that.
	if base, err := language.ParseBase(parts[0]); err != nil || len(base.String()) != len(parts[0]) || parts[0] == "und" {
		return false
	}
	if parts = parts[1:]; len(parts) > 0 {
		if _, err := language.ParseScript(parts[0]); err == nil {
			parts = parts[1:]
		}
	}
	if len(parts) != 1 {
		return len(parts) == 0
	}
	region, err := language.ParseRegion(parts[0])
	// UK is only reserved. Latin America is widely used, though it is no country.
	return err == nil && (len(parts[0]) == 2 && region.IsCountry() && parts[0] != "uk" || parts[0] == "419")
}

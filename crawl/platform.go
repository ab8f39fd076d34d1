package crawl

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/linksonde/linksonde/configs"
	"github.com/linksonde/linksonde/internal/weburl"
)

// adoptPlatforms puts in force those of the possible platforms that the start page shows.
func (s *Scope) adoptPlatforms(possible []configs.Platform, home Page) {
	for _, p := range possible {
		if p.HasSigns() && !s.shows(home, p) {
			continue
		}
		s.stored.Platforms = append(s.stored.Platforms, p)
		if p.HasSigns() && len(p.Machinery)+len(p.Broken)+len(p.DropParams) > 0 {
			s.guess("platform "+p.Name, "The site runs on %s, whose machinery is left out (--platform none turns this off).", cmp.Or(p.Title, p.Name))
		}
	}
}

func (s *Scope) shows(home Page, p configs.Platform) bool {
	if home.Details == nil {
		return false
	}
	var headers []string
	for name, value := range home.Details.Headers {
		headers = append(headers, name, name+": "+value)
	}
	paths, _ := weburl.CompileFilter(p.Paths) // New has checked them
	return anyMatches(p.Generators, home.Details.Generators) || anyMatches(p.Headers, headers) ||
		slices.ContainsFunc(home.Details.Assets, func(a Asset) bool {
			return paths.Match(a.URL) && weburl.Origin(s.withoutAlias(a.URL)) == weburl.Origin(s.Root)
		})
}

// anyMatches ignores letter case.
func anyMatches(globs, texts []string) bool {
	return slices.ContainsFunc(globs, func(text string) bool {
		glob := weburl.NewGlob(strings.ToLower(text))
		return slices.ContainsFunc(texts, func(text string) bool { return glob.Match(strings.ToLower(strings.TrimSpace(text))) })
	})
}

// Platform returns the title of the platform that was recognised, or nothing.
func (s *Scope) Platform() string {
	for _, p := range s.stored.Platforms {
		if p.HasSigns() {
			return cmp.Or(p.Title, p.Name)
		}
	}
	return ""
}

// A platformFilters holds one platform's patterns. Its exceptions reach no other's.
type platformFilters struct {
	machinery, broken, content weburl.Filter
}

func (s *Scope) compilePlatforms() {
	for _, p := range s.stored.Platforms {
		var f platformFilters
		f.machinery, _ = weburl.CompileFilter(p.Machinery)
		f.broken, _ = weburl.CompileFilter(p.Broken)
		f.content, _ = weburl.CompileFilter(p.Content)
		s.platforms = append(s.platforms, f)
		s.dropped = append(s.dropped, globsOf(p.DropParams)...)
	}
}

func (s *Scope) isMachinery(url string) bool {
	return slices.ContainsFunc(s.platforms, func(f platformFilters) bool { return f.machinery.Match(url) })
}

// guessesAboutMachinery names a platform that has no signs, once a URL shows that it matters.
func (s *Scope) guessesAboutMachinery(url string) (guesses []Guess) {
	s.once.Do(s.compile)
	for i, p := range s.stored.Platforms {
		if !p.HasSigns() && s.platforms[i].machinery.Match(url) {
			guesses = append(guesses, Guess{"platform " + p.Name, fmt.Sprintf("The machinery of %s, such as %.100s, is left out (--platform none turns this off).", cmp.Or(p.Title, p.Name), weburl.Path(url))})
		}
	}
	return guesses
}

func (s *Scope) isKnownBroken(url string) bool {
	return slices.ContainsFunc(s.platforms, func(f platformFilters) bool { return f.broken.Match(url) })
}

// isBesideRoot reports whether a platform claims a URL that is outside the start's
// directory. A wiki under /wiki/ has its red links and its pagers under /w/.
func (s *Scope) isBesideRoot(url string) bool {
	return weburl.Origin(url) == weburl.Origin(s.Root) &&
		slices.ContainsFunc(s.platforms, func(f platformFilters) bool { return f.content.Match(url) || f.broken.Match(url) })
}

// withoutRequest returns the answer for a URL that is not to be asked for.
func (s *Scope) withoutRequest(url string) (page Page, ok bool) {
	s.once.Do(s.compile)
	switch {
	case s.isKnownBroken(url):
		return Page{URL: url, Outcome: Broken, Problem: "the site itself marks it as a page that does not exist"}, true
	case s.isPublished(url):
		return Page{URL: url, Problem: "it leads to the published site, which is not asked"}, true
	case s.logsOut(url):
		return Page{URL: url, Problem: "it would log the crawl out"}, true
	}
	return Page{}, false
}

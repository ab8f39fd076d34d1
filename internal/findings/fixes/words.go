package fixes

import (
	"cmp"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/internal/judge/rules"
	"github.com/linksonde/linksonde/internal/prose"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
	"github.com/linksonde/linksonde/internal/site/urlshape"
)

// say fills in a sentence. "{is|are}" becomes "is" if count is 1. The names and values that
// follow replace "{target}" and the like. They go in last, as they may hold a site's own text.
func say(sentence string, count int, namesAndValues ...string) string {
	return strings.NewReplacer(namesAndValues...).Replace(rules.Inflect(sentence, count))
}

func capital(text string) string {
	initial, size := utf8.DecodeRuneInString(text)
	if size == 0 || strings.Contains(strings.Fields(text)[0], "/") || strings.Contains(strings.Fields(text)[0], ".") {
		return text // it starts with a URL or a file's name
	}
	return string(unicode.ToUpper(initial)) + text[size:]
}

// name is a URL as a sentence has it: without the site's own origin, and not too long to read.
func (f *folder) name(url string) string { return clip(f.Short(url)) }

func (f *folder) path(v vertex) string { return f.name(f.Graph.URL(v)) }

func clip(text string) string {
	const longest = 160
	if len(text) <= longest {
		return strings.Clone(text)
	}
	return strings.ToValidUTF8(text[:longest], "") + "…"
}

// under says where a section's pages are, as in " under /p/*". It is empty for the rest of a site.
func (f *folder) under(s *section) string {
	switch {
	case s == f.outside:
		return " outside " + cmp.Or(f.ListName, "the list")
	case s == nil || len(f.sections) == 1:
		return ""
	case s.Name != "" && urlshape.IsOnlyWildcards(s.Pattern):
		return ` of the kind "` + clip(s.Name) + `"`
	case s.Name != "" && !strings.Contains(s.Pattern, s.Name):
		return " under " + clip(s.Pattern) + prose.Bracketed(clip(s.Name))
	case s.Rest && strings.HasPrefix(s.Pattern, "/*") && !strings.Contains(s.Pattern[1:], "/") && s.Name == "":
		return ""
	}
	return " under " + clip(s.Pattern)
}

// some names a few pages, or else counts them. On a partial crawl there may be more than were read.
func (f *folder) some(pages []vertex) string {
	switch len(pages) {
	case 1:
		return f.path(pages[0])
	case 2:
		return f.path(pages[0]) + " and " + f.path(pages[1])
	}
	where := f.under(f.commonSection(pages))
	if !f.Complete && (f.Listed == 0 || f.Sampled < f.Listed) {
		return "some pages" + where
	}
	return prose.Counted(len(pages), "page") + where
}

// answer says in a few words what is wrong with a fault's URL.
func (f *folder) answer(fault rules.Fault) string {
	g := f.Graph
	if fault.Detail != "" || fault.Vertex == sitegraph.None {
		return clip(strings.ReplaceAll(fault.Detail, f.Origin()+"/", "/"))
	}
	end, loops := g.EndOfRedirects(fault.Vertex)
	soft, _ := g.Soft404(end)
	page := g.Page(end)
	switch {
	case loops:
		return "a redirect loop through " + f.path(g.Page(fault.Vertex).Location)
	case g.IsRed(end):
		return "a page that was never written"
	case soft:
		return "a soft 404"
	case page != nil && page.Outcome == crawl.Broken && end != fault.Vertex:
		return "it redirects to " + f.path(end) + ", which answers " + strconv.Itoa(int(page.Status))
	case page != nil && page.Outcome == crawl.Broken:
		return cmp.Or(clip(f.Details.Page(end).Problem), strconv.Itoa(int(page.Status)))
	case g.Page(fault.Vertex) != nil && g.Page(fault.Vertex).Moved:
		return "it redirects to " + f.endOf(fault.Vertex)
	}
	return ""
}

// endOf names the URL where the redirects from v end, which may be on another site.
func (f *folder) endOf(v vertex) string {
	end, _ := f.Graph.EndOfRedirects(v)
	if page := f.Graph.Page(end); page != nil && page.Moved && page.Location == sitegraph.None {
		return f.name(f.Details.Page(end).Location)
	}
	return f.path(end)
}

// braces keeps a site's text, which goes into a sentence early, from being read as a choice.
var braces = strings.NewReplacer("{", "(", "}", ")")

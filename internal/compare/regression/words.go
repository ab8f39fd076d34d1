package regression

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/dustin/go-humanize/english"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/judge/rules"
	"github.com/linksonde/linksonde/internal/prose"
	"github.com/linksonde/linksonde/internal/site/urlshape"
)

// A change keeps up to mostURLs URLs, and a sentence names up to mostNamed things.
const mostURLs, mostNamed = 20, 3

func change(kind string, urls []string, format string, args ...any) result.Change {
	c := result.Change{Kind: kind, Says: fmt.Sprintf(format, args...), URLs: []string{}}
	for _, url := range prose.First(urls, mostURLs) {
		c.URLs = append(c.URLs, strings.Clone(url))
	}
	return c
}

func capital(text string) string { return strings.ToUpper(text[:1]) + text[1:] }

func clip(text string) string {
	const longest = 120
	if len(text) <= longest {
		return text
	}
	return strings.ToValidUTF8(text[:longest], "") + "…"
}

// series names the first few of count things, as in "a, b, c and 5 more".
func series(names []string, count int) string {
	names = prose.First(names, mostNamed)
	if count > len(names) {
		return strings.Join(names, ", ") + " and " + prose.Number(count-len(names)) + " more"
	}
	return english.WordSeries(names, "and")
}

func (p *pair) name(url string) string { return clip(p.after.Short(url)) }

// names names the first few of count URLs.
func (p *pair) names(urls []string, count int) string {
	var names []string
	for _, url := range prose.First(urls, mostNamed) {
		names = append(names, p.name(url))
	}
	return series(names, count)
}

// listName is what the owner calls the list, at the start of a sentence.
func (p *pair) listName() string {
	name := cmp.Or(p.after.ListName, p.before.ListName, "the list of pages")
	if strings.HasPrefix(name, "the ") {
		return capital(name)
	}
	return name
}

func sectionName(s *urlshape.Section) string {
	if s.Name != "" && !strings.Contains(s.Pattern, s.Name) {
		return clip(s.Pattern) + " (" + clip(s.Name) + ")"
	}
	return clip(s.Pattern)
}

// nowSays says what count pages have come to do, as in "now have no title". witness is one of them.
func (p *pair) nowSays(rule *rules.Rule, witness vertex, count int) string {
	page, says := p.g.Page(witness), rule.Says
	switch {
	case rule == rules.Broken && page.Outcome == crawl.Broken:
		says = fmt.Sprintf("{answers|answer} with the error %d", page.Status)
	case rule == rules.Broken:
		says = "{leads|lead} to an error page"
	case rule == rules.Redirected:
		says = "{redirects|redirect} elsewhere"
	case rule == rules.HasBrokenAsset:
		says = "{loads|load} a broken image, script or style sheet"
	case says == "":
		return fmt.Sprintf("now %s the rule %q", rules.Inflect("{breaks|break}", count), rule.Title)
	}
	if rest, ok := strings.CutPrefix(says, "{is|are} "); ok {
		return rules.Inflect("{is|are} now "+rest, count)
	}
	return rules.Inflect("now "+says, count)
}

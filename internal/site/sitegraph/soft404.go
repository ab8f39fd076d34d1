package sitegraph

import (
	"regexp"
	"strings"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/internal/weburl"
)

// MissingName is the last segment of the soft-404 probe: a made-up URL, which shows how the site answers for a missing page.
const MissingName = "linksonde-no-such-page"

var missingName = regexp.MustCompile(`(?i)` + MissingName)

// saysMissing matches the title, or the URL, of an error page.
var saysMissing = regexp.MustCompile(`(?i)\b404\b|not.?found|n[o'’]t.(be.found|exist)|no.such.page|(^|/)error(\.[a-z]+|/)?$|nicht.gefunden|introuvable|non.trouv|no.encontrad|non.trovat|n.o.encontrad|niet.gevonden|nie.znaleziono|не найден|見つかりません|未找到|不存在`)

// missingPage holds what a graph knows of how the site answers the soft-404 probe.
type missingPage struct {
	known bool
	// respelled is where the site redirected it, if that is the same name.
	respelled string
	// look is that of the answer, or empty if the site admitted the error.
	look string
	// suspects are the consulted vertices that call themselves an error and are not answered as one, with their looks.
	suspects map[Vertex]string
}

// errorLook returns what the error pages of a site have in common, or nothing if p does not seem to be one.
func errorLook(p *crawl.Page) string {
	path := weburl.Path(p.URL)
	switch {
	case IsMoved(p) && saysMissing.MatchString(weburl.Path(p.Location)) && !saysMissing.MatchString(path):
		return "to " + weburl.Path(p.Location)
	case p.Outcome != crawl.HTML || IsMoved(p) || !mayMean404(p.Title) || saysMissing.MatchString(path):
		return ""
	}
	// Some error pages quote the URL.
	title := strings.ReplaceAll(p.Title, p.URL, "")
	if path != "/" {
		title = strings.ReplaceAll(title, path, "")
	}
	return "titled " + title
}

func mayMean404(title string) bool { return title != "" && saysMissing.MatchString(title) }

// SeeOutside shows the graph a page that is no part of it, which may be the soft-404 probe.
func (g *Graph) SeeOutside(p *crawl.Page) {
	if !IsMissingURL(p.URL) || p.Outcome == crawl.Unknown {
		return
	}
	// A redirect that adds a slash or a language, or changes a letter's case, is no answer yet.
	if IsMissingURL(p.Location) {
		if next := g.Spell(p.Location); g.missing.respelled == "" && next != p.URL && g.InScope(next) {
			g.missing.respelled = next
		} else {
			g.missing.known = true
		}
		return
	}
	stand := *p
	stand.URL, stand.Title = missingName.ReplaceAllString(p.URL, "x"), missingName.ReplaceAllString(p.Title, "x")
	g.missing.known, g.missing.look = true, errorLook(&stand)
}

// IsMissingURL reports whether url is the soft-404 probe, in any spelling.
func IsMissingURL(url string) bool { return url != "" && missingName.MatchString(weburl.Path(url)) }

// MissingURL returns the soft-404 probe, as it is to be asked for next. The graph must have a home.
func (g *Graph) MissingURL() string {
	if g.missing.respelled != "" {
		return g.missing.respelled
	}
	home := g.URL(g.home[0])
	return weburl.Origin(home) + weburl.Dir(home) + MissingName
}

// MissingRespelled reports whether the site has redirected that URL to another spelling of it.
func (g *Graph) MissingRespelled() bool { return g.missing.respelled != "" }

func (g *Builder) watchForSoft404(v Vertex, p *crawl.Page) {
	if g.missing.suspects == nil || g.IsHome(v) || g.missing.known && g.missing.look == "" {
		return
	}
	if look := errorLook(p); look != "" {
		g.missing.suspects[v] = look
	}
}

// AwaitsMissing reports whether some page cannot be judged until the soft-404 probe is asked for.
func (g *Graph) AwaitsMissing() bool { return !g.missing.known && len(g.missing.suspects) > 0 }

// Soft404 reports whether v gave the error page that the probe gets, or is
// a missing page of a wiki, and whether that is known yet.
func (g *Graph) Soft404(v Vertex) (soft, known bool) {
	if g.IsRed(v) {
		return true, true
	}
	look, suspect := g.missing.suspects[v]
	return suspect && look == g.missing.look, !suspect || g.missing.known
}

// CountsSoft404s reports whether the site's error page can be told from its other pages.
func (g *Graph) CountsSoft404s() bool { return g.missing.suspects != nil && g.missing.look != "" }

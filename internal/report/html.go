package report

import (
	"bufio"
	"bytes"
	"context"
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"fmt"
	"html"
	"html/template"
	"math"
	"net/url"
	"slices"
	"strings"

	"github.com/linksonde/linksonde/internal/findings"
	"github.com/linksonde/linksonde/internal/prose"
	"github.com/linksonde/linksonde/internal/report/audit"
)

var _ = register(&Format{Name: "html", Extensions: []string{".html", ".htm"}, Commands: Report, write: onSite(writeHTML)})

var (
	//go:embed page/*.html
	templates embed.FS
	//go:embed page/report.css
	styleSheet string
	//go:embed page/report.js
	script string
)

// maxPageBytes keeps a page small enough to send by mail, whatever the site.
const maxPageBytes = 9_000_000

// room says how much of a site a page has room for.
type room struct {
	// fixes and faults are totals. places is the number of pages named for one fault.
	fixes, faults, places int
	// rows is the length of the table of pages, and links that of each of a row's lists.
	rows, links int
}

func roomFor(s *audit.Site) room {
	r := room{fixes: 500, faults: 6000, places: 30, rows: 20_000, links: math.MaxInt}
	if s.Graph.Len() > r.rows {
		r.rows, r.links = 5000, 25
	} else if s.Links > 400_000 {
		r.links = 25
	}
	return r
}

// halved gives up links before rows, as a page that has no row cannot be found. It leaves one of everything.
func (r room) halved() room {
	const fewLinks = 12
	half := func(n int) int { return (n + 1) / 2 }
	if r.links > fewLinks {
		r.links = min(r.links, 50) / 2
		return r
	}
	return room{half(r.fixes), half(r.faults), half(r.places), half(r.rows), half(r.links)}
}

// A webPage is all that the templates show.
type webPage struct {
	*findings.Run
	Name, Headline          string
	Causes, Warnings, Gates []string

	Totals    []totalView
	Fixes     fixesView
	Structure structureView
	Sections  sectionsView
	Traffic   *trafficView
	Changes   *changesView
	Table     *pageTable

	Limits, LeftOut, Exports []string

	Policy string
	Style  template.CSS
	Script template.JS
}

func writeHTML(ctx context.Context, out *bufio.Writer, s *audit.Site) error {
	tags, equity := tagsOf(s.Result), equityOf(s)
	page := newWebPage(s, tags, equity)
	for space := roomFor(s); ; space = space.halved() {
		page.Fixes = newFixesView(s.Result, space)
		page.Table = newPageTable(ctx, s, chooseRows(s, page.named(), tags, space.rows), tags, equity, space)
		page.LeftOut = page.leftOut()
		if err := s.Err(); err != nil {
			return err
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		var text bytes.Buffer
		if err := page.render(&text); err != nil {
			return err
		}
		if text.Len() <= maxPageBytes || space == space.halved() {
			_, err := text.WriteTo(out)
			return err
		}
	}
}

// newWebPage works out all that does not depend on the room.
func newWebPage(s *audit.Site, tags []tag, equity []float64) *webPage {
	r := s.Result
	return &webPage{
		Run: r, Name: siteName(r), Headline: sentence(strings.TrimPrefix(headline(r), siteName(r)+prose.Bracketed(r.Graph.Platform())+": ")),
		Causes: causes(r), Warnings: warnings(r), Gates: slices.Concat(gateLines(r), verdictLines(r, r.Short)),
		Totals: totalViews(r), Structure: newStructureView(s, tags, equity), Sections: newSectionsView(s, tags),
		Traffic: newTrafficView(r, tags), Changes: newChangesView(r), Limits: limitations(s),
		Exports: []string{
			exportCommand(r, "--table fixes --output fixes.csv"), exportCommand(r, "--table findings --output findings.csv"),
			exportCommand(r, "--output pages.csv"), exportCommand(r, "--table links --output links.csv"), exportCommand(r, "--output report.json"),
		},
		// The browser then enforces what escaping already ensures: nothing else runs, and nothing is fetched.
		Policy: fmt.Sprintf("default-src 'none'; img-src data:; style-src %s; script-src %s", hashSource(styleSheet), hashSource(script)),
		Style:  template.CSS(styleSheet), Script: template.JS(script),
	}
}

// named returns the URLs that the page names above its table, list by list.
func (page *webPage) named() [][]string {
	rankings := []ranking{page.Structure.Equity, page.Structure.Menu, page.Structure.Gateways}
	if page.Traffic != nil {
		rankings = append(rankings, page.Traffic.Rankings...)
	}
	lists := page.Fixes.named
	for _, r := range rankings {
		var urls []string
		for _, bar := range r.Bars {
			urls = append(urls, bar.URL)
		}
		lists = append(lists, urls)
	}
	return lists
}

func (page *webPage) render(out *bytes.Buffer) error {
	parsed, err := template.New("report.html").Funcs(template.FuncMap{
		"number": prose.Number, "counted": prose.Counted, "plain": Plain, "text": readable, "words": withPathsMarked, "confidence": confidenceText,
		"isItem": func(line string) bool { return strings.HasPrefix(line, "  ") },
		"ref":    page.reference,
	}).ParseFS(templates, "page/*.html")
	if err != nil {
		return err
	}
	return parsed.Execute(out, page)
}

// A reference is a URL in the page. Its link is empty unless the table has a row for it.
type reference struct{ Path, Link string }

func (page *webPage) reference(address string) reference {
	ref := reference{Path: readable(page.Short(address))}
	address, _, _ = strings.Cut(address, "#")
	if row := page.Table.rowOf(page.Graph.Find(address)); row >= 0 {
		ref.Link = "#page=" + inAddress(page.Table.Paths[row])
	}
	return ref
}

// pagesLink is the address of the table of pages, with a filter by section and by tag. Either may be empty.
func pagesLink(section, tag string) string {
	link := "#at=pages"
	if section != "" {
		link += "&section=" + inAddress(Plain(section))
	}
	if tag != "" {
		link += "&show=" + inAddress(tag)
	}
	return link
}

// inAddress escapes a value, but for the characters that make a path easy to read.
func inAddress(value string) string {
	return strings.NewReplacer("%2F", "/", "%2A", "*").Replace(url.QueryEscape(value))
}

// readable is a site's text, cut to a length that a person would read.
func readable(text string) string { return Plain(clip(text)) }

// withPathsMarked escapes a sentence, and sets the URLs in it apart.
func withPathsMarked(text string) template.HTML {
	text = Plain(strings.TrimSpace(text))
	var marked strings.Builder
	done := 0
	for _, match := range address.FindAllStringSubmatchIndex(text, -1) {
		start, end := match[0], match[4]
		marked.WriteString(html.EscapeString(text[done:start]) + `<span class="url">` + html.EscapeString(text[start:end]) + "</span>")
		done = end
	}
	return template.HTML(marked.String() + html.EscapeString(text[done:]))
}

func hashSource(content string) string {
	sum := sha256.Sum256([]byte(content))
	return "'sha256-" + base64.StdEncoding.EncodeToString(sum[:]) + "'"
}

// leftOut says what the page had no room for.
func (page *webPage) leftOut() []string {
	var lines []string
	if shown, all := page.Fixes.Shown, len(page.Run.Fixes); shown < all {
		lines = append(lines, fmt.Sprintf("Of the %s fixes, %s are shown.", prose.Number(all), prose.Number(shown)))
	}
	if page.Fixes.FaultsCut {
		lines = append(lines, "A fix with many faults or places shows only the first of them.")
	}
	if rows := len(page.Table.Titles); rows < page.Table.Total {
		lines = append(lines, fmt.Sprintf("The table has %s of the %s URLs: those that this page names, those with faults, and others that were read.", prose.Number(rows), prose.Number(page.Table.Total)))
	}
	if page.Table.ListsCut {
		lines = append(lines, "A page with many links or faults shows only the first of them.")
	}
	return lines
}

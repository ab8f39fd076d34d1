package report

import (
	"bufio"
	"bytes"
	"context"
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"fmt"
	"html/template"
	"math"
	"slices"

	"github.com/linksonde/linksonde/internal/findings"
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

const findingsShown, groupsShown = 4, 3

// maxPageBytes keeps a page small enough to send by mail, whatever the site.
const maxPageBytes = 9_000_000

// room says how much of a site a page has room for.
type room struct {
	// Limits are those of one finding.
	audit.Limits
	// rows is the length of the table of pages, and links that of each of a row's lists.
	rows, links int
	folders     int
}

func roomFor(s *audit.Site, all int) room {
	const casesInAll = 6000
	r := room{Limits: audit.Limits{Cases: min(1000, casesInAll/max(all, 1)+1), Places: 30}, rows: 20_000, links: math.MaxInt, folders: 400}
	if s.Graph.Len() > r.rows || s.Links > 400_000 {
		r.rows, r.links = 5000, 25
	}
	return r
}

// halved never leaves less than one of anything.
func (r room) halved() room {
	return room{audit.Limits{Cases: half(r.Cases), Places: half(r.Places)}, half(r.rows), half(min(r.links, 50)), half(r.folders)}
}

func half(n int) int { return (n + 1) / 2 }

// A webPage is all that the templates show.
type webPage struct {
	Name, Start, Platform string
	Result                *findings.Run
	Causes, Warnings      []string
	Summary               string

	// Findings has the chief ones first.
	Findings []*findingView
	Chief    int
	Passed   string

	Answers   answersView
	Grid      gridView
	Progress  progressView
	Map       mapView
	Structure structureView
	Table     *pageTable

	Limits, LeftOut []string
	Exports         []string

	Policy string
	Style  template.CSS
	Script template.JS
}

func writeHTML(ctx context.Context, out *bufio.Writer, s *audit.Site) error {
	page, space, err := newWebPage(ctx, s)
	if err != nil {
		return err
	}
	for ; ; space = space.halved() {
		var text bytes.Buffer
		if err := page.render(&text, s, space); err != nil {
			return err
		}
		if text.Len() <= maxPageBytes || space == space.halved() {
			_, err := text.WriteTo(out)
			return err
		}
		for _, f := range page.Findings {
			f.halve()
		}
	}
}

// newWebPage works out all but what depends on the room, and the most room to try.
func newWebPage(ctx context.Context, s *audit.Site) (*webPage, room, error) {
	all, err := s.Findings(suspectsInPage)
	if err != nil {
		return nil, room{}, err
	}
	r, words := s.Result, wording{Run: s.Run, quote: readable}
	chief, others := chiefFindings(all, findingsShown)
	page := &webPage{
		Name: siteName(r), Platform: s.Graph.Platform(), Result: r, Causes: causes(s.Result), Warnings: warnings(s.Result), Limits: limitations(s),
		Summary: words.summary(chief), Chief: len(chief), Passed: passedText(s),
		Answers: newAnswersView(r), Grid: newGridView(s, all), Progress: newProgressView(r), Structure: newStructureView(s, s.Structure()),
		Exports: []string{
			exportCommand(r, "--table findings --output findings.csv"), exportCommand(r, "--output pages.csv"),
			exportCommand(r, "--table links --output links.csv"), exportCommand(r, "--output report.json"),
		},
		// The browser then enforces what escaping already ensures: nothing else runs, and nothing is fetched.
		Policy: fmt.Sprintf("default-src 'none'; img-src data:; style-src %s; script-src %s", hashSource(styleSheet), hashSource(script)),
		Style:  template.CSS(styleSheet), Script: template.JS(script),
	}
	if !s.Unpublished() {
		page.Start = r.Start
	}
	space := roomFor(s, len(chief)+len(others))
	for _, f := range slices.Concat(chief, others) {
		view, err := newFindingView(ctx, s, f, space.Limits)
		if err != nil {
			return nil, room{}, err
		}
		page.Findings = append(page.Findings, view)
	}
	return page, space, nil
}

func (page *webPage) render(out *bytes.Buffer, s *audit.Site, space room) (err error) {
	folders := s.Folders(space.folders)
	if page.Table, err = newPageTable(s, chooseRows(s, page, folders, space.rows), folders, space.links); err != nil {
		return err
	}
	page.Map, page.Structure.ShownLinks = newMapView(s, folders), first(page.Structure.NewLinks, space.Cases)
	page.LeftOut = leftOut(s, page)

	words := wording{Run: s.Run, quote: readable}
	parsed, err := template.New("report.html").Funcs(template.FuncMap{
		"number": number, "counted": counted, "plain": Plain,
		"text":  readable,
		"minus": func(a, b int) int { return a - b },
		"ref":   func(url string) reference { return reference{words.url(url), page.Table.rowOf(s.Graph.Find(url))} },
	}).ParseFS(templates, "page/*.html")
	if err != nil {
		return err
	}
	return parsed.Execute(out, page)
}

// A reference is a URL in the page, with its row in the table, or -1.
type reference struct {
	Path string
	Row  int
}

// readable is a site's text, cut to a length that a person would read.
func readable(text string) string { return Plain(clip(text)) }

func hashSource(content string) string {
	sum := sha256.Sum256([]byte(content))
	return "'sha256-" + base64.StdEncoding.EncodeToString(sum[:]) + "'"
}

// leftOut says what the page had no room for.
func leftOut(s *audit.Site, page *webPage) []string {
	var lines []string
	if rows := len(page.Table.Titles); rows < s.Graph.Len() {
		lines = append(lines, fmt.Sprintf("The table and the map name %s of the %s URLs: the start, pages to fix, and some from each folder.", number(rows), number(s.Graph.Len())))
	}
	if page.Table.LinksCut {
		lines = append(lines, "A page with many links shows only the first of them.")
	}
	for _, f := range page.Findings {
		if shown := f.Shown(); shown < f.Count {
			lines = append(lines, fmt.Sprintf("%s: %s of %s are shown.", Plain(f.Rule.Title), number(shown), number(f.Count)))
		}
	}
	if v := page.Structure; len(v.ShownLinks) < len(v.NewLinks) {
		lines = append(lines, fmt.Sprintf("Links to add: %s of %s are shown.", number(len(v.ShownLinks)), number(len(v.NewLinks))))
	}
	return lines
}

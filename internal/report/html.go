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

	"github.com/linksonde/linksonde/internal/report/audit"
	"github.com/linksonde/linksonde/internal/survey"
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
	audit.Limits
	// rows is the length of the table of pages, and links that of each of a row's lists.
	rows, links int
	sections    int
}

func roomFor(s *audit.Site) room {
	r := room{Limits: audit.Limits{Cases: 1000, Carriers: 15_000}, rows: 20_000, links: math.MaxInt, sections: 400}
	if s.Graph.Len() > r.rows || s.Links > 400_000 {
		r.rows, r.links = 5000, 25
	}
	return r
}

// halved never leaves less than one of anything.
func (r room) halved() room {
	half := func(n int) int { return (n + 1) / 2 }
	return room{audit.Limits{Cases: half(r.Cases), Carriers: half(r.Carriers)}, half(r.rows), half(min(r.links, 50)), half(r.sections)}
}

// A webPage is all that the templates show.
type webPage struct {
	Name, Start string
	Result      *survey.Result
	Warnings    []string

	Answers   answersView
	Findings  []findingView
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
	structure := s.Structure()
	var page bytes.Buffer
	for r := roomFor(s); ; r = r.halved() {
		page.Reset()
		if err := renderPage(ctx, &page, s, structure, r); err != nil {
			return err
		}
		if page.Len() <= maxPageBytes || r == r.halved() {
			_, err := page.WriteTo(out)
			return err
		}
	}
}

func renderPage(ctx context.Context, out *bytes.Buffer, s *audit.Site, structure audit.Structure, space room) error {
	findings, err := s.Findings(ctx, space.Limits)
	if err != nil {
		return err
	}
	r, sections := s.Result, s.Sections(space.sections)
	table, err := newPageTable(s, chooseRows(s, findings, structure, sections, space.rows), sections, space.links)
	if err != nil {
		return err
	}
	page := webPage{
		Name: siteName(r), Result: r, Warnings: warnings(s), Limits: limitations(s),
		Answers: newAnswersView(r), Progress: newProgressView(r), Map: newMapView(s, sections),
		Structure: newStructureView(s, structure, space.Cases), Table: table,
		Exports: []string{
			reportCommand(r, "--output pages.csv"), reportCommand(r, "--table links --output links.csv"), reportCommand(r, "--output report.json"),
		},
		// The browser then enforces what escaping already ensures: nothing else runs, and nothing is fetched.
		Policy: fmt.Sprintf("default-src 'none'; img-src data:; style-src %s; script-src %s", hashSource(styleSheet), hashSource(script)),
		Style:  template.CSS(styleSheet), Script: template.JS(script),
	}
	if !s.Unpublished() {
		page.Start = r.Start
	}
	for _, f := range findings {
		page.Findings = append(page.Findings, newFindingView(f, r))
	}
	page.LeftOut = leftOut(s, &page)

	short := shortener(r)
	parsed, err := template.New("report.html").Funcs(template.FuncMap{
		"number": number, "counted": counted, "answer": answerText, "plain": Plain,
		"text":  readable,
		"minus": func(a, b int) int { return a - b },
		"ref":   func(url string) reference { return reference{readable(short(url)), table.rowOf(s.Graph.Find(url))} },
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
		lines = append(lines, fmt.Sprintf("The table and the map name %s of the %s URLs: the start, pages to fix, and some from each section.", number(rows), number(s.Graph.Len())))
	}
	if page.Table.LinksCut {
		lines = append(lines, "A page with many links shows only the first of them.")
	}
	for _, f := range page.Findings {
		if len(f.Cases) < f.Count {
			lines = append(lines, fmt.Sprintf("%s: %s of %s are shown.", f.Title, number(len(f.Cases)), number(f.Count)))
		}
		if f.ByLink && slices.ContainsFunc(f.Cases, func(c audit.Case) bool { return len(c.Carriers) < c.Pages }) {
			lines = append(lines, f.Title+": not every page that carries one is named.")
		}
	}
	if v := page.Structure; len(v.ShownLinks) < len(v.NewLinks) {
		lines = append(lines, fmt.Sprintf("Links to add: %s of %s are shown.", number(len(v.ShownLinks)), number(len(v.NewLinks))))
	}
	return lines
}

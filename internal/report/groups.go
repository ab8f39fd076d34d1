package report

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/report/audit"
)

// A groupLine is a group in one line: what is at fault, and then how much and where.
type groupLine struct{ Name, Text string }

func (w wording) url(url string) string { return w.quote(w.Short(url)) }

func (w wording) group(f *audit.Finding, g audit.Group) groupLine {
	example := w.url(g.Examples[0]) + w.chain(g.Chain)
	byPattern := g.HasPattern()
	line := groupLine{Name: example}
	switch {
	case byPattern:
		line.Name = w.pattern(g)
	case g.Count == 2 && f.ByLink:
		line.Name += " and " + w.url(g.Examples[1])
	case g.Count > 2 && f.ByLink:
		line.Name += " and " + number(g.Count-1) + " more"
	}
	var parts []string
	switch {
	case f.ByLink:
		parts = w.targetParts(g, byPattern)
	case byPattern:
		parts = []string{sectionText(f, g), "such as " + example + bracketed(w.fault(g))}
	case g.Pages > 1 && f.Kind != audit.Suspects:
		parts = []string{w.fault(g), "and " + counted(g.Pages-1, "more page")}
	default:
		parts = []string{w.fault(g)}
	}
	line.Text = strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), ", ")
	return line
}

func (w wording) chain(hops []string) (text string) {
	const hopsShown = 3
	for _, hop := range first(hops, hopsShown) {
		text += " → " + w.url(hop)
	}
	if len(hops) > hopsShown {
		text += " → …"
	}
	return text
}

func bracketed(text string) string {
	if text == "" {
		return ""
	}
	return " (" + text + ")"
}

func (w wording) pattern(g audit.Group) string {
	return sectionName(w.quote(g.Pattern), g.Section != nil && g.Section.Rest)
}

// sectionName says so if longer patterns take some of the URLs that match.
func sectionName(pattern string, isRest bool) string {
	if isRest {
		return "rest of " + pattern
	}
	return pattern
}

// sectionText says how much of its section a group of pages is.
func sectionText(f *audit.Finding, g audit.Group) string {
	s := g.Section
	if s == nil {
		s = &result.Section{}
	}
	switch cell, ok := s.Cell(f.Rule.Name); {
	case f.Kind == audit.Suspects && ok && cell.Unjudged > 0:
		return fmt.Sprintf("%s of the %s sampled from its %s", number(cell.Unjudged), number(s.Sampled), counted(s.Listed, "page"))
	case f.Kind == audit.Suspects:
		return ""
	case !ok:
		return counted(g.Pages, "page")
	case cell.Certain.Exact() && g.Pages == s.Listed:
		return "all " + counted(s.Listed, "page")
	case cell.Certain.Exact():
		return number(g.Pages) + " of " + counted(s.Listed, "page")
	case 2*(cell.Likely.High-cell.Likely.Low) > s.Listed: // so wide an interval says nothing
		return "at least " + number(g.Pages) + " of " + counted(s.Listed, "page")
	default:
		return fmt.Sprintf("%s found, likely %s of %s", number(g.Pages), sharesText(cell.Likely, s.Listed), counted(s.Listed, "page"))
	}
}

// fault says what is wrong with the first page of a group, and at which line.
func (w wording) fault(g audit.Group) string {
	var place audit.Place
	if g.Source != nil {
		place = g.Source.Place
	}
	text := w.evidence(place)
	if text == "" && g.Answer != "" {
		text = w.quote(g.Answer)
	}
	if place.File != "" && place.Line > 0 {
		return strings.TrimSpace(text + " at " + w.at("", place))
	}
	return text
}

// evidence is what a place in a page says or refers to.
func (w wording) evidence(place audit.Place) string {
	switch {
	case place.Detail != "" && place.Target != "":
		return w.quote(place.Detail) + ": " + w.url(place.Target)
	case place.Detail != "":
		return w.quote(place.Detail)
	case place.Target != "":
		return w.url(place.Target)
	}
	return ""
}

// targetParts say how many faulty URLs a group has, and where pages refer to them.
func (w wording) targetParts(g audit.Group, byPattern bool) []string {
	what, example := "", ""
	if byPattern {
		what, example = counted(g.Count, "URL"), w.url(g.Examples[0])+bracketed(w.quote(g.Answer))
	} else if g.Count == 1 && g.Answer != "" {
		what = w.quote(g.Answer)
	}
	s := cmp.Or(g.Source, &audit.Source{})
	where := carriersText(s, g.Pages)
	switch {
	case s.Page == "":
		where = ""
	case s.Sheet != "" && g.Count > 1: // the others may be anywhere
		example = strings.TrimPrefix(example+" in "+w.at(s.Page, s.Place), " ")
	case s.Sheet != "":
		where = "in " + w.at(s.Page, s.Place)
	case g.Pages == 1:
		where = "on " + w.at(s.Page, s.Place)
	default:
		example = strings.TrimPrefix(example+" on "+w.at(s.Page, s.Place), " on ")
	}
	if example != "" {
		example = "such as " + example
	}
	return []string{what, where, example}
}

// carriersText says how many pages carry a fault, and in which part if that is known.
func carriersText(s *audit.Source, pages int) string {
	switch {
	case s == nil || s.Part == "":
		return "on " + counted(pages, "page")
	case s.Part == audit.Template:
		return "in a template of " + counted(pages, "page")
	}
	return "in the " + string(s.Part) + " of " + counted(pages, "page")
}

// at names a place as an editor takes it if it is in a file, and otherwise by its page.
func (w wording) at(page string, place audit.Place) string {
	if place.File == "" {
		return w.url(cmp.Or(place.Sheet, page))
	}
	name := filepath.Join(w.folder, filepath.FromSlash(place.File))
	if place.Line > 0 {
		name += fmt.Sprint(":", place.Line)
	}
	return w.quote(name)
}

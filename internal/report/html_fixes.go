package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/cespare/xxhash/v2"

	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/findings"
	"github.com/linksonde/linksonde/internal/judge/rules"
	"github.com/linksonde/linksonde/internal/prose"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
)

const (
	// chiefFixes is how many families show before the rest is unfolded, and openItems how many items of a list.
	chiefFixes, openItems = 6, 5
	// A fix names at most mostFaults faults of a rule, and at least fewestFaults if it has them.
	mostFaults, fewestFaults = 200, 3
)

// fixesView is what to fix. Each entry is the first fix of a family.
type fixesView struct {
	Chief, Others []*fixView
	// Nothing is said if there is no chief fix.
	Nothing string
	// Shown counts the fixes in the page, and InOthers all those of the families in Others.
	Shown, InOthers int
	FaultsCut       bool

	// named has the URLs that each fix names.
	named [][]string
}

type fixView struct {
	*findings.Fix
	ID, Extent string
	// Rank is zero for a fix that is shown under the first of its family.
	Rank  int
	Lists []faultList
	// Alike are the next of its family, and MoreAlike the number that have no room.
	Alike     []*fixView
	MoreAlike int
}

// A faultList is the faults of one rule that a fix clears.
type faultList struct {
	Rule         *rules.Rule
	Count, More  int
	Open, Folded []faultView
}

type faultView struct {
	URL, Detail  string
	Open, Folded []placeView
	// MorePages is the number that have the fault, and are not named.
	MorePages int
}

// A placeView leaves out what its fault has said.
type placeView struct {
	Page, Detail, Target, Anchor string
	// Where is a file with its line, or a line alone.
	Where string
}

// A fixLister shares out a page's room among the fixes, the most important first.
type fixLister struct {
	fixWords
	view *fixesView
	left room
	ids  map[string]int
}

func newFixesView(r *findings.Run, space room) fixesView {
	v := fixesView{Nothing: nothingToFix(r)}
	l := fixLister{newFixWords(r, clip), &v, space, map[string]int{}}
	families := prose.First(r.Families(), space.fixes)
	heads := make([]*fixView, len(families))
	for i, family := range families {
		heads[i] = l.fix(family)
		heads[i].Rank = i + 1
		if i < chiefFixes && !family[0].Minor {
			v.Chief = append(v.Chief, heads[i])
		} else {
			v.Others, v.InOthers = append(v.Others, heads[i]), v.InOthers+len(family)
		}
	}
	for i, family := range families {
		for _, fix := range prose.First(family[1:], (space.fixes-v.Shown+1)/2) {
			heads[i].Alike = append(heads[i].Alike, l.fix(findings.Family{fix}))
		}
		heads[i].MoreAlike = len(family) - 1 - len(heads[i].Alike)
	}
	return v
}

func (l *fixLister) fix(family findings.Family) *fixView {
	fix := family[0]
	// The id holds nothing that a later crawl would change, such as a rank or a count.
	id := fmt.Sprintf("fix-%s-%06x", fix.Rule, xxhash.Sum64String(l.Short(strings.Join(prose.First(fix.URLs, 1), "")))>>40)
	if l.ids[id]++; l.ids[id] > 1 {
		id += fmt.Sprint("-", l.ids[id])
	}
	v := &fixView{Fix: fix, ID: id, Extent: l.extent(family)}
	var named []string
	for _, c := range fix.Clears {
		most := min(mostFaults, max(fewestFaults, l.left.faults/8))
		list := faultList{Rule: c.Rule, Count: c.Len()}
		var views []faultView
		for _, fault := range prose.First(slices.Concat(l.OwnFaults(prose.First(c.Pages, most)), prose.First(c.Targets, most)), most) {
			view := l.fault(c.Rule, fault)
			views, named = append(views, view), append(named, view.URL)
			for _, place := range view.Open {
				named = append(named, place.Page)
			}
		}
		list.Open, list.Folded = folded(views)
		list.More = list.Count - len(views)
		l.view.FaultsCut = l.view.FaultsCut || list.More > 0
		if list.Count > 0 {
			v.Lists = append(v.Lists, list)
		}
	}
	l.view.named, l.view.Shown = append(l.view.named, named), l.view.Shown+1
	return v
}

// folded parts a list into the items that show at once, and the others. It never folds away just one.
func folded[T any](items []T) (open, rest []T) {
	if len(items) <= openItems+1 {
		return items, nil
	}
	return items[:openItems], items[openItems:]
}

func (l *fixLister) fault(rule *rules.Rule, fault rules.Fault) faultView {
	v := faultView{URL: fault.URL, Detail: faultDetail(l.Run, fault)}
	most := l.left.places
	if l.left.faults <= 0 {
		most = min(most, fewestFaults)
	}
	v.MorePages = max(0, len(fault.Pages)-most)
	fault.Pages = prose.First(fault.Pages, most)
	var places []placeView
	for _, place := range l.Place(rule, fault, nil).Places {
		if view := l.place(place, fault); view != (placeView{}) {
			places = append(places, view)
		}
	}
	const mostOnAPage = 20
	l.view.FaultsCut = l.view.FaultsCut || v.MorePages > 0 || len(places) > mostOnAPage*most
	v.Open, v.Folded = folded(prose.First(places, mostOnAPage*most))
	l.left.faults -= 1 + len(places)/4
	return v
}

// faultDetail is what a rule says of a URL, or else the status of one that does not answer as a page.
func faultDetail(r *findings.Run, fault rules.Fault) string {
	if fault.Detail != "" || fault.Vertex == sitegraph.None {
		return fault.Detail
	}
	if p := r.Graph.Page(fault.Vertex); p != nil && p.Status >= 300 {
		return fmt.Sprint(p.Status)
	}
	return ""
}

func (w fixWords) place(p result.Place, fault rules.Fault) placeView {
	unless := func(text, said string) string {
		if text == said {
			return ""
		}
		return text
	}
	v := placeView{Page: unless(p.Page, fault.URL), Detail: unless(p.Detail, fault.Detail), Target: unless(p.Target, fault.URL), Anchor: p.Anchor}
	line, _ := position(p)
	switch file := w.at.file(p); {
	case p.Source != "" && line > 0:
		v.Where = fmt.Sprint(file, ":", line)
	case p.Source != "":
		v.Where = file
	case line > 0:
		v.Where = fmt.Sprint("line ", line)
	}
	return v
}

package fixes_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/linksonde/linksonde/internal/findings"
	"github.com/linksonde/linksonde/internal/survey/surveytest"
)

// A model is a site that a test can edit, as its owner would.
type model struct {
	pages  map[string]*page
	moved  map[string]string
	listed map[string]bool
	footer []string
}

type page struct {
	links, images               []string
	untitled, headless, noindex bool
}

func drawSite(random *rand.Rand) *model {
	m := &model{pages: map[string]*page{"/": {}}, moved: map[string]string{}, listed: map[string]bool{"/": true}}
	chance := func(p float64) bool { return random.Float64() < p }
	for s := range 1 + random.IntN(3) {
		index := fmt.Sprintf("/s%d/", s)
		m.pages[index], m.listed[index] = &page{}, true
		if chance(0.8) {
			m.pages["/"].links = append(m.pages["/"].links, index)
		}
		headless, noindex := chance(0.3), chance(0.15)
		for i := range 3 + random.IntN(12) {
			path := fmt.Sprint(index, "p", i)
			p := &page{untitled: chance(0.08), headless: headless || chance(0.05), noindex: noindex || chance(0.05)}
			if m.listed[path] = chance(0.95); chance(0.9) {
				m.pages[index].links = append(m.pages[index].links, path)
			}
			for _, link := range []string{fmt.Sprint("/gone", random.IntN(5)), fmt.Sprint(index, "#id", random.IntN(3)), fmt.Sprint(index, "p", random.IntN(4))} {
				if chance(0.12) {
					p.links = append(p.links, link)
				}
			}
			if chance(0.1) {
				p.images = append(p.images, fmt.Sprintf("/img/%d-%dx90.png", random.IntN(2), 100*random.IntN(4)))
			}
			switch fate := random.Float64(); {
			case fate < 0.06: // it is gone
			case fate < 0.12:
				m.moved[path] = index
			default:
				m.pages[path] = p
			}
		}
	}
	if chance(0.4) {
		m.footer = []string{"/old-offer"}
	}
	return m
}

func (m *model) survey(t *testing.T) *findings.Run {
	site := surveytest.Pages{}
	for from, to := range m.moved {
		site[from] = "301 " + to
	}
	for path, p := range m.pages {
		html := `<html lang="en"><meta name="description" content="About ` + path + `">`
		for part, has := range map[string]bool{"<title>" + path + "</title>": !p.untitled, `<meta name="robots" content="noindex">`: p.noindex} {
			if has {
				html += part
			}
		}
		if html += "<p>" + path; !p.headless {
			html += "<h1>Heading</h1>"
		}
		for _, image := range p.images {
			html += `<img alt="" src="` + image + `">`
		}
		site[path] = html + surveytest.Links(p.links...) + "<footer>" + surveytest.Links(append([]string{"/"}, m.footer...)...) + "</footer>"
	}
	return site.Survey(t, slices.DeleteFunc(slices.Sorted(maps.Keys(m.listed)), func(path string) bool { return !m.listed[path] })...)
}

// editLinks changes each reference of the site. It drops those that become empty.
func (m *model) editLinks(edit func(url string) string) {
	apply := func(urls []string) []string {
		for i, url := range urls {
			urls[i] = edit(url)
		}
		return slices.DeleteFunc(urls, func(url string) bool { return url == "" })
	}
	m.footer = apply(m.footer)
	for _, p := range m.pages {
		p.links, p.images = apply(p.links), apply(p.images)
	}
}

// carryOut does what a fix says, going only by its published fields.
func (m *model) carryOut(t *testing.T, r *findings.Run, fix *findings.Fix) {
	var paths []string
	for _, url := range fix.URLs {
		paths = append(paths, r.Short(url))
	}
	says := func(text string) bool { return strings.Contains(strings.ToLower(fix.Do), text) }
	if says("remove the link") || says("correct") && says(" link") || says("reference") {
		m.editLinks(func(url string) string { return map[bool]string{false: url}[slices.Contains(paths, url)] })
	}
	if fix.Link != nil {
		from := m.pages[r.Short(fix.Link.From)]
		from.links = append(from.links, r.Short(fix.Link.To))
		return
	}
	for _, path := range paths {
		p := m.pages[path]
		switch fix.Rule {
		case "broken", "redirected":
			m.listed[path] = false
		case "broken-links":
			m.listed[path] = m.listed[path] && !says("also in")
		case "noindex":
			m.listed[path], p.noindex = m.listed[path] && says("remove the noindex"), p.noindex && !says("remove the noindex")
		case "title-missing":
			p.untitled, p.headless = false, p.headless && !slices.Contains(fix.Also, "h1-missing")
		case "h1-missing":
			p.headless = false
		case "unlisted":
			m.listed[path] = true
		case "links-to-redirect":
			p.links = slices.DeleteFunc(p.links, func(url string) bool { return m.moved[url] != "" })
		case "broken-assets", "broken-fragments":
		default:
			t.Fatalf("the test cannot carry out %+v", fix.Fix)
		}
	}
}

// faultsOf names the faults of some checks. Those of rules that only count another's are left out.
func faultsOf(r *findings.Run, checks []*findings.Check) (names []string) {
	for _, c := range checks {
		for _, f := range append(r.Faults(c), r.OwnFaults(c.Unlisted)...) {
			if c.Rule.Carries == nil {
				names = append(names, c.Rule.Name+" "+r.Short(f.URL))
			}
		}
	}
	slices.Sort(names)
	return names
}

func TestEachFaultHasOneFixAndThatFixClearsIt(t *testing.T) {
	kinds := map[string]bool{}
	for seed := range uint64(25) {
		draw := func() *model { return drawSite(rand.New(rand.NewPCG(seed, 0))) }
		r := draw().survey(t)
		var cleared []*findings.Check
		for _, fix := range r.Fixes {
			cleared = append(cleared, fix.Clears...)
		}
		if got, want := faultsOf(r, cleared), faultsOf(r, r.Checks); !slices.Equal(got, want) {
			t.Fatalf("seed %d: the fixes hold\n%q\nand the faults are\n%q", seed, got, want)
		}
		for _, family := range r.Families() {
			fix, mended := family[0], draw()
			kinds[fix.Rule] = true
			mended.carryOut(t, r, fix)
			after := mended.survey(t)
			// A page that was taken off the list still has its faults, but they count no more.
			for _, c := range after.Checks {
				c.Unlisted = slices.DeleteFunc(c.Unlisted, func(v findings.Vertex) bool { return draw().listed[after.Graph.Path(v)] })
			}
			left := faultsOf(after, after.Checks)
			for _, fault := range faultsOf(r, fix.Clears) {
				if slices.Contains(left, fault) {
					t.Errorf("seed %d: %q leaves %s", seed, fix.Do, fault)
				}
			}
		}
	}
	if len(kinds) < 10 {
		t.Errorf("only these kinds of fix were tried: %v", kinds)
	}
}

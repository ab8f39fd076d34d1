package gate_test

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/linksonde/linksonde/configs"
	"pgregory.net/rapid"
)

// A model is a site whose faults are known by construction.
type model []modelPage

type modelPage struct {
	name   string
	orphan bool
	// content and footer hold faults, a piece of markup each.
	content, footer []string
}

// faultKinds are few, so that pages often share one, as they would by a template.
var faultKinds = map[string]string{
	`<a href="/gone">a</a>`: "broken-links", `<a href="/lost/">b</a>`: "broken-links",
	`<img alt=c src="/gone.png">`: "broken-assets", `<a href="/#nowhere">d</a>`: "broken-fragments",
	`<a href="#lost">e</a>`: "broken-fragments", `<marquee></marquee>`: "no-marquee",
}

func drawModel(t *rapid.T, faults []string) model {
	some := rapid.SliceOfDistinct(rapid.SampledFrom(faults), rapid.ID)
	template, footer := some.Draw(t, "template"), some.Draw(t, "footer")
	m := model{{name: "index.html"}}
	for i := range rapid.IntRange(1, 12).Draw(t, "pages") {
		folder := rapid.SampledFrom([]string{"", "a/", "a/b/", "c/b/"}).Draw(t, "folder")
		p := modelPage{name: fmt.Sprint(folder, i, ".html"), orphan: rapid.IntRange(0, 4).Draw(t, "orphan") == 4, content: some.Draw(t, "content")}
		if rapid.IntRange(0, 4).Draw(t, "plain") < 4 {
			p.content, p.footer = append(p.content, template...), slices.Clone(footer)
		}
		m = append(m, p)
	}
	return m
}

// files writes each page's pieces in a drawn order, with drawn space between them.
func (m model) files(t *rapid.T) files {
	arrange := func(pieces []string) string {
		space := rapid.SampledFrom([]string{"", "\n", "\r\n\r\n\t", " <!-- \n --> "}).Draw(t, "space")
		return space + strings.Join(rapid.Permutation(pieces).Draw(t, "order"), space)
	}
	site := files{}
	for i, p := range m {
		content := slices.Clone(p.content)
		for _, other := range m[1:] {
			if i == 0 && !other.orphan {
				content = append(content, links("/"+other.name))
			}
		}
		site[p.name] = page(p.name, arrange(content)+"<footer>"+arrange(p.footer)+"</footer>")
	}
	return site
}

func TestOnlyAnAddedFaultFailsTheGate(t *testing.T) {
	t.Parallel()
	faults, dir := slices.Sorted(maps.Keys(faultKinds)), t.TempDir()
	rapid.Check(t, func(t *rapid.T) {
		p := project{t: t, dir: dir, settings: func(s *configs.Settings) { s.Rules = []configs.Rule{{Name: "no-marquee", Forbid: "marquee"}} }}
		old := drawModel(t, faults)
		p.record(p.build(old.files(t)))

		// Shift the lines, reorder the links, and perhaps fix some faults.
		m, fixing := slices.Clone(old), rapid.Bool().Draw(t, "fixing")
		fix := func(string) bool { return fixing && rapid.Bool().Draw(t, "fix") }
		for i, page := range m {
			m[i].content, m[i].footer = slices.DeleteFunc(slices.Clone(page.content), fix), slices.DeleteFunc(slices.Clone(page.footer), fix)
			m[i].orphan = page.orphan && !fix("")
		}
		if c := p.passes(m.files(t)); !fixing && len(c.Fixed) > 0 {
			t.Fatalf("%q are called fixed", c.Fixed)
		}

		// Add one to a page that did not have it.
		at, fault := rapid.IntRange(0, len(m)-1).Draw(t, "page"), rapid.SampledFrom(faults).Draw(t, "fault")
		switch had := slices.Concat(old[at].content, old[at].footer); {
		case !slices.Contains(had, fault):
			m[at].content = append(m[at].content, fault)
			p.fails(m.files(t), faultKinds[fault]+" /"+m[at].name)
		case at > 0 && !old[at].orphan:
			m[at].orphan = true
			p.fails(m.files(t), "unreachable /"+m[at].name)
		default:
			m = append(m, modelPage{name: "a/new.html", content: []string{links("/typo")}})
			p.fails(m.files(t), "broken-links /a/new.html")
		}
	})
}

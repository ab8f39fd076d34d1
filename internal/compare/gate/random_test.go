package gate_test

import (
	"cmp"
	"flag"
	"fmt"
	"io"
	"maps"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/linksonde/linksonde/configs"
	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/compare/diff"
	"github.com/linksonde/linksonde/internal/findings"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
	"github.com/linksonde/linksonde/internal/survey/surveytest"
	"github.com/linksonde/linksonde/testers"
)

var randomSites = flag.Int("random-sites", 40, "the number of sites that TestRandomSites draws")

// A randomSite is a small site with every kind of reference, sound and broken.
type randomSite struct {
	*rand.Rand
	// answers holds a body, or "-> URL" for a redirect. Any other path answers 404.
	answers map[string]string
	pages   []string
	listed  []string
}

func (s *randomSite) pick(words ...string) string { return words[s.IntN(len(words))] }

func (s *randomSite) numbered(format string) string { return fmt.Sprintf(format, s.IntN(3)) }

func (s *randomSite) linkTarget() string {
	return s.pick(s.pick(s.pages...), s.pick(s.pages...), s.pick(s.pages...), s.numbered("/old%d"), s.numbered("/gone%d"), "/private/a")
}

func (s *randomSite) image() string {
	return s.pick(s.numbered("/i%d.png"), s.numbered("/lost%d.png"), s.numbered("/moved%d.png"), "/private/a.png")
}

func (s *randomSite) sheet() string {
	return s.pick(s.numbered("/s%d.css"), s.numbered("/s%d.css"), "/moved.css", "/lost.css", "/private/a.css")
}

func (s *randomSite) references(most int) (markup string) {
	for range s.IntN(most + 1) {
		markup += s.pick(links(s.linkTarget()), links(s.linkTarget()), links(s.linkTarget()+s.pick("#here", s.numbered("#nowhere%d"))),
			fmt.Sprintf("<img alt=x src=%q>", s.image()), fmt.Sprintf("<link rel=stylesheet href=%q>", s.sheet()),
			fmt.Sprintf("<a rel=next href=%q>next</a>", s.linkTarget()))
	}
	return markup
}

func drawSite(seed uint64) *randomSite {
	s := &randomSite{Rand: rand.New(rand.NewPCG(seed, 1)), pages: []string{"/"}, answers: map[string]string{"/robots.txt": "User-agent: *\nDisallow: /private/"}}
	for i := range 1 + s.IntN(14) {
		s.pages = append(s.pages, fmt.Sprint(s.pick("/", "/a/"), "p", i))
	}
	for i := range s.IntN(2) * (2 + s.IntN(4)) {
		s.pages = append(s.pages, strings.TrimSuffix(fmt.Sprintf("/a/page/%d/", i+1), "page/1/"))
	}
	footer := s.references(2)
	for _, name := range s.pages {
		s.answers[name] = page(s.pick(name, name, name, "Twin"), "<p id=here>"+s.references(6)+"<footer>"+s.pick(footer, footer, "")+"</footer>")
		if s.IntN(5) == 0 {
			relation := fmt.Sprintf("<link %s href=%q><nav>", s.pick("rel=canonical", "rel=alternate hreflang=de"), s.linkTarget())
			s.answers[name] = strings.Replace(s.answers[name], "<nav>", relation, 1)
		}
		if s.IntN(3) > 0 {
			s.answers["/"] += links(name)
		}
	}
	for i := range 3 {
		s.answers[fmt.Sprint("/old", i)] = "-> " + s.linkTarget()
		s.answers[fmt.Sprintf("/moved%d.png", i)] = "-> " + s.image()
		s.answers[fmt.Sprintf("/i%d.png", i)] = "image"
		s.answers[fmt.Sprintf("/s%d.css", i)] = s.pick("", fmt.Sprintf("@import %q;", s.sheet())) + fmt.Sprintf("a{background:url(%s)}", s.image())
	}
	s.answers["/moved.css"] = "-> " + s.sheet()
	if s.IntN(5) > 0 {
		s.listed = slices.DeleteFunc(append(slices.Clone(s.pages), "/old0", "/old1", "/gone0", "/private/a"), func(p string) bool { return p != "/" && s.IntN(4) == 0 })
	}
	return s
}

func (s *randomSite) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	answer, ok := s.answers[r.URL.Path]
	to, moved := strings.CutPrefix(answer, "-> ")
	w.Header().Set("Content-Type", cmp.Or(map[string]string{".css": "text/css", ".png": "image/png", ".txt": "text/plain"}[path.Ext(r.URL.Path)], "text/html"))
	switch {
	case !ok:
		http.NotFound(w, r)
	case moved:
		http.Redirect(w, r, to, http.StatusMovedPermanently)
	default:
		_, _ = io.WriteString(w, answer)
	}
}

// survey crawls the site as it is now, with a random budget and seed.
func (s *randomSite) survey(t *testing.T, option surveytest.Option) *findings.Run {
	server := httptest.NewServer(&randomSite{answers: maps.Clone(s.answers)})
	defer server.Close()
	budget, seed := configs.Budget(1+s.IntN(40)), s.Uint64()
	if s.IntN(4) == 0 {
		budget = configs.All
	}
	return surveytest.Survey(t, server.URL, s.listed, option, func(c *configs.Settings) { c.Budget, c.Seed = budget, &seed })
}

func hasRead(r *findings.Run, path string) bool {
	v := r.Graph.Find(r.Origin() + path)
	return v != sitegraph.None && r.Graph.Known(v)
}

// newReference returns a broken reference that a page lacks. Unless unique is set, other pages may have it.
func (s *randomSite) newReference(body string, unique bool) string {
	for {
		number := "9"
		if !unique {
			number = fmt.Sprint(s.IntN(4))
		}
		target := s.pick("/gone", "/lost", "#nowhere") + number
		switch {
		case strings.Contains(body, target):
		case target[0] == '#':
			return links(s.pick(s.pages...) + target)
		case strings.HasPrefix(target, "/lost"):
			return fmt.Sprintf("<img alt=x src=%s.png>", target)
		default:
			return links(target)
		}
	}
}

// TestRandomSites draws a site, a budget for its baseline and one for its gate.
func TestRandomSites(t *testing.T) {
	for seed := range uint64(*randomSites) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			s, p := drawSite(seed), project{t: t, dir: t.TempDir()}
			first := s.survey(t, func(c *configs.Settings) { c.WriteBaseline = filepath.Join(p.dir, "baseline") })
			gated := func(c *configs.Settings) { c.Baseline, c.FailOn = p.path(), "new" }
			fail := func(what string, r *findings.Run) {
				t.Fatalf("%s: the gate is %s after %d and %d fetches\n%+v\n%s\n%q", what, r.Gates[0].State, first.Consulted, r.Consulted, r.Baseline, strings.Join(p.faults(""), "\n"), s.answers)
			}

			same := s.survey(t, gated)
			if same.Gates[0].State != result.Passed || len(same.Baseline.Fixed) > 0 {
				fail("unchanged", same)
			}
			d := diff.Compare(first, same)
			for _, rule := range d.Compared {
				if m := d.Of(rule); len(m.New)+len(m.Fixed) > 0 || m.Basis != testers.Statistical && (m.Change == diff.Up || m.Change == diff.Down) {
					fail(fmt.Sprintf("the diff of %s is %+v", rule.Name, m), same)
				}
			}

			victim := s.pick(s.pages...)
			before := s.answers[victim]
			added := s.newReference(before, false)
			s.answers[victim] += added
			if r := s.survey(t, gated); hasRead(first, victim) && hasRead(r, victim) && r.Gates[0].State == result.Passed {
				fail(added+" in "+victim, r)
			}
			if s.answers[victim] = before; s.listed == nil {
				return
			}
			s.listed = append(s.listed, "/fresh")
			switch s.IntN(4) {
			case 0: // it is missing
			case 1: // it is an orphan
				s.answers["/fresh"] = page("Fresh", "")
			default:
				s.answers["/"] += links("/fresh")
				s.answers["/fresh"] = page("Fresh", s.pick(s.newReference("", true), s.newReference("", true), "<img src=/i0.png>"))
			}
			if r := s.survey(t, gated); r.Gates[0].State == result.Passed {
				fail("a new page", r)
			}
		})
	}
}

package gate_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/linksonde/linksonde/configs"
	"github.com/linksonde/linksonde/crawl/result"
)

// The second release wrote the baselines in testdata/format1, of the site beside
// them: one in full, and one with --budget 12 --seed 1. That site has many faults
// which only later checks find. Never write the baselines again.
func TestABaselineOfFormat1PassesItsSiteAndFailsANewLink(t *testing.T) {
	for _, name := range []string{"complete", "partial"} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			p := project{t: t, dir: t.TempDir()}
			text, err := os.ReadFile("testdata/format1/" + name + ".baseline")
			must(t, err)
			must(t, os.WriteFile(p.path(), text, 0o644))
			site := filepath.Join(p.dir, "site")
			must(t, os.CopyFS(site, os.DirFS("testdata/format1/site")))

			if c := p.expect(site, result.Passed); c.Uncompared < 10 || c.Known == 0 {
				t.Errorf("%+v", c)
			}
			for budget := range configs.Budget(25) {
				p.settings = func(s *configs.Settings) { s.Budget, s.Seed = 1+budget, new(uint64(budget)) }
				p.expect(site, result.Passed)
			}

			p.settings = nil
			home, err := os.ReadFile(filepath.Join(site, "index.html"))
			must(t, err)
			must(t, os.WriteFile(filepath.Join(site, "index.html"), append(home, links("/typo")...), 0o644))
			p.expect(site, result.Failed, "broken-links /index.html")
		})
	}
}

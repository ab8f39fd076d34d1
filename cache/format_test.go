package cache

import (
	"bytes"
	"errors"
	"flag"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"

	bolt "go.etcd.io/bbolt"

	"github.com/linksonde/linksonde/crawl"
)

const (
	fixture2 = "testdata/format2.linksonde"
	fixture3 = "testdata/format3.linksonde"
)

var rewrite = flag.Bool("rewrite-fixture", false, "write "+fixture3+" anew; never do so for a released format")

func detailedPage(url string) crawl.Page {
	const site = "https://shop.test/"
	at := func(line, column int32) crawl.Position { return crawl.Position{Line: line, Column: column} }
	return crawl.Page{
		URL: url, Outcome: crawl.HTML, Status: 200, Vary: "v", Links: []crawl.Link{{URL: site + "a"}, {URL: site + "b"}},
		Details: &crawl.Details{
			LinkPositions: []crawl.Position{at(3, 20), at(3, 9)},
			Assets:        []crawl.Asset{{URL: site + "a.css", Kind: crawl.AssetStyleSheet, Region: crawl.RegionFooter, Position: at(2, 5)}},
			FragmentLinks: []crawl.FragmentLink{{URL: site + "a", Fragment: "é", Region: crawl.RegionNav, Position: at(3, 20)}},
			Targets:       []string{"one", "only"}, HasScript: true, HasH1: true, Lang: "fr", Description: "Du café",
			Digests:    crawl.Digests{Title: 1, Description: 2, Content: 1<<64 - 1},
			Canonicals: []crawl.Relation{{URL: site, Rel: "canonical", InBody: true, Position: at(9, 1)}},
			Alternates: []crawl.Relation{{URL: site + "en", Rel: "alternate", Lang: "en", Relative: true}},
			Related:    []crawl.Relation{{URL: site, Rel: "up"}},
			NoIndex:    []crawl.Mark{{Text: "robots"}}, ImagesWithoutAlt: []crawl.Mark{{Text: site + "a.png", Position: at(4, 1)}},
			UnnamedLinks: []crawl.Mark{{Text: site + "b", Position: at(3, 9)}}, InvalidJSONLD: []crawl.Mark{{Text: "cut short", Position: at(5, 2)}},
			Matches:     []crawl.Match{{Selector: ".price", Count: 2, Position: at(6, 3)}},
			Breadcrumbs: []string{site}, Published: "2024-05-31", Generators: []string{"Pen 1.0"},
			Headers: map[string]string{"server": "Stall", "x-cache": ""},
		},
	}
}

func (m *modelRun) add(p crawl.Page) {
	m.urls, m.pages[p.URL], m.known[p.URL] = append(m.urls, p.URL), p, p
}

// detailedRuns is what the fixture of format 2 holds: that of format 1, and a page with every detail.
func detailedRuns() []*modelRun {
	runs := fixtureRuns()
	for _, m := range runs {
		m.add(detailedPage(urlOf(9)))
	}
	return runs
}

// thirdRuns is what the fixture of format 3 holds: that of format 2, and a page with every newer detail.
func thirdRuns() []*modelRun {
	p := detailedPage(urlOf(10))
	d, at := p.Details, crawl.Position{Line: 7, Column: 2}
	d.Revision, d.ReplacesFragment, d.OnlyXMLLang, d.Base, d.ScriptRedirect = 2, true, true, p.URL+"/base/", p.URL+"/new"
	d.Assets[0].Since, d.UnnamedLinks[0].Since = 2, 2
	d.Repeats = []crawl.Occurrence{
		{Link: 0, Fragment: 0, Asset: -1, Region: crawl.RegionNav, Position: d.LinkPositions[0]},
		{Link: 0, Fragment: 0, Asset: -1, Position: at, Anchor: "été"},
		{Link: -1, Fragment: -1, Asset: 0, Position: at},
	}
	d.ShadowTargets, d.Options, d.RedLinks, d.UsedVariables = []string{"inner"}, []string{p.URL + "/fr/"}, []string{p.Links[1].URL}, []string{"--a"}
	d.SharingImages = []crawl.Asset{{URL: p.URL + ".png", Kind: crawl.AssetImage, Position: at}}
	d.LocalAddresses, d.BadAddresses = []crawl.Mark{{Text: "file:///a", Position: at, Since: 2}}, []crawl.Mark{{Text: "http://a b"}}
	d.Expired, d.Variables = []crawl.Mark{{Text: "2020-01-01"}}, []crawl.Variable{{Name: "--b", Ref: "b.png", Position: at}}
	runs := detailedRuns()
	runs[len(runs)-1].add(p)
	return runs
}

func TestTheFirstWriteMigratesFormat2(t *testing.T) {
	path, want := filepath.Join(t.TempDir(), "old"), thirdRuns()
	check(t, os.WriteFile(path, must(os.ReadFile(fixture2)), 0o600))
	c := must(Open(path))
	r := must(c.Run(2))
	check(t, errors.Join(r.Put(want[1].pages[urlOf(10)]), r.SetInfo(r.Info()), c.Close()))
	if got := formatOf(t, path); got != formatBucket {
		t.Errorf("the file has the buckets %q", got)
	}
	c = must(OpenReadOnly(path))
	check(t, errors.Join(compareWithRuns(c, want), c.Close()))
}

func TestEveryFormatOpens(t *testing.T) {
	if *rewrite {
		_ = os.Remove(fixture3)
		writeRuns(t, fixture3, thirdRuns())
	}
	for path, want := range map[string][]*modelRun{fixture: fixtureRuns(), fixture2: detailedRuns(), fixture3: thirdRuns()} {
		c := must(OpenReadOnly(path))
		check(t, errors.Join(compareWithRuns(c, want), c.Close()))
	}
}

func copyOfFormat1(t *testing.T) string {
	path := filepath.Join(t.TempDir(), "old")
	check(t, os.WriteFile(path, must(os.ReadFile(fixture)), 0o600))
	return path
}

func formatOf(t *testing.T, path string) (names string) {
	db := must(bolt.Open(path, 0o600, &bolt.Options{ReadOnly: true}))
	check(t, errors.Join(db.View(func(tx *bolt.Tx) error {
		return tx.ForEach(func(name []byte, _ *bolt.Bucket) error { names += string(name); return nil })
	}), db.Close()))
	return names
}

// continueFormat1 adds a page to the last run, and returns what the cache should then hold.
func continueFormat1(t *testing.T, path string) []*modelRun {
	want, page := fixtureRuns(), detailedPage(urlOf(9))
	want[1].add(page)
	c := must(Open(path))
	r := must(c.Run(2))
	check(t, errors.Join(r.Put(page), r.SetInfo(r.Info()), compareWithRuns(c, want), c.Close()))
	return want
}

func TestTheFirstWriteMigratesFormat1(t *testing.T) {
	path := copyOfFormat1(t)
	want := continueFormat1(t, path)
	if got := formatOf(t, path); got != formatBucket {
		t.Errorf("the file has the buckets %q", got)
	}
	c := must(OpenReadOnly(path))
	check(t, errors.Join(compareWithRuns(c, want), c.Close()))
}

func TestAFailedFirstWriteLeavesFormat1(t *testing.T) {
	path := copyOfFormat1(t)
	s := must(openStore(path, true))
	wantError(t, s.commit(func(t *transaction) { t.err = errors.New("no room") }), "no room")
	check(t, s.close())
	if !bytes.Equal(must(os.ReadFile(path)), must(os.ReadFile(fixture))) {
		t.Error("the file changed")
	}
}

// bbolt writes a commit's pages and then its meta page, so a crash between the
// two leaves the old meta pages over any part of the new ones.
func TestACrashInTheMigrationLeavesFormat1(t *testing.T) {
	path := copyOfFormat1(t)
	before := must(os.ReadFile(path))
	s := must(openStore(path, true))
	check(t, errors.Join(s.commit(func(t *transaction) { t.put(key(kindInfo, 2, 0), []byte("new")) }), s.close()))
	after, random := must(os.ReadFile(path)), rand.New(rand.NewPCG(1, 2))
	for range 20 {
		torn := append(slices.Clone(before), make([]byte, len(after)-len(before))...)
		for at := 2 * boltPageSize; at < len(after); at += boltPageSize {
			if random.IntN(4) > 0 {
				copy(torn[at:at+boltPageSize], after[at:])
			}
		}
		check(t, os.WriteFile(path, torn, 0o600))
		c := must(OpenReadOnly(path))
		check(t, errors.Join(compareWithFixture(c), c.Close()))
	}
}

func TestDamageToFormat2(t *testing.T) {
	sound, path := must(os.ReadFile(fixture2)), filepath.Join(t.TempDir(), "changed")
	refusals := 0
	// The buckets' names and roots lie at the starts of pages.
	for page := 2 * boltPageSize; page < len(bytes.TrimRight(sound, "\x00")); page += boltPageSize {
		for at := page; at < page+64; at += 3 {
			file := slices.Clone(sound)
			file[at] ^= 4
			check(t, os.WriteFile(path, file, 0o600))
			if c, err := OpenReadOnly(path); err != nil {
				refusals++
			} else {
				check(t, errors.Join(compareWithRuns(c, detailedRuns()), c.Close()))
			}
		}
	}
	if refusals == 0 {
		t.Error("no change was noticed")
	}
}

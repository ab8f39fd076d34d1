package crawl

import (
	"fmt"
	"io"
	"strings"

	"github.com/linksonde/linksonde/configs"
	"github.com/linksonde/linksonde/crawl/internal/sitemap"
	"github.com/linksonde/linksonde/internal/weburl"
)

const (
	// maxFileEntries is the most URLs that the protocol allows in one sitemap.
	maxFileEntries = 50_000
	// These bound what a Scope keeps.
	maxSitemapFaults = 10_000
	maxAlternates    = 200_000
)

// A SitemapFault is something wrong with a sitemap itself.
type SitemapFault struct {
	// URL is the sitemap's, or with Missing that of a page which it lists and the directory lacks.
	URL     string `json:"url"`
	Missing bool   `json:"missing,omitempty"`
	Problem string `json:"problem"`
}

// sitemapFacts are what a Scope keeps of the sitemaps.
type sitemapFacts struct {
	Faults []SitemapFault `json:"faults,omitempty"`
	// MoreFaults is set if there were too many to keep.
	MoreFaults bool `json:"moreFaults,omitempty"`
	// Sets are the distinct sets of hreflang links, as all translations of a page have the same. SetOf has each page's.
	Sets  [][]Relation   `json:"sets,omitempty"`
	SetOf map[string]int `json:"setOf,omitempty"`
}

// SitemapFaults returns what [Crawler.List] found wrong with the sitemaps, and whether that is all.
func (s *Scope) SitemapFaults() (faults []SitemapFault, all bool) {
	return s.stored.Sitemaps.Faults, !s.stored.Sitemaps.MoreFaults
}

// SitemapAlternates returns the hreflang links that a sitemap gives a vertex. They must not be changed.
func (s *Scope) SitemapAlternates(url string) []Relation {
	facts := &s.stored.Sitemaps
	if i, ok := facts.SetOf[s.Key(url)]; ok && i >= 0 && i < len(facts.Sets) {
		return facts.Sets[i]
	}
	return nil
}

// sitemapNotes gathers the facts while the sitemaps are read.
type sitemapNotes struct {
	sitemapFacts
	numbers    map[string]int // of the sets, by their text
	links      int
	overflowed bool
}

func (n *sitemapNotes) fault(f SitemapFault) {
	if len(n.Faults) < maxSitemapFaults {
		n.Faults = append(n.Faults, f)
	} else {
		n.MoreFaults = true
	}
}

func (n *sitemapNotes) addAlternates(page string, set []Relation) {
	if n.numbers == nil {
		n.numbers, n.SetOf = map[string]int{}, map[string]int{}
	}
	text := fmt.Sprint(set)
	number, known := n.numbers[text]
	if !known && n.links+len(set) > maxAlternates || len(n.SetOf) >= maxAlternates {
		n.overflowed = true
		return
	}
	if !known {
		number, n.links = len(n.Sets), n.links+len(set)
		n.numbers[text], n.Sets = number, append(n.Sets, set)
	}
	n.SetOf[page] = number
}

// facts respells the URLs, as the whole list may have shown that the site is a copy of another.
func (n *sitemapNotes) facts(s *Scope) sitemapFacts {
	facts := n.sitemapFacts
	if facts.SetOf != nil {
		facts.SetOf = map[string]int{}
	}
	for page, number := range n.SetOf {
		key := s.Key(s.Vertex(page))
		if other, taken := facts.SetOf[key]; !taken || number < other {
			facts.SetOf[key] = number
		}
	}
	return facts
}

// A sitemapCheck sees the entries of one file.
type sitemapCheck struct {
	*lister
	// file is empty for one that the user gave, which no search engine reads.
	file    string
	entries int
	// The first entry that has each kind of fault.
	relative, local, child string

	page       string // the last entry
	alternates []Relation
}

func (l *lister) newCheck(file string) *sitemapCheck { return &sitemapCheck{lister: l, file: file} }

// entry takes a page as it was written, and its vertex.
func (c *sitemapCheck) entry(written, url string) {
	c.entries, c.page = c.entries+1, url
	switch {
	case c.relative == "" && strings.HasPrefix(written, "/"):
		c.relative = written
	// A site that is served on this machine is rightly listed there.
	case c.local == "" && (c.folder != nil || !weburl.IsLoopback(c.start)) && strings.HasPrefix(written, "http") && weburl.IsLoopback(written):
		c.local = written
	}
}

// nested takes a sitemap that is listed as a page.
func (c *sitemapCheck) nested(written string) {
	if c.child == "" {
		c.child = written
	}
}

func (c *sitemapCheck) alternate(e sitemap.Entry) {
	if c.page == "" {
		return
	}
	url, _ := c.vertex(weburl.NewBase(c.page), e.Loc) // no URL is a fault of the link
	c.alternates = append(c.alternates, Relation{URL: url, Rel: "alternate", Lang: e.Lang, Relative: !strings.Contains(e.Loc, "://")})
}

func (c *sitemapCheck) endEntry() {
	if len(c.alternates) > 0 {
		c.notes.addAlternates(c.page, c.alternates)
	}
	c.page, c.alternates = "", nil
}

func (c *sitemapCheck) finish() {
	c.endEntry()
	var problems []string
	for _, kind := range []struct{ example, problem string }{
		{c.relative, "it lists paths, such as %.100s, in place of whole URLs"},
		{c.local, "it lists addresses on the machine that built it, such as %.100s"},
		{c.child, "it lists sitemaps, such as %.100s, but is no sitemap index"},
	} {
		if kind.example != "" {
			problems = append(problems, fmt.Sprintf(kind.problem, weburl.Redact(kind.example)))
		}
	}
	if c.entries > maxFileEntries {
		problems = append(problems, "it lists more than the 50,000 URLs that one file may")
	}
	if c.file != "" && len(problems) > 0 {
		c.notes.fault(SitemapFault{URL: c.file, Problem: strings.Join(problems, "; ")})
	}
}

// checkOwnSitemaps reads a directory's sitemaps for their faults and their hreflang links.
func (l *lister) checkOwnSitemaps() {
	seen := map[string]bool{}
	for _, name := range configs.BuiltinSpellings().Sitemaps {
		if l.checkOwnSitemap(l.folder.At()+name, seen) {
			return
		}
	}
}

// checkOwnSitemap reports whether the file is a sitemap. seen holds the files and the missing pages so far.
func (l *lister) checkOwnSitemap(file string, seen map[string]bool) bool {
	seen[file] = true
	check, base := l.newCheck(file), weburl.NewBase(l.folder.At())
	var children []string
	take := func(e sitemap.Entry) {
		if e.Lang != "" {
			check.alternate(e)
			return
		}
		check.endEntry()
		url, err := l.vertex(base, e.Loc)
		switch {
		case err != nil || !strings.Contains(e.Loc, "/"):
			return
		case e.Sitemap:
			children = append(children, url)
		case isSitemapName(e.Loc):
			check.nested(e.Loc)
			children = append(children, url)
		default:
			check.entry(e.Loc, url)
		}
		if !seen[url] && l.lacks(url) {
			seen[url] = true
			l.notes.fault(SitemapFault{URL: url, Missing: true, Problem: weburl.Path(file) + " lists it"})
		}
	}
	if !l.readOwnFile(file, func(r io.Reader) error { return sitemap.ReadAll(r, take) }) {
		return false
	}
	check.finish()
	for _, child := range children {
		if !seen[child] {
			l.checkOwnSitemap(child, seen)
		}
	}
	return true
}

// lacks reports whether a vertex is in the directory's scope, and nothing would answer it.
func (c *Crawler) lacks(url string) bool {
	return c.folder.Holds(url) && !c.folder.MayAnswer(url) && c.scope.Place(url) != Outside
}

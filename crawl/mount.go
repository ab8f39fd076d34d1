package crawl

import (
	"context"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/linksonde/linksonde/configs"
	"github.com/linksonde/linksonde/crawl/internal/sitemap"
	"github.com/linksonde/linksonde/internal/input/textfile"
	"github.com/linksonde/linksonde/internal/weburl"
)

// votingEntries is how many entries of a directory's sitemap are asked where it is published.
const votingEntries = 200

// A mounting is how a directory is shown as a site.
type mounting struct {
	At string `json:"at,omitempty"`
	// Guessed is set if the user gave no address, and so may write paths from the directory.
	Guessed bool `json:"guessed,omitempty"`
	// Redirects is set if the host's settings hold rules.
	Redirects bool `json:"redirects,omitempty"`
	// Linked maps each directory that is a symbolic link to the one beside it that it names.
	Linked map[string]string `json:"linked,omitempty"`
	// Standalone are the listed files that need no link, and Unmapped the others
	// that the directory's sitemap leaves out. Both are sorted.
	Standalone []string `json:"standalone,omitempty"`
	Unmapped   []string `json:"unmapped,omitempty"`
}

// Matches reports whether match holds for a vertex URL in any spelling that the
// user may have had in mind. In a directory whose address was guessed, /docs/a is also /a.
//
// Deprecated: It serves linksonde's own packages. It keeps working, but a program should not need it.
func (s *Scope) Matches(url string, match func(url string) bool) bool {
	if key := s.Key(url); match(url) || key != url && match(key) {
		return true
	}
	rest, mounted := strings.CutPrefix(url, s.stored.Mount.At)
	return s.stored.Mount.Guessed && mounted && match(defaultMount+rest)
}

// settleMount finds out where the directory is published, and how its host would serve it.
func (l *locator) settleMount(ctx context.Context) error {
	s := l.draft
	home, err := l.peekAtHome(ctx)
	if err != nil {
		return err
	}
	if l.options.BaseURL == "" {
		l.guessMount(home)
		s.stored.Mount.Guessed = s.Root != defaultMount
	}
	s.addAlias(alias{From: otherScheme(s.Root), To: s.Root})
	s.stored.Mount.At = s.Root
	if s.stored.Mount.Linked = l.folder.LinkedDirectories(); len(s.stored.Mount.Linked) > 0 {
		link := slices.Min(slices.Collect(maps.Keys(s.stored.Mount.Linked)))
		s.guess("linked", "Symbolic links to directories are read as those, such as %.100s as %.100s%s", link, s.stored.Mount.Linked[link], asSpelled)
	}
	l.folder.Mount(s.Root, s.withoutAlias, s.stored.Mount.Linked)
	h, err := l.useHost()
	if err != nil {
		return err
	}
	l.start = l.folder.Vertex(s.Root)
	s.noteHost(h)
	return nil
}

// peekAtHome returns the first page, which a rule may have moved. It counts no
// request, as the page is read again at its own address.
func (l *locator) peekAtHome(ctx context.Context) (home Page, err error) {
	for url, hops := l.start, 0; err == nil && hops <= maxRedirects; url, hops = home.Location, hops+1 {
		before := l.requests.Load()
		home, err = l.page(ctx, url, nil)
		l.requests.Store(before)
		if home.Outcome != Redirect {
			break
		}
	}
	return home, err
}

func (l *locator) guessMount(home Page) {
	type source struct{ name, base string }
	sources := slices.DeleteFunc([]source{
		{"its sitemap", l.baseFromSitemap()},
		{"its CNAME", l.baseFromCNAME()},
		{"the canonical of its index.html", l.baseFromCanonical(home.Canonical)},
	}, func(s source) bool { return s.base == "" })
	if address, sure := l.addressInLinks(home); sure {
		sources = append(sources, source{"the links of its index.html", address})
	}
	// An address without a host, as in a sitemap of bare paths, takes that of another source.
	for _, other := range sources {
		if first := &sources[0]; strings.HasPrefix(first.base, defaultMount) && weburl.Path(first.base) == weburl.Path(other.base) {
			*first = other
		}
	}
	s := l.draft
	if len(sources) == 0 {
		return
	}
	if s.Root = sources[0].base; s.Root != defaultMount {
		s.guess("base-url", "The directory is read as published at %s, going by %s (--base-url gives another address; --as-spelled turns this off).",
			strings.TrimPrefix(s.Root, weburl.Origin(defaultMount)), sources[0].name)
	}
	// What the others name is the same site, at an earlier or a second address.
	for _, other := range sources {
		if weburl.Origin(other.base) != weburl.Origin(s.Root) && !strings.HasPrefix(other.base, defaultMount) {
			s.addAlias(alias{From: other.base, To: s.Root})
			if weburl.Origin(otherScheme(other.base)) != weburl.Origin(s.Root) {
				s.addAlias(alias{From: otherScheme(other.base), To: s.Root})
			}
		}
	}
}

// readOwnSitemap passes on the entries of the first sitemap that the directory has under a usual name.
func (c *Crawler) readOwnSitemap(visit func(sitemap.Entry)) {
	for _, name := range configs.BuiltinSpellings().Sitemaps {
		if c.readOwnFile(c.folder.At()+name, func(r io.Reader) error { return sitemap.Read(r, visit) }) {
			return
		}
	}
}

func (c *Crawler) readOwnFile(url string, read func(io.Reader) error) bool {
	file, err := c.folder.Open(url)
	if err != nil {
		return false
	}
	defer func() { _ = file.Close() }() // only read
	return read(file) == nil
}

// baseFromSitemap returns the address under which most entries name a file of the directory.
func (l *locator) baseFromSitemap() string {
	votes, entries := map[string]int{}, 0
	base := weburl.NewBase(defaultMount)
	l.readOwnSitemap(func(e sitemap.Entry) {
		if entries >= votingEntries || !strings.Contains(e.Loc, "/") {
			return
		}
		if url, err := base.Resolve(e.Loc); err == nil {
			entries++
			for _, address := range l.addressesOf(url) {
				votes[address]++
			}
		}
	})
	if address := mostVoted(votes); 2*votes[address] > entries {
		return address
	}
	return ""
}

// addressesOf returns each address at which the directory would have a file for url.
func (c *Crawler) addressesOf(url string) (addresses []string) {
	address, rest := weburl.Origin(url)+"/", weburl.Path(url)[1:]
	for range maxMountDepth + 1 {
		if c.folder.Has(c.folder.At() + rest) {
			addresses = append(addresses, address)
		}
		dir, below, more := strings.Cut(rest, "/")
		if !more {
			break
		}
		address, rest = address+dir+"/", below
	}
	return addresses
}

// mostVoted prefers the shorter of two addresses with as many votes.
func mostVoted(votes map[string]int) (best string) {
	for _, address := range slices.Sorted(maps.Keys(votes)) {
		if votes[address] > votes[best] {
			best = address
		}
	}
	return best
}

func (l *locator) baseFromCNAME() (base string) {
	l.readOwnFile(l.folder.At()+"CNAME", func(r io.Reader) error {
		lines, err := textfile.NewReader(r)
		if err != nil {
			return err
		}
		for line, ok := lines.Next(); ok; line, ok = lines.Next() {
			if host := strings.TrimSuffix(textfile.Trim(line.Text), "."); host != "" && host[0] != '#' {
				if url, err := parseBase(host, ""); err == nil && weburl.Path(url) == "/" && strings.Contains(host, ".") {
					base = url
				}
				break
			}
		}
		return nil
	})
	return base
}

// baseFromCanonical allows for a start page that is canonical to a page below it, such as /en/.
func (l *locator) baseFromCanonical(canonical string) string {
	if canonical == "" {
		return ""
	}
	if last := canonical[strings.LastIndexByte(canonical, '/')+1:]; !strings.ContainsAny(last, ".?") && last != "" {
		canonical += "/"
	}
	if addresses := l.addressesOf(canonical); len(addresses) > 0 {
		return addresses[0]
	}
	return ""
}

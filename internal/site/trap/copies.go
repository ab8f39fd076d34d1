package trap

import "strings"

// Facets that combine freely make a family of each pair, so that no family ever
// runs long. Their canonical gives them away: every combination names a plainer page.

// combinedPage returns the path, with its question mark, of a URL whose query
// combines several values. For any other URL it returns nothing.
func combinedPage(path string) string {
	page, query, _ := strings.Cut(path, "?")
	if !strings.Contains(query, "&") && !listMark.MatchString(query) {
		return ""
	}
	return page + "?"
}

// watchCopies leaves the combinations of a page once enough in a row have only been copies that led to more.
func (f *Finder) watchCopies(p Page) {
	page := combinedPage(p.Path)
	if page == "" || f.leftCopies[page] {
		return
	}
	yielded, leadsOn := 0, false
	for _, path := range p.New {
		leadsOn = leadsOn || !strings.HasPrefix(path, page)
		if combinedPage(path) == page {
			yielded++
		}
	}
	if p.Canonical == "" || combinedPage(p.Canonical) == page || p.Found || leadsOn {
		delete(f.copies, page)
		return
	}
	s := f.copies[page]
	s.pages, s.yielded = s.pages+1, s.yielded+yielded
	f.copies[page] = s
	if s.pages >= patience[Copies] && 2*s.yielded >= s.pages {
		f.leftCopies[page], f.traps = true, append(f.traps, Trap{Kind: Copies, Name: page + "*"})
	}
}

package trap

import (
	"slices"
	"strings"
)

// Facets that combine freely make a family of each pair, so that no family ever
// runs long. Their canonical gives them away: every combination names a plainer page.

// copiesGrowth is how many new combinations a page must name on average. A pager names about one.
const copiesGrowth = 2

// combines reports whether a path adds several values to a start, which ends in a question mark or a slash.
func combines(path, start string) bool {
	rest, ok := strings.CutPrefix(path, start)
	if strings.HasSuffix(start, "/") {
		return ok && strings.Contains(strings.TrimSuffix(rest, "/"), "/")
	}
	return ok && (strings.Contains(rest, "&") || listMark.MatchString(rest))
}

// startOf returns what the facets of a page are added to, or nothing if it combines none.
func startOf(p Page) string {
	page, _, _ := strings.Cut(p.Path, "?")
	for _, start := range []string{page + "?", strings.TrimSuffix(p.Canonical, "/") + "/"} {
		if start != "/" && combines(p.Path, start) {
			return start
		}
	}
	return ""
}

func (f *Finder) isLeftCopy(path string) bool {
	return slices.ContainsFunc(f.leftCopies, func(start string) bool { return combines(path, start) })
}

// watchCopies leaves the combinations of a page once enough in a row have only been copies that led to more.
func (f *Finder) watchCopies(p Page) {
	start := startOf(p)
	if start == "" || f.isLeftCopy(p.Path) {
		return
	}
	yielded, leadsOn := 0, false
	for _, path := range p.New {
		leadsOn = leadsOn || !strings.HasPrefix(path, start)
		if combines(path, start) {
			yielded++
		}
	}
	if p.Canonical == "" || combines(p.Canonical, start) || p.Found || leadsOn {
		delete(f.copies, start)
		return
	}
	s := f.copies[start]
	s.pages, s.yielded = s.pages+1, s.yielded+yielded
	f.copies[start] = s
	if s.pages >= patience[Copies] && s.yielded >= copiesGrowth*s.pages {
		f.leftCopies, f.traps = append(f.leftCopies, start), append(f.traps, Trap{Kind: Copies, Name: start})
	}
}

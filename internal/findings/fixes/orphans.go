package fixes

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/findings"
	"github.com/linksonde/linksonde/internal/judge/rules"
	"github.com/linksonde/linksonde/internal/prose"
	"github.com/linksonde/linksonde/internal/site/analysis"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
	"github.com/linksonde/linksonde/internal/site/urlshape"
)

// maxPlacedLinks is how many links get the best place to start from. Finding one reads a page.
const maxPlacedLinks = 2000

// An island is the orphans that one new link would connect. The link is to the first.
type island []vertex

// orphans gives a fix to each link that is needed, with the orphans that it connects.
func (f *folder) orphans() {
	g, left := f.Graph, f.leftOf(rules.Unreachable)
	if len(left.Pages) == 0 {
		return
	}
	f.repositoryFiles()
	causes, owned, listers := g.OrphanCauses(), owners{}, map[string]vertex{}
	for i, pages := range f.withoutLeftovers(f.islands(takePages(left, every)), causes) {
		root := pages[0]
		from, why := f.home(), ""
		if i < maxPlacedLinks {
			from, why = f.belongsUnder(root, listers)
		}
		do := "Nothing links to {page}. Link to it from {from}."
		cause, explained := causes[root]
		switch {
		case explained:
			do = "No link leads to {page}: it is {cause}. Correct that link, or link to it from {from}."
		case len(pages) > 1 && g.IsHome(from):
			do = "Nothing leads to {page}, or to the {others} that it leads to. Link to it from the menu, or from {from}."
		case len(pages) > 1:
			do = "Nothing leads to {page}, or to the {others} that it leads to. Link to it from {from}."
		case why == "":
			do = "Nothing links to {page}. Link to it from {from} or a related page, or remove it."
		}
		source := f.path(from) + prose.Bracketed(why)
		if g.IsHome(from) && (source == "/" || source == "/index.html") {
			source = "the home page"
		}
		do = say(do, 1, "{page}", f.path(root), "{from}", source, "{others}", prose.Counted(len(pages)-1, "page"), "{cause}", f.answer(rules.Fault{Detail: cause.String()}))
		family := ""
		if len(pages) >= manyLinks {
			family = g.Path(root)
		}
		d := f.add(&findings.Check{Rule: rules.Unreachable, Pages: pages}, family, do)
		d.Link = &result.Link{From: g.URL(from), To: g.URL(root)}
		if why == itsCategory {
			owned.own(d, root)
		}
	}
	f.absorb(owned, rules.MissingFromListing)
}

var repositoryFile = regexp.MustCompile(`/(README|LICEN[CS]E|COPYING|CONTRIBUTING|CODE_OF_CONDUCT|SECURITY|(PULL_REQUEST|ISSUE)_TEMPLATE)(-text)?(\.html|/|/index\.html)?$`)

// repositoryFiles takes the orphans that a generator made from a repository's own files, such as its README.
func (f *folder) repositoryFiles() {
	g := f.Graph
	pages := takePages(f.leftOf(rules.Unreachable), func(v vertex) bool {
		leadsToOrphan := slices.ContainsFunc(g.Targets(v), func(to vertex) bool { return to != v && !g.Reached(to) })
		return g.Known(v) && !leadsToOrphan && repositoryFile.MatchString(g.Path(v))
	})
	if len(pages) > 0 {
		do := "Nothing links to {pages}, which {is|are} made from the repository's own files. Leave {it|them} out of the build, or link to {it|them}."
		f.add(&findings.Check{Rule: rules.Unreachable, Pages: pages}, "repository", say(do, len(pages), "{pages}", f.some(pages))).Minor = true
	}
}

// withoutLeftovers gives one fix to the small islands that a build's own sitemap leaves out, and returns the others.
func (f *folder) withoutLeftovers(islands []island, causes map[vertex]sitegraph.Cause) []island {
	var leftovers []vertex
	isMeant := func(v vertex) bool {
		_, nearlyLinked := causes[v]
		return f.ListName == "" || f.listOf(v) != "" || nearlyLinked
	}
	islands = slices.DeleteFunc(islands, func(pages island) bool {
		if len(pages) >= manyLinks || slices.ContainsFunc(pages, isMeant) {
			return false
		}
		leftovers = append(leftovers, pages...)
		return true
	})
	if len(leftovers) > 0 {
		do := "Nothing links to {pages}, and the sitemap leaves {it|them} out. Delete the {file|files} if an earlier build left {it|them}, or else link to {it|them}."
		d := f.add(&findings.Check{Rule: rules.Unreachable, Pages: leftovers}, "left over", say(do, len(leftovers), "{pages}", f.some(leftovers)))
		d.Severity = result.Warning
	}
	return islands
}

// home returns the start page as visitors land on it.
func (f *folder) home() vertex {
	end, _ := f.Graph.EndOfRedirects(f.Graph.Home()[0])
	return end
}

// unreached is the part of a graph that home does not lead to.
type unreached struct{ *sitegraph.Graph }

func (u unreached) Targets(v vertex) []vertex {
	if u.Reached(v) {
		return nil
	}
	return u.Graph.Targets(v)
}

// islands splits orphans by the link that would connect them, the largest island first.
// A link goes to an orphan that no other leads to, or to one of a group that all lead to one another.
func (f *folder) islands(orphans []vertex) (islands []island) {
	g := f.Graph
	components := analysis.StrongComponents(unreached{g})
	isOrphan := make([]bool, g.Len())
	for _, v := range orphans {
		isOrphan[v] = true
	}
	// No edge leads to a higher component. Within one, the page with the shortest path is likely its index.
	slices.SortFunc(orphans, func(a, b vertex) int {
		return cmp.Or(int(components.Of[b]-components.Of[a]), indexLength(g.Path(a))-indexLength(g.Path(b)), f.ByPath(a, b))
	})
	cover := func(roots []vertex) (islands []island) {
		seen := make([]bool, g.Len())
		for _, root := range roots {
			var pages island
			for queue := []vertex{root}; len(queue) > 0; queue = queue[1:] {
				if v := queue[0]; !seen[v] && !g.Reached(v) {
					seen[v], queue = true, append(queue, g.Targets(v)...)
					if isOrphan[v] {
						pages = append(pages, v)
					}
				}
			}
			if len(pages) > 0 {
				islands = append(islands, pages)
			}
		}
		slices.SortStableFunc(islands, func(a, b island) int { return cmp.Or(len(b)-len(a), f.ByPath(a[0], b[0])) })
		return islands
	}
	// Islands may lead to the same pages. Those go to the link that comes first.
	var roots []vertex
	for _, pages := range cover(orphans) {
		// A stray page may lead into a whole section. The link should go to the section's index.
		index := slices.MinFunc(pages, func(a, b vertex) int { return indexLength(g.Path(a)) - indexLength(g.Path(b)) })
		if len(pages) >= manyLinks && index != pages[0] && 2*len(cover([]vertex{index})[0]) > len(pages) {
			roots = append(roots, index)
		}
		roots = append(roots, pages[0])
	}
	return cover(roots)
}

func indexLength(path string) int { return len(strings.TrimSuffix(path, "index.html")) }

const itsCategory = "its category"

// belongsUnder returns the page that should link to an orphan, and why: the one that its
// breadcrumb names, the index of its directory, or the page that lists its neighbours.
// listers remembers the last of those, by directory.
func (f *folder) belongsUnder(v vertex, listers map[string]vertex) (from vertex, why string) {
	g, page := f.Graph, f.Details.Page(v)
	usable := func(url string) bool {
		if from = g.Find(url); from != sitegraph.None {
			from, _ = g.EndOfRedirects(from)
		}
		return from != sitegraph.None && g.Reached(from) && g.Known(from) && g.Page(from).Live()
	}
	if url := rules.CategoryOf(page); url != "" && usable(url) && !g.IsHome(from) {
		return from, itsCategory
	}
	if page.Details != nil {
		parents := slices.Clone(page.Details.Breadcrumbs)
		for _, related := range page.Details.Related {
			if related.Rel == "up" {
				parents = append(parents, related.URL)
			}
		}
		for _, url := range slices.Backward(parents) {
			if url != "" && usable(url) && !g.IsHome(from) {
				return from, "its parent"
			}
		}
	}
	dir := parentOf(g.URL(v))
	for ; len(dir) > len(f.Root); dir = parentOf(dir) {
		if usable(dir) || usable(dir+"index.html") || usable(strings.TrimSuffix(dir, "/")) || usable(strings.TrimSuffix(dir, "/")+".html") {
			return from, "the page above it"
		}
		if lister := f.listerOf(dir, listers); lister != sitegraph.None {
			return lister, "which lists its neighbours"
		}
	}
	return f.home(), ""
}

// parentOf returns the directory that holds a page, or that holds the directory of an index.
func parentOf(url string) string {
	dir, name, _ := urlshape.Split(url)
	if name == "" || name == "index.html" {
		dir, _, _ = urlshape.Split(strings.TrimSuffix(dir, "/"))
	}
	return dir
}

// listerOf returns the reachable page that links to the most pages of a directory, or None if none links to several.
func (f *folder) listerOf(dir string, known map[string]vertex) vertex {
	const several, mostSearches = 3, 50
	if lister, ok := known[dir]; ok {
		return lister
	}
	g, best, most := f.Graph, sitegraph.None, several-1
	if len(known) >= mostSearches {
		return best
	}
	inside, prefix := make([]bool, g.Len()), f.Short(dir)
	for v := range vertex(g.Listed()) {
		inside[v] = strings.HasPrefix(g.Path(v), prefix)
	}
	for _, v := range g.Depths().Order {
		links := 0
		for _, to := range g.Targets(v) {
			if inside[to] {
				links++
			}
		}
		if links > most {
			best, most = v, links
		}
	}
	known[dir] = best
	return best
}

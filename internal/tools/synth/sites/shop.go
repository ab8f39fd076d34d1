package sites

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/oracle"
)

// ShopPlan says what to plant in a shop.
type ShopPlan struct {
	// Pages is the number of listed URLs. It must be at least 100.
	Pages int
	// The shares of the listed URLs that have each fault. No URL has two.
	Orphans, DeadEnds, Broken, Redirected float64
	// Related is the number of other products that a product links to.
	Related int
	// PerPage is the number of products on a list page. Zero means 48.
	PerPage int
	// CategoryPages is the length of a category's pagination. Zero means 20.
	CategoryPages int
	// Facets adds filters to the list pages, which combine without end.
	Facets bool
	// Window is how many pages to each side a pager links to, besides its last.
	// Zero means only the next.
	Window int
	// Sorted lists a category's products in the sitemap's order. Otherwise their order is random.
	Sorted bool
	// NoBreadcrumbs leaves out a product's link to its category.
	NoBreadcrumbs bool
	// BrokenPage, unless zero, is the page of every category that answers 404.
	// The truth is then found by reading the whole shop, so keep that small.
	BrokenPage int
	Seed       uint64
}

const (
	perDepartment = 32
	menuLength    = 6
)

// A shop has a home page, departments, categories with unlisted pagination, and
// products. Products are numbered by fault: orphans first, then dead ends,
// broken and redirected ones, and then the sound ones. Names and shelves are
// shuffled, so that neither a URL nor its place in the sitemap shows a fault.
type shop struct {
	ShopPlan
	departments, categories, products int
	// The first product after the orphans, the dead ends, the broken and the redirected.
	orphansEnd, deadEndsEnd, brokenEnd, faultsEnd int
	codes, shelf                                  oracle.Shuffle
	// sorted holds the codes of a category's products, by category, if Sorted.
	sorted sync.Map
}

// Shop returns a shop whose pages are computed on request, whatever its size.
func Shop(plan ShopPlan) *Site {
	s := &shop{ShopPlan: plan}
	s.PerPage, s.CategoryPages = cmp.Or(s.PerPage, 48), cmp.Or(s.CategoryPages, 20)
	share := func(of float64) int { return int(of*float64(plan.Pages) + 0.5) }
	truth := Truth{share(plan.Orphans), share(plan.DeadEnds), share(plan.Broken), share(plan.Redirected)}
	s.orphansEnd = truth.Unreachable
	s.deadEndsEnd = s.orphansEnd + truth.Trapped
	s.brokenEnd = s.deadEndsEnd + truth.Broken
	s.faultsEnd = s.brokenEnd + truth.Redirected
	s.categories = ceilDiv(plan.Pages-s.orphansEnd, s.perCategory())
	s.departments = ceilDiv(s.categories, perDepartment)
	s.products = plan.Pages - 1 - s.departments - s.categories
	s.codes = oracle.NewShuffle(s.products, plan.Seed)
	s.shelf = oracle.NewShuffle(s.products-s.orphansEnd, plan.Seed+1)
	site := &Site{Name: "shop", Start: "/", Truth: truth, Listed: plan.Pages, ListedPath: s.listedPath, Page: s.page}
	if plan.BrokenPage > 0 {
		site.Truth = site.Count(func(path string) bool { return !strings.Contains(path, "filter=") })
	}
	return site
}

func ceilDiv(a, b int) int { return (a + b - 1) / b }

func (s *shop) perCategory() int { return s.PerPage * s.CategoryPages }

func (s *shop) listedPath(i int) string {
	switch {
	case i == 0:
		return "/"
	case i <= s.departments:
		return "/d/" + slug(i-1)
	case i <= s.departments+s.categories:
		return "/c/" + slug(i-1-s.departments)
	}
	return "/p/" + slug(i-1-s.departments-s.categories)
}

func (s *shop) page(url string) crawl.Page {
	path, query, _ := strings.Cut(url, "?")
	if url == "/" {
		return s.home()
	}
	if len(path) > len("/p/") {
		switch code := codeOf(path[3:]); {
		case code < 0:
		case path[:3] == "/d/" && code < s.departments && query == "":
			return s.department(url, code)
		case path[:3] == "/c/" && code < s.categories:
			return s.category(url, code, query)
		case path[:3] == "/p/" && code < s.products && query == "":
			return s.product(url, s.codes.Rank(oracle.Vertex(code)))
		}
	}
	return notFound(url)
}

func (s *shop) withMenu(path, title string) *draft {
	d := newDraft(path, title)
	d.Links = make([]crawl.Link, 0, 2+menuLength+s.Related)
	d.nav("/", "Home")
	for i := range min(menuLength, s.departments) {
		d.nav("/d/"+slug(i), name(i))
	}
	return d
}

func (s *shop) home() crawl.Page {
	d := s.withMenu("/", "Home")
	for i := range s.departments {
		d.link("/d/"+slug(i), name(i))
	}
	return d.Page
}

func (s *shop) department(path string, code int) crawl.Page {
	d := s.withMenu(path, titleOf("department", code))
	for i := code * perDepartment; i < min((code+1)*perDepartment, s.categories); i++ {
		d.link("/c/"+slug(i), name(i))
	}
	return d.Page
}

func (s *shop) productPath(i int) string { return "/p/" + slug(int(s.codes.At(i))) }

func (s *shop) linkProduct(d *draft, i int) { linkCode(d, int(s.codes.At(i))) }

func linkCode(d *draft, code int) { d.link("/p/"+slug(code), name(code)) }

// shelfOf returns the number of products in a category, and the code at each place.
func (s *shop) shelfOf(category int) (stock int, codeAt func(place int) int) {
	first := category * s.perCategory()
	stock = max(0, min(s.perCategory(), s.products-s.orphansEnd-first))
	shuffled := func(place int) int { return int(s.codes.At(s.orphansEnd + int(s.shelf.At(first+place)))) }
	if !s.Sorted {
		return stock, shuffled
	}
	kept, ok := s.sorted.Load(category)
	if !ok {
		codes := make([]int32, stock)
		for place := range codes {
			codes[place] = int32(shuffled(place))
		}
		slices.Sort(codes)
		kept, _ = s.sorted.LoadOrStore(category, codes)
	}
	codes, _ := kept.([]int32)
	return stock, func(place int) int { return int(codes[place]) }
}

func (s *shop) category(url string, code int, query string) crawl.Page {
	base := "/c/" + slug(code)
	stock, codeAt := s.shelfOf(code)
	d := s.withMenu(url, titleOf("category", code))

	if filter, ok := numberAfter(query, "filter="); ok && s.Facets {
		random := rand.New(rand.NewPCG(uint64(code), uint64(filter)))
		for range min(s.PerPage/2, stock) {
			linkCode(d, codeAt(random.IntN(stock)))
		}
		s.addFacets(d, base, filter)
		return d.Page
	}
	number, paged := numberAfter(query, "page=")
	if !paged && query == "" {
		number = 1
	} else if number < 2 || (number-1)*s.PerPage >= stock || number == s.BrokenPage {
		return notFound(url)
	}
	for place := (number - 1) * s.PerPage; place < min(number*s.PerPage, stock); place++ {
		linkCode(d, codeAt(place))
	}
	d.link(base, name(code))
	s.addPager(d, base, number, ceilDiv(stock, s.PerPage))
	s.addFacets(d, base, 0)
	return d.Page
}

func (s *shop) addPager(d *draft, base string, number, last int) {
	pathOf := func(page int) string { return fmt.Sprintf("%s?page=%d", base, page) }
	if s.Window > 0 {
		for page := max(2, number-s.Window); page <= min(last-1, number+s.Window); page++ {
			d.link(pathOf(page), strconv.Itoa(page))
		}
		if last > 1 {
			d.link(pathOf(last), strconv.Itoa(last))
		}
	}
	if number < last {
		d.next(pathOf(number+1), "Next")
	}
}

func (s *shop) addFacets(d *draft, base string, filter int) {
	if s.Facets {
		for i, label := range [...]string{"In stock", "On sale", "Top rated"} {
			d.link(fmt.Sprintf("%s?filter=%d", base, (3*filter+i+1)%1e15), label)
		}
	}
}

func numberAfter(query, key string) (int, bool) {
	digits, ok := strings.CutPrefix(query, key)
	number, err := strconv.Atoi(digits)
	return number, ok && err == nil && number >= 0
}

func (s *shop) product(path string, i int) crawl.Page {
	title := titleOf("item", int(s.codes.At(i)))
	random := rand.New(rand.NewPCG(s.Seed, uint64(i)))
	switch {
	case i < s.orphansEnd:
	case i < s.deadEndsEnd:
		// Dead ends come in rings of three that link only to one another.
		d := newDraft(path, title)
		ring := i - (i-s.orphansEnd)%3
		s.linkProduct(d, ring+(i-ring+1)%min(3, s.deadEndsEnd-ring))
		return d.Page
	case i < s.brokenEnd:
		return notFound(path)
	case i < s.faultsEnd:
		return movedTo(path, s.productPath(s.faultsEnd+random.IntN(s.products-s.faultsEnd)))
	}
	d := s.withMenu(path, title)
	category := random.IntN(s.categories)
	if i >= s.orphansEnd {
		category = s.shelf.Rank(oracle.Vertex(i-s.orphansEnd)) / s.perCategory()
	}
	if !s.NoBreadcrumbs {
		d.breadcrumb("/c/"+slug(category), name(category))
	}
	for range s.Related {
		s.linkProduct(d, s.orphansEnd+random.IntN(s.products-s.orphansEnd))
	}
	return d.Page
}

package main

import (
	"bufio"
	"fmt"
	"math/rand/v2"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"sync"
)

const (
	perPage    = 48
	perSitemap = 50_000
	// The shares of the items that are noindex and that are broken, all along.
	noindexShare, brokenShare = 0.02, 0.002
)

// A design says how a site is built, and how fast it changes.
type design struct {
	// sizes are the numbers of items in the sections.
	sizes []int
	// isShop puts all items under /p/ and the sections behind home. Otherwise each has a folder, and a link in the menu.
	isShop      bool
	breadcrumbs bool
	// window is how many pages to each side a pager links to, besides its last. Zero means only the next.
	window  int
	orphans float64
	// Each day these shares of the items are edited, are added at the front of their lists, and are removed.
	edited, added, removed float64
}

type item struct {
	id, section, edits      int
	noindex, broken, orphan bool
}

// A breakage is what has gone wrong on one night. Its zero value is nothing.
type breakage struct {
	kind    string
	section int
}

// A site serves itself, and changes from day to day.
type site struct {
	design
	random *rand.Rand

	mu    sync.RWMutex
	items []*item   // by id; nil once removed
	lists [][]*item // by section, the newest first
	// edition is part of every list's address.
	edition  int
	breakage breakage
}

func newSite(d design, seed uint64) *site {
	s := &site{design: d, random: rand.New(rand.NewPCG(seed, 1)), lists: make([][]*item, len(d.sizes))}
	var sections []int
	for section, size := range d.sizes {
		sections = append(sections, slices.Repeat([]int{section}, size)...)
	}
	s.random.Shuffle(len(sections), func(i, j int) { sections[i], sections[j] = sections[j], sections[i] })
	for _, section := range sections {
		if it := s.newItem(section); !it.orphan {
			s.lists[section] = append(s.lists[section], it)
		}
	}
	s.shuffleLists() // so that no address says where its item is
	return s
}

func (s *site) shuffleLists() {
	for _, list := range s.lists {
		s.random.Shuffle(len(list), func(i, j int) { list[i], list[j] = list[j], list[i] })
	}
}

func (s *site) newItem(section int) *item {
	it := &item{id: len(s.items), section: section, orphan: s.random.Float64() < s.orphans}
	s.edit(it)
	s.items = append(s.items, it)
	return it
}

func (s *site) edit(it *item) {
	it.edits++
	it.noindex, it.broken = s.random.Float64() < noindexShare, s.random.Float64() < brokenShare
}

func (s *site) nextDay() {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, it := range s.items { // the range ends before today's additions
		switch x := s.random.Float64(); {
		case it == nil:
		case x < s.edited:
			s.edit(it)
		case x < s.edited+s.added:
			if added := s.newItem(it.section); !added.orphan {
				s.lists[it.section] = slices.Insert(s.lists[it.section], 0, added)
			}
		case x < s.edited+s.added+s.removed:
			s.items[it.id] = nil
			s.lists[it.section] = slices.DeleteFunc(s.lists[it.section], func(other *item) bool { return other == it })
		}
	}
}

// rebuild breaks every remembered path: each list gets a new address and a new order.
func (s *site) rebuild() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.edition++
	s.shuffleLists()
}

func (s *site) setBreakage(b breakage) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.breakage = b
}

func (s *site) has(kind string, section int) bool { return s.breakage == breakage{kind, section} }

// truth counts the listed pages that have each fault.
func (s *site) truth() map[string]int {
	s.mu.RLock()
	defer s.mu.RUnlock()
	counts := map[string]int{"unreachable": 0, "broken": 0, "noindex": 0}
	for _, it := range s.items {
		if it == nil {
			continue
		}
		for rule, has := range map[string]bool{"unreachable": it.orphan, "broken": it.broken, "noindex": it.noindex && !it.broken} {
			if has {
				counts[rule]++
			}
		}
	}
	return counts
}

func (s *site) listPath(section int) string {
	if s.isShop {
		return fmt.Sprintf("/c/range%d-%d/", s.edition, section)
	}
	return fmt.Sprintf("/topic%d/", section)
}

func (s *site) itemPath(it *item) string {
	if s.isShop {
		return "/p/item-" + strconv.Itoa(it.id)
	}
	return s.listPath(it.section) + "item-" + strconv.Itoa(it.id)
}

func (s *site) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	s.mu.RLock()
	defer s.mu.RUnlock()
	out := page{bufio.NewWriter(w)}
	path, origin := r.URL.Path, "http://"+r.Host
	w.Header().Set("Content-Type", "text/html")
	switch {
	case path == "/robots.txt":
		w.Header().Set("Content-Type", "text/plain")
		s.writeRobots(out, origin)
	case strings.HasPrefix(path, "/sitemap-"):
		w.Header().Set("Content-Type", "application/xml")
		s.writeSitemap(out, origin, numberIn(path, "/sitemap-"))
	case !s.writePage(out, r):
		http.NotFound(w, r)
		return
	}
	_ = out.Flush() // an error means that the client has gone
}

// A page is an answer being written. It ignores errors, as those mean that the client has gone.
type page struct{ *bufio.Writer }

func (p page) add(texts ...string) {
	for _, text := range texts {
		_, _ = p.WriteString(text)
	}
}

func (p page) link(path, anchor string) { p.add(`<a href="`, path, `">`, anchor, "</a>\n") }

// numberIn returns the number that follows a prefix in a path, or -1.
func numberIn(path, prefix string) int {
	_, digits, _ := strings.Cut(path, prefix)
	n, err := strconv.Atoi(strings.TrimSuffix(digits, ".xml"))
	if err != nil {
		return -1
	}
	return n
}

func (s *site) writeRobots(out page, origin string) {
	if s.breakage.kind == "robots" {
		out.add("User-agent: Googlebot\nDisallow: ", s.listPath(s.breakage.section), "\n\n")
	}
	out.add("User-agent: *\nAllow: /\n")
	for part := 0; part*(perSitemap-1000) < len(s.items); part++ {
		out.add("Sitemap: ", origin, "/sitemap-", strconv.Itoa(part), ".xml\n")
	}
}

func (s *site) writeSitemap(out page, origin string, part int) {
	entry := func(path string) { out.add("<url><loc>", origin, path, "</loc></url>\n") }
	out.add(`<urlset xmlns="http://www.sitemaps.org/schemas/sitemap/0.9">`, "\n")
	if part == 0 {
		entry("/")
		entry("/about/")
	}
	for section := 0; part == 0 && section < len(s.lists); section++ {
		if !s.has("delisted section", section) {
			entry(s.listPath(section))
		}
	}
	const size = perSitemap - 1000 // the first part also has the lists
	for id := max(0, part*size); id < min(len(s.items), (part+1)*size); id++ {
		it := s.items[id]
		if it != nil && !s.has("delisted section", it.section) && (s.breakage.kind != "shorter list" || id%16 > 0) {
			entry(s.itemPath(it))
		}
	}
	out.add("</urlset>\n")
}

// writePage reports whether there is such a page.
func (s *site) writePage(out page, r *http.Request) bool {
	switch path := r.URL.Path; {
	case path == "/":
		s.writeTop(out, "Home", false)
		for section := 0; s.isShop && section < len(s.lists); section++ {
			out.link(s.listPath(section), "A range")
		}
	case path == "/about/":
		s.writeTop(out, "About", s.breakage.kind == "key page")
	case strings.Contains(path, "/item-"):
		return s.writeItem(out, numberIn(path, "/item-"))
	default:
		number, _ := strconv.Atoi(r.URL.Query().Get("page"))
		for section := range s.lists {
			if path == s.listPath(section) {
				return s.writeList(out, section, max(number, 1))
			}
		}
		return false
	}
	return true
}

func (s *site) writeTop(out page, title string, noindex bool) {
	out.add(`<!DOCTYPE html><html lang="en"><title>`, title, `</title><meta name="description" content="`, title, `">`)
	if noindex {
		out.add(`<meta name="robots" content="noindex">`)
	}
	out.add("<nav>")
	out.link("/", "Home")
	out.link("/about/", "About")
	for section := 0; !s.isShop && section < len(s.lists); section++ {
		if !s.has("menu link", section) {
			out.link(s.listPath(section), "A topic")
		}
	}
	out.add("</nav><h1>", title, " page</h1>\n")
}

func (s *site) writeItem(out page, id int) bool {
	if id < 0 || id >= len(s.items) {
		return false
	}
	it := s.items[id]
	if it == nil || it.broken || s.has("404", it.section) {
		return false
	}
	title := fmt.Sprintf("Item %d, version %d", it.id, it.edits)
	if s.has("titles", it.section) {
		title = ""
	}
	s.writeTop(out, title, it.noindex || s.has("noindex", it.section))
	out.add("<p>All about item ", strconv.Itoa(it.id), ".</p>")
	if s.breadcrumbs {
		out.add(`<nav aria-label="Breadcrumb">`)
		out.link(s.listPath(it.section), "Its list")
		out.add("</nav>")
	}
	return true
}

func (s *site) writeList(out page, section, number int) bool {
	list := s.lists[section]
	last := (len(list) + perPage - 1) / perPage
	if number > last {
		return false
	}
	s.writeTop(out, fmt.Sprintf("List %d, page %d", section, number), false)
	for _, it := range list[(number-1)*perPage : min(len(list), number*perPage)] {
		out.link(s.itemPath(it), "An item")
	}
	for other := 2; other <= last; other++ {
		isNear := other >= number-s.window && other <= number+max(s.window, 1)
		if other != number && (isNear || other == last && s.window > 0) {
			out.link(s.listPath(section)+"?page="+strconv.Itoa(other), strconv.Itoa(other))
		}
	}
	return true
}

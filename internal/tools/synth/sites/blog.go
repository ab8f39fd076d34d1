package sites

import (
	"fmt"
	"math/rand/v2"

	"github.com/linksonde/linksonde/crawl"
)

// A builder collects the pages of a site that is held in memory.
type builder struct {
	random *rand.Rand
	listed []string
	drafts map[string]*draft
}

func newBuilder(seed uint64) *builder {
	return &builder{random: rand.New(rand.NewPCG(seed, 0)), drafts: map[string]*draft{}}
}

// page returns the page at path, which if new has only a link home.
func (b *builder) page(path string) *draft {
	if b.drafts[path] == nil {
		b.drafts[path] = newDraft(path, path)
		b.drafts[path].nav("/", "Home")
	}
	return b.drafts[path]
}

func (b *builder) list(path string) *draft {
	b.listed = append(b.listed, path)
	return b.page(path)
}

// paginate spreads links over base and its unlisted pages base/page/2/ and on.
func (b *builder) paginate(base string, paths []string, perPage int) {
	at := b.page(base)
	for i, path := range paths {
		if i > 0 && i%perPage == 0 {
			next := fmt.Sprintf("%spage/%d/", base, i/perPage+1)
			at.next(next, "Older posts")
			at = b.page(next)
		}
		at.link(path, name(i))
	}
}

// finish breaks some listed pages, strips the links from others, and returns the site.
func (b *builder) finish(name string, broken, deadEnds float64) *Site {
	pages := make(map[string]crawl.Page, len(b.drafts))
	for path, d := range b.drafts {
		pages[path] = d.Page
	}
	for _, path := range b.listed[1:] {
		switch fate := b.random.Float64(); {
		case fate < broken:
			delete(pages, path)
		case fate < broken+deadEnds:
			pages[path] = newDraft(path, path).Page
		}
	}
	return FromPages(name, "/", b.listed, pages)
}

// Blog returns a blog of n listed pages. Its posts hang from the front page's
// pagination, from date archives and from tags, none of which is listed. The
// front page goes back only so far, and the oldest archives were never linked.
func Blog(n int, seed uint64) *Site {
	const perMonth, perPage, tagCount = 60, 12, 40
	b := newBuilder(seed)
	home := b.list("/")
	months := ceilDiv(n-1, perMonth)
	var recent []string
	tags := make([][]string, tagCount)
	for month := range months {
		year := fmt.Sprintf("/%d/", 2030-month/12)
		archive := fmt.Sprintf("%s%02d/", year, 12-month%12)
		var posts []string
		for len(posts) < perMonth && len(b.listed) < n {
			post := b.list(archive + slug(len(b.listed)) + "/")
			posts = append(posts, post.URL)
			if tag := b.random.IntN(4 * tagCount); tag < tagCount {
				post.link("/tag/"+slug(tag)+"/", name(tag))
				tags[tag] = append(tags[tag], post.URL)
			}
			if len(posts) > 1 && b.random.IntN(4) == 0 {
				post.link(posts[b.random.IntN(len(posts))], "as I wrote")
			}
		}
		if month < months/4 {
			recent = append(recent, posts...)
		}
		if month < months*7/8 {
			if month%12 == 0 {
				home.link(year, year[1:5])
			}
			b.page(year).link(archive, archive[1:8])
			b.paginate(archive, posts, perPage)
		}
	}
	b.paginate("/", recent, perPage)
	for tag, posts := range tags {
		b.paginate("/tag/"+slug(tag)+"/", posts, perPage)
	}
	return b.finish("blog", 0.01, 0.004)
}

package sites

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/linksonde/linksonde/crawl"
)

const (
	postsPerPage = 10
	longBlogTags = 200
	// orphanTag is the tag of an orphan, which no list shows.
	orphanTag = longBlogTags
)

// A longBlog numbers its posts from the oldest.
type longBlog struct {
	tagOf []uint8
	// all holds the posts that are no orphans, and tagged those of each tag.
	all    []int32
	tagged [longBlogTags][]int32
}

// LongBlog returns a blog of n listed pages, computed on request. Its front page
// and its tags have pagers with only "older" and "newer" links, and a post links
// to its tag and to the posts beside it. So most posts are far from home.
func LongBlog(n int, orphans float64, seed uint64) *Site {
	random := rand.New(rand.NewPCG(seed, 0))
	b := &longBlog{tagOf: make([]uint8, n-1)}
	for post := range int32(n - 1) {
		if b.tagOf[post] = orphanTag; random.Float64() >= orphans {
			tag := random.IntN(longBlogTags)
			b.tagOf[post], b.all, b.tagged[tag] = uint8(tag), append(b.all, post), append(b.tagged[tag], post)
		}
	}
	listedPath := func(i int) string {
		if i == 0 {
			return "/"
		}
		return postPath(int32(i - 1))
	}
	return &Site{Name: "long blog", Start: "/", Truth: Truth{Unreachable: n - 1 - len(b.all)}, Listed: n, ListedPath: listedPath, Page: b.page}
}

func postPath(post int32) string { return "/post/" + slug(int(post)) + "/" }

func tagPath(tag int) string { return "/tag/" + slug(tag) + "/" }

func (b *longBlog) page(path string) crawl.Page {
	base, number := path, 1
	if before, after, paged := strings.Cut(path, "page/"); paged {
		base = before
		if number, _ = numberAfter(strings.TrimSuffix(after, "/"), ""); number < 2 {
			return notFound(path)
		}
	}
	name := strings.TrimSuffix(base, "/")
	switch code := codeOf(name[strings.LastIndexByte(name, '/')+1:]); {
	case base == "/":
		return b.listing(path, base, number, b.all)
	case code >= 0 && code < longBlogTags && base == tagPath(code):
		return b.listing(path, base, number, b.tagged[code])
	case code >= 0 && code < len(b.tagOf) && path == postPath(int32(code)):
		return b.post(int32(code))
	}
	return notFound(path)
}

// listing is a page of posts, newest first.
func (b *longBlog) listing(path, base string, number int, posts []int32) crawl.Page {
	newest := len(posts) - 1 - (number-1)*postsPerPage
	if newest < 0 && number > 1 {
		return notFound(path)
	}
	d := newDraft(path, "Posts")
	d.nav("/", "Home")
	for i := newest; i > max(newest-postsPerPage, -1); i-- {
		d.link(postPath(posts[i]), name(int(posts[i])))
	}
	switch {
	case number == 2:
		d.link(base, "Newer posts")
	case number > 2:
		d.link(fmt.Sprintf("%spage/%d/", base, number-1), "Newer posts")
	}
	if newest >= postsPerPage {
		d.link(fmt.Sprintf("%spage/%d/", base, number+1), "Older posts")
	}
	return d.Page
}

func (b *longBlog) post(post int32) crawl.Page {
	d := newDraft(postPath(post), name(int(post)))
	d.nav("/", "Home")
	tag := int(b.tagOf[post])
	after, listed := slices.BinarySearch(b.all, post)
	before := after - 1
	if listed {
		after++
	} else {
		tag = int(post) % longBlogTags
	}
	d.add(crawl.Link{URL: tagPath(tag), Anchor: name(tag), Rel: "tag"})
	if before >= 0 {
		d.add(crawl.Link{URL: postPath(b.all[before]), Anchor: "Previous post", Rel: "prev"})
	}
	if after < len(b.all) {
		d.add(crawl.Link{URL: postPath(b.all[after]), Anchor: "Next post", Rel: "next"})
	}
	return d.Page
}

// Package outage keeps a site's passing trouble from becoming a certain fault.
//
// A site that is down may answer every URL with one page and the status 200. A
// [Watch] tells that from behaviour alone: pages that were distinct now answer
// alike. A firewall or an overloaded server may also fail a few requests and then
// recover, so such errors are asked for again at the end of the run.
package outage

import (
	"context"
	"net/http"
	"path"
	"slices"
	"strings"

	"github.com/cespare/xxhash/v2"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/internal/weburl"
)

const (
	// After firstRun pages in a row have answered alike, an earlier page is asked
	// for again. If it is still itself, the next check waits runGrowth times as long.
	firstRun, runGrowth = 8, 8
	// lastRun takes the place of firstRun at the end of a crawl.
	lastRun = 2
	// A look that comes this often among some recent pages is looked at again at the end.
	repeats, recentPages = 3, 32
	// bareLinks is the most links that a page has which only says "back soon".
	bareLinks = 3
	// maxLooks is how many looks are checked. A site with more has many pages that look alike.
	maxLooks = 20
)

// A Fetch asks the site for a URL, whatever the cache holds.
type Fetch func(ctx context.Context, url string) (crawl.Page, error)

// An Error says that the site has stopped serving its pages.
type Error struct {
	// Witness is a page that had its own content, and then answered like the others.
	Witness string
	look    look
}

func (e *Error) Error() string {
	return "the site has stopped serving its pages: " + e.Witness + " was a page of its own, and now answers as all the others do; run the crawl again when the site is back"
}

// Unwrap lets a caller treat an outage as it does any other refusal.
func (e *Error) Unwrap() error {
	return &crawl.RefusedError{Reason: "it has stopped serving its pages"}
}

// Includes reports whether a stored answer is the one that stands in for every page.
func (e *Error) Includes(p *crawl.Page) bool { return e.look.fits(p) }

// A look is what the answers of an outage have in common. Their text may differ, by a time or a request's id.
type look struct {
	title string
	// links counts the links, and targets stands for their texts and last segments, which are the same in any folder.
	links   int
	targets uint64
	// isFile is set for an answer that is not HTML, such as a line of plain text.
	isFile bool
}

// isBare reports whether a page has next to no links. Only such a look is doubted
// on fewer than firstRun pages, so that a sound site costs no further request.
func (l look) isBare() bool { return !l.isFile && l.links <= bareLinks }

// differs reports whether two pages could be told apart by more than their links.
func (l look) differs(other look) bool { return l.title != other.title || l.isFile != other.isFile }

func (l look) fits(p *crawl.Page) bool {
	own, ok := lookOf(p)
	return ok && own == l
}

var pageExtensions = []string{"", ".html", ".htm", ".php", ".asp", ".aspx", ".jsp"}

// lookOf reports false for an answer that cannot stand in for a page.
func lookOf(p *crawl.Page) (look, bool) {
	own := weburl.Path(p.URL)
	switch {
	case p.Outcome == crawl.File && p.Status < http.StatusMultipleChoices && p.Details == nil:
		return look{isFile: true}, slices.Contains(pageExtensions, path.Ext(own))
	case p.Outcome != crawl.HTML:
		return look{}, false
	}
	title := strings.ReplaceAll(p.Title, p.URL, "")
	if rest := strings.ReplaceAll(title, own, ""); own != "/" && len(rest) >= len(own) { // some error pages quote the URL
		title = rest
	}
	l := look{title: strings.Clone(title), links: len(p.Links)}
	for i := range p.Links {
		target, _, _ := strings.Cut(p.Links[i].URL, "?")
		l.targets += xxhash.Sum64String(path.Base(target)) ^ xxhash.Sum64String(p.Links[i].Anchor)<<1
	}
	return l, true
}

// A Watch sees the pages of one run, in the order in which they are taken.
type Watch struct {
	fetch Fetch

	// run holds the latest pages, which all have one look. witness is the last HTML page before them.
	run     []string
	look    look
	witness sighting
	// checkAt is the length of run at which a look is next checked.
	checkAt map[look]int
	recent  []sighting
	// repeated has a page for each look that may have been a short outage.
	repeated []sighting
	// errors are the URLs whose errors may pass.
	errors []string
}

type sighting struct {
	look look
	url  string
}

// NewWatch returns a Watch that asks the site through fetch.
func NewWatch(fetch Fetch) *Watch { return &Watch{fetch: fetch, checkAt: map[look]int{}} }

var deliberate = []int{http.StatusUnauthorized, http.StatusNotFound, http.StatusGone}

// MayPass reports whether an answer is an error that a site gives while it is in trouble. The others are deliberate.
func MayPass(p *crawl.Page) bool {
	return p.Outcome == crawl.Broken && p.Status >= http.StatusBadRequest && !slices.Contains(deliberate, p.Status)
}

// See takes the next page. It returns an [*Error] if the site has stopped serving.
func (w *Watch) See(ctx context.Context, p *crawl.Page) error {
	if MayPass(p) {
		w.errors = append(w.errors, strings.Clone(p.URL))
	}
	l, ok := lookOf(p)
	if !ok {
		return nil
	}
	if l != w.look {
		if len(w.run) > 0 && !w.look.isFile {
			w.witness = sighting{w.look, w.run[len(w.run)-1]}
		}
		w.run, w.look = w.run[:0], l
	}
	w.run = append(w.run, strings.Clone(p.URL))
	w.noteRepeats(sighting{l, w.run[len(w.run)-1]})
	if len(w.run) < max(firstRun, w.checkAt[l]) || len(w.checkAt) >= maxLooks && w.checkAt[l] == 0 {
		return nil
	}
	w.checkAt[l] = len(w.run) * runGrowth
	return w.ask(ctx, w.witness, l)
}

// noteRepeats keeps a look that has come several times among pages that otherwise
// differ. Requests overlap, so the answers of a short outage need not be in a row.
func (w *Watch) noteRepeats(latest sighting) {
	if len(w.recent) == recentPages {
		w.recent = slices.Delete(w.recent, 0, 1)
	}
	w.recent = append(w.recent, latest)
	isAlike := func(s sighting) bool { return s.look == latest.look }
	first := slices.IndexFunc(w.recent, isAlike)
	if first == len(w.recent)-1 || !latest.look.isBare() || len(w.repeated) == maxLooks || slices.ContainsFunc(w.repeated, isAlike) {
		return
	}
	alike, titles := 0, map[string]bool{}
	for _, s := range w.recent {
		if titles[s.look.title] = true; isAlike(s) {
			alike++
		}
	}
	if alike >= repeats && (len(titles) > 2 || len(w.run) >= repeats && w.witness.url != "" && w.witness.look.differs(w.look)) {
		w.repeated = append(w.repeated, w.recent[first])
	}
}

// checkEnd looks for an outage that began too late for a long run.
func (w *Watch) checkEnd(ctx context.Context) error {
	if len(w.run) >= lastRun && w.look.isBare() && w.checkAt[w.look] == 0 {
		return w.ask(ctx, w.witness, w.look)
	}
	// The last answers may have overtaken some that were asked for before them.
	counts := map[look]int{}
	for _, s := range slices.Backward(w.recent) {
		counts[s.look]++
		isRepeated := slices.ContainsFunc(w.repeated, func(other sighting) bool { return other.look == s.look })
		if w.checkAt[s.look] > 0 || !s.look.isBare() || !isRepeated && (s.look.links > 0 || counts[s.look] < lastRun) {
			continue
		}
		i := slices.IndexFunc(w.recent, func(other sighting) bool { return other.look.differs(s.look) && !other.look.isFile })
		if i >= 0 {
			return w.ask(ctx, w.recent[i], s.look)
		}
	}
	return nil
}

// ask tells an outage from pages that simply are alike, by a page that was not like them.
func (w *Watch) ask(ctx context.Context, witness sighting, l look) error {
	if witness.url == "" || !witness.look.differs(l) {
		return nil
	}
	p, err := w.fetch(ctx, witness.url)
	if err == nil && l.fits(&p) {
		return &Error{Witness: witness.url, look: l}
	}
	return err
}

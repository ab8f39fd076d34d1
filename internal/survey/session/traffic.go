package session

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"net/http"
	"os"
	"slices"
	"strings"

	"github.com/dustin/go-humanize"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/internal/input/textfile"
	"github.com/linksonde/linksonde/internal/input/urllist"
	"github.com/linksonde/linksonde/internal/judge/visits"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
	"github.com/linksonde/linksonde/internal/site/urlshape"
	"github.com/linksonde/linksonde/internal/weburl"
)

const (
	maxVisitedURLs = 5_000_000
	// maxFileBits is how many files of traffic are told apart. Later ones share the last bit.
	maxFileBits = 64
)

// A visited is what the files say of one URL.
type visited struct {
	visits.Page
	// served is set if an export names it or a log shows a page there, failed if a
	// log shows an error, and referred if a visitor came to that error by a link.
	served, failed, referred bool
}

// A trafficSum adds up the requests of some files.
type trafficSum struct {
	pages    map[string]*visited // by the scope's key
	requests map[visits.Request]int
	total    int
	// counted are the headings of the files' columns of visits.
	counted []string
	// outside counts the visits to URLs that are no vertices.
	outside        int
	outsideExample string
}

func newTrafficSum() *trafficSum {
	return &trafficSum{pages: map[string]*visited{}, requests: map[visits.Request]int{}}
}

// readTraffic reads --traffic, once the other lists have been. If those have no entry, it is the list.
func (l *lister) readTraffic(ctx context.Context) error {
	if len(l.Settings.Traffic) == 0 {
		return nil
	}
	sum, stored := newTrafficSum(), &storedTraffic{}
	for i, name := range l.Settings.Traffic {
		if err := l.readTrafficFile(ctx, name, 1<<min(i, maxFileBits-1), sum); err != nil {
			return fmt.Errorf("--traffic %s: %w", name, err)
		}
		if stored.Files = append(stored.Files, sourceName(name)); i >= maxFileBits {
			stored.Files = append(stored.Files[:maxFileBits-1], "other traffic")
		}
	}
	if headings := slices.Compact(sum.counted); len(headings) == 1 {
		stored.Counted = headings[0]
	}
	if len(sum.requests) > 0 {
		stored.Requests = visits.GroupRequests(l.Settings.Agent, sum.requests)
	}
	kept := l.withoutGuesses(sum)
	if !slices.ContainsFunc(kept, func(p *visited) bool { return p.Visits > 0 }) {
		if sum.outside > 0 {
			return fmt.Errorf("--traffic has no visits in the crawl's scope, only to URLs such as %.200s: if this is a copy of that site, give its address with --base-url", sum.outsideExample)
		}
		return errors.New("--traffic has no visits to any page: check the file, and --traffic-column")
	}
	if sum.outside > 0 {
		l.guess("traffic-scope", "Visits to URLs that are out of scope, or that robots.txt forbids, are not counted: %s, such as to %.100s.",
			humanize.Comma(int64(sum.outside)), sum.outsideExample)
	}
	isList := l.entries == 0 && !l.info.ListIncomplete
	pages := make([]visits.Page, len(kept))
	for i, p := range kept {
		if pages[i] = p.Page; isList && p.served {
			l.list.AddVertex(p.URL)
		}
	}
	if l.list.Flush(); isList {
		l.guess("traffic-list", "The site has no sitemap, so the URLs of --traffic are its list (--sitemap or --urls gives another).")
	}
	var err error
	stored.Pages, err = packPages(pages)
	l.info.Traffic = stored
	return err
}

// checkTraffic refuses what it can before a long list is read.
func (l *lister) checkTraffic() error {
	for _, name := range l.Settings.Traffic {
		if _, err := os.Stat(name); err != nil && name != "-" {
			return fmt.Errorf("--traffic: %w: check the file's name", err)
		}
	}
	q, err := parseQuestions(l.Settings)
	return cmp.Or(err, q.gates.CheckTraffic(len(l.Settings.Traffic) > 0))
}

// checkAgent refuses an --agent that would silently do nothing.
func (l *lister) checkAgent() error {
	if l.Settings.Agent != "" && !l.readLog {
		return errors.New("--agent picks requests from an access log, and none was given: give one with --traffic")
	}
	return nil
}

// An interruptible is a file whose reading ends with its context.
type interruptible struct {
	io.Reader
	ctx context.Context
}

func (r interruptible) Read(p []byte) (int, error) {
	if err := context.Cause(r.ctx); err != nil {
		return 0, err
	}
	return r.Reader.Read(p)
}

func (l *lister) readTrafficFile(ctx context.Context, name string, bit uint64, sum *trafficSum) error {
	input := l.request.Stdin
	if name != "-" {
		file, err := os.Open(name)
		if err != nil {
			return fmt.Errorf("%w: check the file's name", err)
		}
		defer func() { _ = file.Close() }() // only read
		input = file
	}
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	// A log may be shared with other sites, or may know this one only by a CDN's name for it.
	elsewhere, namesSite := newTrafficSum(), false
	summary, err := urllist.ReadTraffic(interruptible{input, ctx}, l.listOptions(), func(r urllist.Requests, count int) {
		into := sum
		if origin := l.originOf(r.Host); origin != "" && strings.HasPrefix(r.Entry, "/") {
			r.Entry, namesSite = origin+r.Entry, true
		} else if r.Host != "" {
			into = elsewhere
		}
		switch {
		case len(into.pages)+len(into.requests) >= maxVisitedURLs:
			stop(errors.New("it names more than the limit of 5,000,000 URLs; narrow it with --drop-param or --exclude"))
		case into.total+count > visits.Max:
			stop(errors.New("it has more than the limit of a million million visits; check --traffic-column"))
		default:
			l.count(into, r, count, bit)
		}
	})
	if err = cmp.Or(context.Cause(ctx), err); err != nil {
		return err
	}
	if !namesSite {
		sum.merge(elsewhere)
	} else if elsewhere.total > 0 {
		l.guess("traffic-hosts", "Requests to other hosts in %s are not counted: %s.", sourceName(name), humanize.Comma(int64(elsewhere.total)))
	}
	l.readLog, sum.counted = l.readLog || summary.Log, append(sum.counted, summary.Counted)
	l.tellOfTraffic(sourceName(name), summary)
	return nil
}

func (l *lister) tellOfTraffic(name string, summary urllist.Summary) {
	for _, note := range summary.Notes {
		l.request.Notify("--traffic: " + note)
	}
	if summary.Counted != "" && l.Settings.TrafficColumn == "" {
		l.guess("traffic-column "+name, "The visits of %s are its column %s (--traffic-column chooses another).", name, textfile.Quote(summary.Counted))
	}
	if summary.Skipped > 0 {
		l.warn("%s of the %s rows of %s were skipped, and their visits are not counted: %s.", humanize.Comma(int64(summary.Skipped)),
			humanize.Comma(int64(summary.Rows)), name, strings.Join(summary.Examples[:min(len(summary.Examples), 3)], "; "))
	}
}

// originOf returns the origin in scope that a log's host stands for, or "".
func (l *lister) originOf(host string) string {
	if host == "" {
		return ""
	}
	bare := func(host string) string {
		return strings.TrimPrefix(weburl.Hostname("http://"+strings.ToLower(host)), "www.")
	}
	own := weburl.Origin(l.info.Scope.Root)
	scheme, ownHost, _ := strings.Cut(own, "://")
	_, published, _ := strings.Cut(l.Settings.BaseURL, "://")
	switch name := bare(host); {
	case name == bare(ownHost), name == bare(cmp.Or(published, l.Settings.BaseURL)):
		return own
	case l.info.Scope.Place(scheme+"://"+name+"/") == crawl.Inside:
		return scheme + "://" + name
	}
	return ""
}

func (l *lister) count(sum *trafficSum, r urllist.Requests, count int, bit uint64) {
	sum.total += count
	if r.Logged && l.Settings.Agent != "" {
		target := weburl.Target(r.Entry)
		if path, query, found := strings.Cut(target, "?"); found && len(l.Settings.DropParams) > 0 {
			target = path + "?" + urlshape.QueryGlob(query) // a dropped parameter may identify a person
		}
		sum.requests[visits.Request{Target: target, Status: r.Status}] += count
	}
	if r.Asset {
		return
	}
	url, err := l.crawler.Vertex(r.Entry)
	switch {
	case err != nil || l.isAsset(url):
		return
	case l.info.Scope.Place(url) != crawl.Inside:
		if !r.Logged || urllist.IsServed(r.Status) {
			sum.outside, sum.outsideExample = sum.outside+count, cmp.Or(sum.outsideExample, url)
		}
		return
	}
	sum.add(l.info.Scope.Key(url), visited{
		Page:   visits.Page{URL: url, Visits: count, Files: bit},
		served: !r.Logged || urllist.IsServed(r.Status), failed: r.Status >= http.StatusBadRequest, referred: r.Referred,
	})
}

func (sum *trafficSum) add(key string, more visited) {
	p := sum.pages[key]
	if p == nil {
		sum.pages[key] = &more
		return
	}
	p.URL, p.Visits, p.Files = min(p.URL, more.URL), p.Visits+more.Visits, p.Files|more.Files
	p.served, p.failed, p.referred = p.served || more.served, p.failed || more.failed, p.referred || more.referred
}

func (sum *trafficSum) merge(other *trafficSum) {
	for key, p := range other.pages {
		sum.add(key, *p)
	}
	for request, count := range other.requests {
		sum.requests[request] += count
	}
	sum.total, sum.outside = sum.total+other.total, sum.outside+other.outside
	sum.outsideExample = cmp.Or(sum.outsideExample, other.outsideExample)
}

// withoutGuesses returns the URLs in order, less those that look like a scanner's
// guesses: they only ever failed, and nothing shows that the site had such a page.
func (l *lister) withoutGuesses(sum *trafficSum) []*visited {
	pages := slices.SortedFunc(maps.Values(sum.pages), func(a, b *visited) int { return strings.Compare(a.URL, b.URL) })
	folderOf := func(p *visited) string { return urlshape.Folder(weburl.Path(p.URL)[1:]) }
	inUse := map[string]bool{}
	for _, p := range pages {
		if p.served && folderOf(p) != "" {
			inUse[folderOf(p)] = true
		}
	}
	dropped, busiest := 0, &visited{}
	pages = slices.DeleteFunc(pages, func(p *visited) bool {
		if p.served || !p.failed || p.referred || inUse[folderOf(p)] || l.Settings.Agent != "" || l.Graph.Find(p.URL) != sitegraph.None {
			return false
		}
		if dropped += p.Visits; p.Visits > busiest.Visits {
			busiest = p
		}
		return true
	})
	if dropped > 0 {
		l.guess("traffic-scanners", "Failed requests that look like scanners' guesses are not counted as visits: %s, such as for %.100s (--agent '*' keeps them).",
			humanize.Comma(int64(dropped)), weburl.Target(busiest.URL))
	}
	return pages
}

func (l *lister) guess(kind, format string, args ...any) {
	l.info.Guesses = append(l.info.Guesses, crawl.Guess{Kind: kind, Line: fmt.Sprintf(format, args...)})
}

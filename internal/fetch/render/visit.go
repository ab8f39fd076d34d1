package render

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/chromedp/cdproto/dom"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/internal/fetch/web"
	"github.com/linksonde/linksonde/internal/weburl"
)

const (
	// A page has settled after quietPolls in a row with nothing done or due.
	pollInterval = 25 * time.Millisecond
	quietPolls   = 4
	// horizon is how long after a page's last progress its timers are waited for.
	horizon = 5 * time.Second
)

// A visit is the stay of one page in a tab.
type visit struct {
	*Renderer
	tab      *tab
	request  crawl.Request
	escort   Escort
	document web.Resource
	ctx      context.Context // ends with the visit
	abort    context.CancelCauseFunc
	answers  sync.WaitGroup

	mu       sync.Mutex
	over     bool
	opened   bool   // the document has been served
	refresh  bool   // the latest navigation is a meta refresh's
	hastened bool   // timers have run early, so a navigation is no redirect
	leftFor  string // where a script first tried to go
	requests int
	serving  int // requests that are ours to answer
	waiting  int // those of them that wait for their turn
	// underway holds requests that are in the browser's hands, with the time
	// to stop waiting for word of them.
	underway map[network.RequestID]time.Time
	loaded   map[string]bool // by URL, less the query
	// progress is when the page last got something new. busyUntil allows time to compile scripts.
	progress, busyUntil time.Time
	lacks               map[string]string // advice for the user, by what was withheld
	failed              *failure
}

// A snapshot is the settled DOM.
type snapshot struct {
	Base string `json:"base"`
	HTML string `json:"html"`
	// ParsedLater is set if a script has parsed markup that may declare shadow roots.
	ParsedLater bool `json:"parsedLater"`
	leftFor     string
}

// A status is what watch.js reports.
type status struct {
	URL    string `json:"url"`
	Loaded bool   `json:"loaded"`
	// Stirred is set if the DOM has changed, or a callback run, since the last report.
	Stirred bool `json:"stirred"`
	Targets int  `json:"targets"`
	// Next is the milliseconds until a callback is due.
	Next int `json:"next"`
	// Pending counts the promises of the browser's that are yet to be kept.
	Pending int `json:"pending"`
}

// visit shows a document in a tab. A failure is the page's fault.
func (r *Renderer) visit(ctx context.Context, t *tab, request crawl.Request, escort Escort, document web.Resource) (snapshot, error) {
	v := &visit{
		Renderer: r, tab: t, request: request, escort: escort, document: document,
		underway: map[network.RequestID]time.Time{}, loaded: map[string]bool{}, lacks: map[string]string{},
	}
	v.ctx, v.abort = context.WithCancelCause(t.ctx)
	defer context.AfterFunc(ctx, func() { v.abort(nil) })()
	t.visit.Store(v)
	dom, err := v.settle()
	cause := context.Cause(v.ctx)

	v.mu.Lock()
	v.over = true
	v.mu.Unlock()
	t.visit.Store(nil)
	v.abort(nil)
	v.answers.Wait()

	switch {
	case ctx.Err() != nil:
		return dom, ctx.Err()
	case cause != nil && !errors.Is(cause, context.Canceled):
		return dom, cause
	case len(v.lacks) > 0:
		return dom, v.lacking()
	case v.failed != nil:
		return dom, *v.failed
	case err != nil && !errors.As(err, new(failure)):
		return dom, failure{problem: "it crashed the browser, or broke away from it", transient: true}
	}
	dom.leftFor = v.leftFor
	return dom, err
}

func (v *visit) lacking() failure {
	withheld := slices.Sorted(maps.Keys(v.lacks))
	for _, name := range withheld {
		v.escort.Notify(v.lacks[name])
	}
	return failure{problem: "its links may depend on " + strings.Join(withheld[:min(len(withheld), 3)], " and ")}
}

// settle loads the page, and waits until it has nothing left to do.
func (v *visit) settle() (snapshot, error) {
	go v.watchClock()
	if err := v.open(); err != nil {
		return snapshot{}, err
	}
	targets, err := v.awaitQuiet(0)
	for before := -1; err == nil && targets > before; {
		var early int
		if early, err = v.hasten(); err != nil || early == 0 {
			break
		}
		before = targets
		targets, err = v.awaitQuiet(targets)
	}
	if err != nil {
		return snapshot{}, err
	}
	return v.snapshot()
}

// awaitQuiet is given the number of link targets that the page has had, and returns it anew.
func (v *visit) awaitQuiet(targets int) (int, error) {
	for quiet := 0; quiet < quietPolls; quiet++ {
		time.Sleep(pollInterval)
		s, err := chromedp.Run(v.ctx, chromedp.Evaluate[status]("__linksonde.status()"))
		if err != nil {
			return 0, err
		}
		if !strings.HasPrefix(s.URL, "http") {
			return 0, failure{problem: "it leaves for a page that is not on the web"}
		}
		if v.isBusy(s, s.Targets > targets) {
			quiet = -1
		}
		targets = s.Targets
	}
	return targets, nil
}

// hasten ends at once the timers and animations that are past the horizon but
// within the timeout, and returns their number.
func (v *visit) hasten() (int, error) {
	v.mu.Lock()
	v.hastened = true
	v.mu.Unlock()
	return chromedp.Run(v.ctx, chromedp.Evaluate[int](fmt.Sprintf("__linksonde.hasten(%d)", v.timeout.Milliseconds())))
}

var declaresShadowRoot = regexp.MustCompile(`(?i)shadowrootmode`)

func (v *visit) snapshot() (snapshot, error) {
	s, err := chromedp.Run(v.ctx, chromedp.Evaluate[snapshot](fmt.Sprintf("__linksonde.snapshot(%d)", web.MaxBody+1)))
	if err != nil || len(s.HTML) > web.MaxBody || !s.ParsedLater && !declaresShadowRoot.Match(v.document.Body) {
		return s, err
	}
	// No script can reach a closed root that the parser made.
	top, err := chromedp.Call(v.ctx, runtime.Evaluate, runtime.EvaluateParams{Expression: "document.documentElement"})
	if err != nil || top.Result.ObjectID == "" {
		return s, err
	}
	whole, err := chromedp.Call(v.ctx, dom.GetOuterHTML, dom.GetOuterHTMLParams{ObjectID: top.Result.ObjectID, IncludeShadowDOM: new(true)})
	s.HTML = whole.OuterHTML
	return s, err
}

func (v *visit) open() error {
	if err := chromedp.Do(v.ctx, userAgent(v.userAgent)); err != nil {
		return err
	}
	v.giveCookies()
	return navigate(v.ctx, v.request.URL)
}

// watchClock ends the visit at its deadline. Waiting for a turn is not the page's fault.
func (v *visit) watchClock() {
	const tick = 100 * time.Millisecond
	ticker := time.NewTicker(tick)
	defer ticker.Stop()
	for left := v.timeout; left > 0; {
		select {
		case <-ticker.C:
		case <-v.ctx.Done():
			return
		}
		v.mu.Lock()
		if v.waiting == 0 {
			left -= tick
		}
		v.mu.Unlock()
	}
	v.abort(failure{problem: fmt.Sprintf("it did not settle in the browser within %v", v.timeout)})
}

// isBusy reports whether the page may yet gain links. One that only ticks or
// polls, with nothing new to show for it, is not busy past the horizon.
func (v *visit) isBusy(s status, gained bool) bool {
	v.mu.Lock()
	defer v.mu.Unlock()
	now := time.Now()
	if loading := !s.Loaded && v.leftFor == ""; gained || loading || v.progress.IsZero() {
		v.progress = now
		return true
	}
	maps.DeleteFunc(v.underway, func(_ network.RequestID, until time.Time) bool { return now.After(until) })
	if v.serving > 0 || s.Pending > 0 || len(v.underway) > 0 || now.Before(v.busyUntil) {
		return true
	}
	left := v.progress.Add(min(horizon, v.timeout/2)).Sub(now)
	return left > 0 && (s.Stirred || time.Duration(s.Next)*time.Millisecond <= left)
}

// noteLoaded counts an answer as progress, unless the page is polling. v.mu is held.
func (v *visit) noteLoaded(url string, scriptBytes int) {
	const compileTimePerByte = 500 * time.Nanosecond
	now := time.Now()
	if key := weburl.Origin(url) + weburl.Path(url); !v.loaded[key] {
		v.loaded[key], v.progress = true, now
	}
	if until := now.Add(min(time.Duration(scriptBytes)*compileTimePerByte, time.Second)); until.After(v.busyUntil) {
		v.busyUntil = until
	}
}

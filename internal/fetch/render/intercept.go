package render

import (
	"errors"
	"fmt"
	"net/http"
	"strings"
	"time"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/fetch"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/page"

	"github.com/linksonde/linksonde/internal/fetch/web"
	"github.com/linksonde/linksonde/internal/weburl"
)

const (
	maxRequests = 1000
	// handover is how long a request may take between the page and us, either way.
	handover = 2 * time.Second
)

func userAgent(name string) step {
	return command(emulation.SetUserAgentOverride, emulation.SetUserAgentOverrideParams{UserAgent: name})
}

// observe takes the tab's events in order, and must not wait for the browser.
func (v *visit) observe(event any) {
	v.mu.Lock()
	defer v.mu.Unlock()
	if v.over {
		if paused, ok := event.(*fetch.EventRequestPaused); ok {
			go v.tab.refuse(paused)
		}
		return
	}
	switch e := event.(type) {
	case *network.EventRequestWillBeSent:
		if strings.HasPrefix(e.Request.URL, "http") && (mayBringLinks(e.Type) || e.Type == network.ResourceTypeImage) {
			v.underway[e.RequestID] = time.Now().Add(handover)
		}
	case *network.EventLoadingFinished:
		delete(v.underway, e.RequestID)
	case *network.EventLoadingFailed:
		delete(v.underway, e.RequestID)
	case *network.EventWebSocketCreated:
		v.lackStream("http" + strings.TrimPrefix(e.URL, "ws"))
	case *page.EventFrameRequestedNavigation:
		if v.tab.isMain(e.FrameID) {
			v.refresh = e.Reason == page.ClientNavigationReasonMetaTagRefresh
		}
	case *fetch.EventRequestPaused:
		answer := v.decide(e)
		v.serving++
		v.answers.Go(func() {
			answer()
			v.mu.Lock()
			defer v.mu.Unlock()
			v.serving--
			if _, ok := v.underway[e.NetworkID]; ok {
				v.underway[e.NetworkID] = time.Now().Add(handover)
			}
		})
	}
}

func mayBringLinks(kind network.ResourceType) bool {
	switch kind {
	case network.ResourceTypeScript, network.ResourceTypeXHR, network.ResourceTypeFetch, network.ResourceTypePreflight, network.ResourceTypeOther:
		return true
	}
	return false
}

// decide returns what to do about a request. v.mu is held.
func (v *visit) decide(paused *fetch.EventRequestPaused) func() {
	refuse := func() { v.tab.refuse(paused) }
	kind := paused.ResourceType
	r, err := requestOf(paused.Request)
	switch {
	case kind == network.ResourceTypeDocument && v.tab.isMain(paused.FrameID):
		answer := v.navigation(r.URL)
		return func() { v.tab.fulfil(paused, answer) }
	case err != nil:
		return refuse
	case kind == network.ResourceTypeEventSource || r.Header.Get("Accept") == "text/event-stream":
		v.lackStream(r.URL)
		return refuse
	case kind == network.ResourceTypeImage:
		return func() { v.showImage(paused, r) }
	case !mayBringLinks(kind) && kind != network.ResourceTypeStylesheet, isNeedless(r):
		return refuse
	case !v.hosts.allow(v.request, r.URL):
		// Without an Origin, the answer to a fetch from another host cannot be read.
		if kind == network.ResourceTypeScript || kind == network.ResourceTypeOther || mayBringLinks(kind) && r.Header.Get("Origin") != "" {
			v.lackHost(r.URL)
		}
		return refuse
	}
	if v.requests++; v.requests > maxRequests {
		v.abort(failure{problem: "it makes more requests than the limit of 1,000"})
		return refuse
	}
	return func() { v.relay(paused, r) }
}

// isNeedless spots icons, prefetches, and requests that only change the site.
func isNeedless(r web.Request) bool {
	return strings.HasPrefix(r.Header.Get("Accept"), "image/") || strings.Contains(r.Header.Get("Sec-Purpose")+r.Header.Get("Purpose"), "prefetch") ||
		r.Method == http.MethodPut || r.Method == http.MethodPatch || r.Method == http.MethodDelete
}

func requestOf(sent *network.Request) (r web.Request, err error) {
	r = web.Request{Method: sent.Method, Header: http.Header{}}
	for name, value := range sent.Headers {
		r.Header.Set(name, fmt.Sprint(value))
	}
	for _, entry := range sent.PostDataEntries {
		r.Body = append(r.Body, entry.Bytes...)
	}
	r.URL, err = weburl.Normalize(sent.URL)
	return r, err
}

// navigation serves the document once. After that it notes where the page would
// go, and answers with no content, which keeps the page where it is.
func (v *visit) navigation(url string) web.Resource {
	switch {
	case !v.opened:
		v.opened = true
		return v.document
	case v.refresh, v.hastened, v.leftFor != "", strings.HasSuffix(url, blankPath):
	case url == v.request.URL:
		v.abort(failure{problem: "a script reloads it"})
	default:
		v.leftFor = url
	}
	return web.Resource{Status: http.StatusNoContent, Header: http.Header{"Content-Type": {"text/html"}}}
}

func (v *visit) lackHost(url string) {
	if host := weburl.Host(url); !matches(v.hosts.needless, host) {
		v.lacks["scripts or data from "+host+", which is not a --render-host"] = fmt.Sprintf(
			"Warning: pages that need scripts or data from %[1]s are unknown. Allow it with --render-host %[1]s, or if it adds no links say so with --render-host '!%[1]s'.", host)
	}
}

func (v *visit) lackStream(raw string) {
	url, err := weburl.Normalize(raw)
	if err != nil {
		return
	}
	if host := weburl.Host(url); !matches(v.hosts.needless, host) {
		v.lacks["a WebSocket or event stream from "+host] = fmt.Sprintf(
			"Warning: pages that open a WebSocket or an event stream to %[1]s are unknown, as --render carries neither. If these add no links, say so with --render-host '!%[1]s'.", host)
	}
}

// relay fetches what the page has asked for.
func (v *visit) relay(paused *fetch.EventRequestPaused, r web.Request) {
	var resource web.Resource
	var err error
	kind := paused.ResourceType
	if r.Method == http.MethodGet && (kind == network.ResourceTypeScript || kind == network.ResourceTypeStylesheet || kind == network.ResourceTypeImage) {
		resource, err = v.assets.get(v.ctx, r, func() (web.Resource, error) { return v.load(r) })
	} else {
		resource, err = v.load(r)
	}
	if err != nil {
		v.tab.refuse(paused)
	} else {
		v.tab.fulfil(paused, resource)
	}

	v.mu.Lock()
	defer v.mu.Unlock()
	if f, ok := errors.AsType[failure](err); ok && mayBringLinks(kind) && v.ctx.Err() == nil {
		f.problem = fmt.Sprintf("it needs %.200s, and %s", weburl.Origin(r.URL)+weburl.Path(r.URL), f.problem)
		if v.failed == nil || f.problem < v.failed.problem { // whichever came first, the same is told
			v.failed = &f
		}
	}
	if kind != network.ResourceTypeScript {
		resource.Body = nil
	}
	v.noteLoaded(r.URL, len(resource.Body))
}

func (v *visit) load(r web.Request) (web.Resource, error) {
	v.countWaiting(+1)
	err := v.escort.AwaitTurn(v.ctx, r.URL, false)
	v.countWaiting(-1)
	if err != nil {
		v.abort(err)
		return web.Resource{}, err
	}
	return v.fetch(v.ctx, v.request, r)
}

func (v *visit) countWaiting(change int) {
	v.mu.Lock()
	defer v.mu.Unlock()
	v.waiting += change
}

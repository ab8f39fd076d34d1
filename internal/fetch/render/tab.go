package render

import (
	"context"
	_ "embed"
	"errors"
	"net/http"
	"strings"
	"sync/atomic"
	"time"

	"github.com/chromedp/cdproto/browser"
	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/css"
	"github.com/chromedp/cdproto/dom"
	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/fetch"
	"github.com/chromedp/cdproto/inspector"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/page"
	"github.com/chromedp/cdproto/storage"
	"github.com/chromedp/chromedp"

	"github.com/linksonde/linksonde/internal/fetch/web"
)

//go:embed watch.js
var watchScript string

const (
	// blankPath is the empty page on which a tab rests. No site is asked for it.
	blankPath = "/.linksonde-blank"
	// washTimeout is how long a page may resist being left.
	washTimeout = 5 * time.Second
)

// A tab has cookies and storage of its own, and shows one page at a time.
type tab struct {
	ctx   context.Context // done once the tab is closed, or has crashed
	close func()
	visit atomic.Pointer[visit] // nil between pages
}

// A step is a command whose result is of no interest.
type step = chromedp.Action[chromedp.Void]

func command[P, R any](c cdp.Command[P, R], params P) step {
	return chromedp.Func(func(ctx context.Context, t *chromedp.Target) error {
		_, err := cdp.Call(ctx, t, c, params)
		return err
	})
}

func openTab(process context.Context) (*tab, error) {
	ctx, closeTab := chromedp.NewContext(process, chromedp.WithNewBrowserContext(), chromedp.WithRuntimeDisabled())
	ctx, crashed := context.WithCancel(ctx)
	t := &tab{ctx: ctx, close: closeTab}
	defer time.AfterFunc(choreTimeout, crashed).Stop()
	err := chromedp.Listen(ctx, func(event any) {
		if _, ok := event.(*inspector.EventTargetCrashed); ok {
			crashed()
		}
		t.dispatch(event)
	})
	if err == nil {
		_, err = chromedp.CallBrowser(ctx, browser.SetDownloadBehavior, browser.SetDownloadBehaviorParams{
			Behavior: browser.SetDownloadBehaviorBehaviorDeny, BrowserContextID: chromedp.FromContext(ctx).BrowserContextID,
		})
	}
	if err == nil {
		err = chromedp.Do(ctx,
			command(css.Disable, cdp.Empty{}), command(dom.Disable, cdp.Empty{}), // chromedp would mirror every node
			command(network.SetCacheDisabled, network.SetCacheDisabledParams{CacheDisabled: true}),
			command(emulation.SetFocusEmulationEnabled, emulation.SetFocusEmulationEnabledParams{Enabled: true}),
			command(page.AddScriptToEvaluateOnNewDocument, page.AddScriptToEvaluateOnNewDocumentParams{Source: watchScript}),
			command(fetch.Enable, fetch.EnableParams{}))
	}
	if err != nil {
		closeTab()
		return nil, err
	}
	return t, nil
}

// dispatch runs in chromedp's reading loop, and so must not wait for the browser.
func (t *tab) dispatch(event any) {
	if _, ok := event.(*page.EventJavascriptDialogOpening); ok {
		go t.tell(command(page.HandleJavaScriptDialog, page.HandleJavaScriptDialogParams{}))
	} else if v := t.visit.Load(); v != nil {
		v.observe(event)
	} else if paused, ok := event.(*fetch.EventRequestPaused); ok && isBlank(paused) {
		go t.fulfil(paused, web.Resource{Status: http.StatusOK, Header: http.Header{"Content-Type": {"text/html"}}, Body: []byte("<!doctype html>")})
	} else if ok {
		go t.refuse(paused)
	}
}

func isBlank(paused *fetch.EventRequestPaused) bool {
	return paused.ResourceType == network.ResourceTypeDocument && strings.HasSuffix(paused.Request.URL, blankPath)
}

func (t *tab) isMain(frame cdp.FrameID) bool {
	return string(frame) == string(chromedp.FromContext(t.ctx).Target.TargetID)
}

// tell ignores failure, which means that the page has stopped waiting.
func (t *tab) tell(s step) { _ = chromedp.Do(t.ctx, s) }

func (t *tab) refuse(paused *fetch.EventRequestPaused) {
	reason := network.ErrorReasonAborted
	if paused.ResourceType == network.ResourceTypeDocument && !t.isMain(paused.FrameID) {
		reason = network.ErrorReasonBlockedByClient // which lets the frame's load event come
	}
	t.tell(command(fetch.FailRequest, fetch.FailRequestParams{RequestID: paused.RequestID, ErrorReason: reason}))
}

func (t *tab) fulfil(paused *fetch.EventRequestPaused, r web.Resource) {
	params := fetch.FulfillRequestParams{RequestID: paused.RequestID, ResponseCode: int64(r.Status), ResponsePhrase: "-", Body: r.Body}
	for name, values := range r.Header {
		switch name {
		case "Content-Encoding", "Content-Length", "Content-Disposition", "Refresh", "Strict-Transport-Security", "Accept-Ch", "Critical-Ch":
			continue // no longer true, or would outlast the page
		}
		for _, value := range values {
			params.ResponseHeaders = append(params.ResponseHeaders, &fetch.HeaderEntry{Name: name, Value: strings.ToValidUTF8(value, "?")})
		}
	}
	if err := chromedp.Do(t.ctx, command(fetch.FulfillRequest, params)); err != nil {
		t.refuse(paused)
	}
}

func navigate(ctx context.Context, url string) error {
	result, err := chromedp.Call(ctx, page.Navigate, page.NavigateParams{URL: url})
	if err == nil && result.ErrorText != "" {
		return errors.New(result.ErrorText)
	}
	return err
}

// wash removes all that a page on origin has left behind. No other origin has
// had a frame to store from. The blank page is on the same origin, so that the
// process is kept, and the old page's last words are written before the wash.
func (t *tab) wash(origin string) error {
	ctx, cancel := context.WithTimeout(t.ctx, washTimeout)
	defer cancel()
	if err := navigate(ctx, origin+blankPath); err != nil {
		return err
	}
	path, err := chromedp.Run(ctx, chromedp.Evaluate[string](`sessionStorage.clear(), localStorage.clear(), name = "", location.pathname`))
	if err != nil || path != blankPath {
		return errors.Join(err, errors.New("the page would not be left"))
	}
	return chromedp.Do(ctx,
		command(storage.ClearDataForOrigin, storage.ClearDataForOriginParams{Origin: origin, StorageTypes: "all"}),
		command(network.ClearBrowserCookies, cdp.Empty{}),
		command(page.ResetNavigationHistory, cdp.Empty{}))
}

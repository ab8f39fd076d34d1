package render

import (
	"encoding/json"
	"net/http"
	"time"

	"github.com/chromedp/cdproto/fetch"
	"github.com/chromedp/chromedp"

	"github.com/linksonde/linksonde/internal/fetch/web"
)

// standIn is shown for an image, so that a script that awaits one goes on and the site is not asked.
var standIn = web.Resource{
	Status: http.StatusOK,
	Header: http.Header{"Content-Type": {"image/gif"}, "Access-Control-Allow-Origin": {"*"}},
	Body:   []byte("GIF89a\x01\x00\x01\x00\x80\x00\x00\x00\x00\x00\x00\x00\x00!\xf9\x04\x01\x00\x00\x00\x00,\x00\x00\x00\x00\x01\x00\x01\x00\x00\x02\x02D\x01\x00;"),
}

// showImage fetches an image only if the page has a plan for its failure.
func (v *visit) showImage(paused *fetch.EventRequestPaused, r web.Request) {
	if v.hosts.allow(v.request, r.URL) && v.hasOnError(paused.Request.URL) {
		v.relay(paused, r)
		return
	}
	v.tab.fulfil(paused, standIn)
}

// hasOnError waits for the image's element if need be, as a browser looks ahead and asks for images that it has not parsed yet.
func (v *visit) hasOnError(url string) bool {
	quoted, _ := json.Marshal(url) // a string never fails
	for {
		answer, _ := chromedp.Run(v.ctx, chromedp.Evaluate[string]("__linksonde.hasOnError("+string(quoted)+")")) // an error means that the visit is over
		v.mu.Lock()
		isLeaving := v.leftFor != ""
		v.mu.Unlock()
		if answer != "not parsed yet" || isLeaving {
			return answer == "yes"
		}
		time.Sleep(pollInterval)
	}
}

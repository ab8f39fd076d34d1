package render

import (
	"encoding/json"
	"net/http"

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
	url, _ := json.Marshal(paused.Request.URL) // a string never fails
	if v.hosts.allow(v.request, r.URL) {
		if matters, _ := chromedp.Run(v.ctx, chromedp.Evaluate[bool]("__linksonde.hasOnError("+string(url)+")")); matters {
			v.relay(paused, r)
			return
		}
	}
	v.tab.fulfil(paused, standIn)
}

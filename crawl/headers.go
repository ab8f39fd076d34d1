package crawl

import (
	"net/http"
	"strconv"
	"strings"
	"time"

	"github.com/linksonde/linksonde/internal/fetch/pace"
	"github.com/linksonde/linksonde/internal/fetch/web"
)

// contentTypeOf returns the media type in lower case, and its parameters. As
// in a browser, the last of several types wins, and keeps an earlier charset.
// The media type is empty if the content must tell.
func contentTypeOf(header http.Header) (media, parameters string) {
	for _, line := range header.Values("Content-Type") {
		for value := range strings.SplitSeq(line, ",") {
			value = strings.TrimSpace(value)
			end := strings.IndexAny(value+";", "; \t")
			switch name := strings.ToLower(value[:end]); {
			case !strings.Contains(name, "/"), name == "*/*", name == "unknown/unknown", name == "application/unknown":
			case name == media:
				parameters = value[end:] + parameters
			default:
				media, parameters = name, value[end:]
			}
		}
	}
	return media, parameters
}

// heedRetryAfter takes the wait that a redirect or an error asks for (RFC 9110,
// section 10.2.3). An answer that says when to come back is not the page's last word.
func (r *Response) heedRetryAfter(answer *web.Response) {
	status := answer.Status
	if status < http.StatusMultipleChoices || isMissing(r.Page) || r.Page.Problem == problemChallenge {
		return
	}
	switch r.RetryAfter = answer.RetryAfter(); {
	case r.RetryAfter == 0:
	case r.RetryAfter > pace.MaxPause && r.Page.Outcome != Unknown:
		r.Page = Page{URL: r.Page.URL, Status: status, Problem: answered(status) + ", and asks for a wait past the limit of 2 minutes"}
	case status >= http.StatusInternalServerError:
		r.Transient = true
	case status >= http.StatusBadRequest: // some rate limits answer 403
		r.Page, r.Transient = Page{URL: r.Page.URL, Status: status, Problem: answered(status)}, true
	}
}

// validatorsOf returns the headers by which a later change can be told. A date
// has whole seconds, so one from the second of the response would miss an edit
// in that same second (RFC 9110, section 8.8.2.2). So would nginx's ETag,
// which is that date and the size.
func validatorsOf(header http.Header) (etag, lastModified string) {
	etag, lastModified = header.Get("Etag"), header.Get("Last-Modified")
	modified, err := http.ParseTime(lastModified)
	if err != nil {
		return etag, ""
	}
	sent, err := http.ParseTime(header.Get("Date"))
	if err != nil {
		sent = time.Now().Truncate(time.Second)
	}
	if modified.Before(sent) {
		return etag, lastModified
	}
	if strings.Contains(etag, strconv.FormatInt(modified.Unix(), 16)) {
		return "", ""
	}
	return etag, ""
}

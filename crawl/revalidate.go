package crawl

import (
	"cmp"
	"context"
	"net/http"
	"strings"

	"github.com/linksonde/linksonde/crawl/internal/markup"
	"github.com/linksonde/linksonde/internal/fetch/web"
)

// revalidate sends a request that is conditional on an earlier page, if there is one.
func (c *Crawler) revalidate(ctx context.Context, r Request, earlier *Page) (Response, error) {
	if earlier == nil || earlier.ETag+earlier.LastModified == "" || earlier.Outcome != HTML && earlier.Outcome != File || c.folder != nil || isOutdated(earlier) {
		return c.recallOrSend(ctx, r)
	}
	conditional := r
	conditional.ETag, conditional.LastModified, conditional.Vary = earlier.ETag, earlier.LastModified, earlier.Vary
	response, err := c.recallOrSend(ctx, conditional)
	if err != nil || response.Page.Status != http.StatusNotModified || response.Page.Problem != "" {
		return response, err
	}
	if page, ok := freshened(*earlier, response); ok {
		return Response{Page: page}, nil
	}
	return c.send(ctx, r)
}

// isOutdated reports whether an earlier release read a page, and so may have missed some of it.
func isOutdated(p *Page) bool { return p.Details != nil && p.Details.Revision < Revision }

// notModified keeps what a 304 says anew of the stored page.
func notModified(answer *web.Response) Response {
	r := Response{Page: Page{Status: answer.Status, Vary: answer.Variant()}, Latency: answer.Latency, Updated: http.Header{}}
	for _, name := range []string{"Etag", "Last-Modified", "Date", "Cache-Control", "Vary", "X-Robots-Tag", "Refresh"} {
		if values := answer.Header[name]; values != nil {
			r.Updated[name] = values
		}
	}
	return r
}

// freshened returns a page as a 304 updates it (RFC 9111, section 4.3.4). It
// fails if the 304 is for another version, or if it changes something that the
// page holds merged with what its markup said.
func freshened(p Page, r Response) (_ Page, ok bool) {
	header := r.Updated
	if etag := header.Get("Etag"); etag != "" && p.ETag != "" && opaqueTag(etag) != opaqueTag(p.ETag) || header["Refresh"] != nil {
		return p, false
	}
	if values := header["X-Robots-Tag"]; values != nil {
		var directives markup.Directives
		for _, value := range values {
			directives.AddHeader(value)
		}
		if directives.NoIndex != p.NoIndex || directives.NoFollow != p.NoFollow {
			return p, false
		}
	}
	if header["Vary"] != nil {
		p.Vary = r.Page.Vary
	}
	etag, lastModified := validatorsOf(header)
	p.ETag, p.LastModified = cmp.Or(p.ETag, etag), cmp.Or(lastModified, p.LastModified)
	return p, true
}

// opaqueTag drops what servers add to an ETag when they compress, and leave out of a 304.
func opaqueTag(etag string) string {
	return strings.TrimSuffix(strings.Trim(strings.TrimPrefix(etag, "W/"), `"`), "-gzip")
}

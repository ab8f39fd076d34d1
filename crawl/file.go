package crawl

import (
	"context"
	"io"
)

// ReadFile returns the first limit bytes of a file in scope that is no page, such as a
// list of versions. It returns nil if there is none, or if robots.txt forbids it.
func (c *Crawler) ReadFile(ctx context.Context, url string, limit int64) (body []byte, err error) {
	if place, _ := c.scope.PlaceAsset(url); place != Inside {
		return nil, nil
	}
	if c.folder != nil {
		return c.ownFile(url, limit), nil
	}
	// A redirect is not followed, as it may lead to a host that the user did not name.
	request := c.request(url).forClient()
	response, err := c.retry(ctx, url, func() (Response, error) {
		return c.downloadOnce(ctx, request, func(r io.Reader) (err error) {
			body, err = io.ReadAll(io.LimitReader(r, limit))
			return err
		})
	})
	if err != nil || response.Page.Outcome != File || looksLikeHTML(body) {
		return nil, err
	}
	return body, nil
}

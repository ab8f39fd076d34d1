package crawl

import (
	"context"
	"fmt"
	"io"
	"maps"
	"net/http"
	"slices"

	"github.com/linksonde/linksonde/crawl/internal/markup"
	"github.com/linksonde/linksonde/crawl/internal/robots"
	"github.com/linksonde/linksonde/internal/weburl"
)

// Approach takes the place of Locate for a caller that brings its own URLs, on a
// site whose start page may be gone. It reads the robots.txt of an origin on the
// start's host, and nothing else. Call it for each origin, while no fetch is running.
//
// If robots.txt redirects to a URL that mayAsk refuses, the origin is taken to have none.
// The returned function reports whether robots.txt keeps search engines from a URL.
func (c *Crawler) Approach(ctx context.Context, origin string, mayAsk func(url string) bool) (hides func(url string) bool, err error) {
	s := c.scope.copy()
	s.stored.Guard = min(weburl.GuardFor(ctx, c.options.resolver, c.start), weburl.Private)
	s.stored.Origins = append(slices.Clone(s.stored.Origins), origin)
	var text []byte
	if !c.options.IgnoreRobots {
		if text, err = c.robotsWithin(ctx, origin, s.stored.Guard, mayAsk); err != nil {
			return nil, err
		}
		s.stored.Robots = map[string][]byte{origin: text}
		maps.Copy(s.stored.Robots, c.scope.stored.Robots)
	}
	c.use(s)
	rules := robots.Parse(text, "googlebot")
	return func(url string) bool { return !rules.Allows(weburl.Target(url)) }, nil
}

func (c *Crawler) robotsWithin(ctx context.Context, origin string, guard Guard, mayAsk func(url string) bool) (text []byte, err error) {
	const remedy = "use --ignore-robots if the site is yours"
	request := c.request(origin + "/robots.txt").forClient()
	request.Guard = guard
	for range maxRedirects {
		r, err := c.retry(ctx, request.URL, func() (Response, error) {
			return c.downloadOnce(ctx, request, func(body io.Reader) (err error) {
				text, err = robots.Read(body)
				return err
			})
		})
		switch page := r.Page; {
		case err != nil:
			return nil, err
		case page.Outcome == Redirect && mayAsk(page.Location):
			request.URL = page.Location
		case page.Outcome == File && robots.Parse(text, markup.Token).Delay > maxCrawlDelay:
			return nil, fmt.Errorf("its robots.txt asks for more than %v between requests; %s", maxCrawlDelay, remedy)
		case page.Outcome == File:
			return text, nil
		case page.Outcome == Redirect, page.Outcome == Broken && page.Status < http.StatusInternalServerError:
			return nil, nil
		case page.Status == 0:
			return nil, fmt.Errorf("%s cannot be reached: %s; %s", weburl.Origin(page.URL), page.Problem, c.remedy(page))
		default:
			return nil, fmt.Errorf("its robots.txt cannot be read: %s; %s", problemOf(page), remedy)
		}
	}
	return nil, nil
}

//go:build linux

package main

import (
	"context"
	"errors"
	"io"
	"net/http"
	"os"
	"strings"
	"sync"

	"github.com/gocolly/colly/v2"
	"github.com/linksonde/linksonde/internal/weburl"
	"golang.org/x/net/html"
	"golang.org/x/sync/errgroup"
)

// collyLoop crawls a site in the way that colly's examples do. That parses each
// link again and lets some URLs through twice, unless it keeps its own set of them.
func collyLoop(start string, ownSet bool) error {
	origin := weburl.Origin(start) + "/"
	c := colly.NewCollector(colly.Async())
	c.WithTransport(&http.Transport{MaxIdleConnsPerHost: connections})
	c.SetRedirectHandler(func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse })
	if err := c.Limit(&colly.LimitRule{DomainGlob: "*", Parallelism: connections}); err != nil {
		return err
	}
	var seen sync.Map
	repeats := func(url string) bool {
		_, again := seen.LoadOrStore(url, true)
		return again
	}
	c.OnHTML("a[href]", func(e *colly.HTMLElement) {
		if url, _, _ := strings.Cut(e.Request.AbsoluteURL(e.Attr("href")), "#"); strings.HasPrefix(url, origin) && (!ownSet || !repeats(url)) {
			_ = e.Request.Visit(url) // it fails for a URL already visited
		}
	})
	err := c.Visit(start)
	c.Wait()
	return err
}

// floor downloads and tokenises a list of URLs, and does nothing else.
func floor(ctx context.Context, list string) error {
	urls, err := os.ReadFile(list)
	if err != nil {
		return err
	}
	client := &http.Client{Transport: &http.Transport{MaxIdleConnsPerHost: connections}}
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(connections)
	for url := range strings.FieldsSeq(string(urls)) {
		group.Go(func() error { return tokenise(ctx, client, url) })
	}
	return group.Wait()
}

func tokenise(ctx context.Context, client *http.Client, url string) error {
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, url, nil)
	if err != nil {
		return err
	}
	response, err := client.Do(request)
	if err != nil {
		return err
	}
	defer func() { _ = response.Body.Close() }() // only read
	tokens := html.NewTokenizer(response.Body)
	for tokens.Next() != html.ErrorToken {
		continue
	}
	if errors.Is(tokens.Err(), io.EOF) {
		return nil
	}
	return tokens.Err()
}

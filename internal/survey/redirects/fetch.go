package redirects

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"path/filepath"
	"strings"

	"golang.org/x/sync/errgroup"

	"github.com/linksonde/linksonde/cache"
	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/internal/weburl"
)

// CacheSite is the site of every cache that holds a map's answers. No crawl has this name.
const CacheSite = "a redirect map"

// runInfo is what a cache keeps of a run beside its pages.
type runInfo struct {
	Site     string `json:"site"`
	Seed     uint64 `json:"seed"`
	Finished bool   `json:"finished"`
}

// openCache resumes the last run if it is unfinished, or if it is to be continued.
func (c *check) openCache() (err error) {
	name := filepath.Base(c.File)
	c.Run.Cache = cmp.Or(c.Settings.Cache, strings.TrimLeft(strings.TrimSuffix(name, filepath.Ext(name))+".redirects.linksonde", "-."))
	if c.cache, err = cache.Open(c.Run.Cache); errors.Is(err, fs.ErrNotExist) && !c.Continue {
		c.cache, err = cache.Create(c.Run.Cache, CacheSite)
	}
	if err != nil {
		return err
	}
	if c.cache.Site() != CacheSite {
		return fmt.Errorf("%s holds a crawl of %s; give another --cache", c.Run.Cache, c.cache.Site())
	}
	var last runInfo
	if c.cache.Runs() > 0 {
		if c.run, err = c.cache.Run(c.cache.Runs()); err != nil {
			return err
		}
		if err := json.Unmarshal(c.run.Info(), &last); err != nil {
			return fmt.Errorf("%s is damaged (%w); give another --cache", c.Run.Cache, err)
		}
	}
	resumes := c.run != nil && last.Site == c.Site && (c.Continue || !last.Finished && !c.Fresh)
	switch {
	case c.Continue && !resumes:
		return fmt.Errorf("the last run in %s had another --site; give the same, or leave out --continue", c.Run.Cache)
	case c.Settings.Seed != nil:
		c.Seed = *c.Settings.Seed
	case resumes:
		c.Seed = last.Seed
	default:
		c.Seed = uint64(rand.Uint32())
	}
	if resumes {
		c.Notify(fmt.Sprintf("Going on from the %d answers in %s (--fresh starts again).", c.run.Len(), c.Run.Cache))
		return c.run.SetInfo(c.info(false))
	}
	c.run, err = c.cache.NewRun(c.info(false), nil)
	return err
}

func (c *check) info(finished bool) []byte {
	text, _ := json.Marshal(runInfo{Site: c.Site, Seed: c.Seed, Finished: finished}) // plain data cannot fail
	return text
}

// fetch adds the pages at urls to c.pages, as far as they came before any error.
func (c *check) fetch(ctx context.Context, urls []string) error {
	byHost := map[*host][]string{}
	for _, url := range urls {
		h := c.hosts[weburl.Host(url)]
		byHost[h] = append(byHost[h], url)
	}
	var group errgroup.Group
	group.SetLimit(c.Settings.Concurrency)
	for h, urls := range byHost {
		group.Go(func() error { return c.approach(ctx, h, urls) })
	}
	if err := group.Wait(); err != nil {
		return err
	}
	pages, reused := make([]crawl.Page, len(urls)), make([]bool, len(urls))
	for i, url := range urls {
		group.Go(func() (err error) {
			pages[i], reused[i], err = c.page(ctx, url)
			return err
		})
	}
	err := group.Wait()
	for i, page := range pages {
		if page.URL != "" {
			c.pages[urls[i]] = page
		}
		if reused[i] {
			c.Run.Reused++
		}
	}
	return err
}

func (c *check) page(ctx context.Context, url string) (p crawl.Page, reused bool, err error) {
	if p, ok, err := c.run.Page(url); err != nil || ok && p.Outcome != crawl.Unknown {
		return p, ok, err
	}
	h := c.hosts[weburl.Host(url)]
	if problem := h.origins[weburl.Origin(url)].problem; problem != "" {
		return crawl.Page{URL: url, Problem: problem}, false, nil
	}
	if p, err = h.crawler.Fetch(ctx, url, nil); err != nil {
		return crawl.Page{}, false, err
	}
	// The strings are copied, so that the rest of the page can be freed.
	p = crawl.Page{
		URL: url, Outcome: p.Outcome, Status: p.Status, Problem: p.Problem, NoIndex: p.NoIndex,
		Location: strings.Clone(p.Location), Canonical: strings.Clone(p.Canonical),
	}
	return p, false, c.run.Put(p)
}

// confirm finds a refusal that began too late for a fetch to tell.
func (c *check) confirm(ctx context.Context) error {
	for _, h := range c.hosts {
		if h.crawler == nil || h.crawler.IsDirectory() {
			continue
		}
		if err := h.crawler.Confirm(ctx); err != nil {
			return err
		}
	}
	return nil
}

// forgetRefused makes the answers that were part of a refusal unknown.
func (c *check) forgetRefused(err error) error {
	refusal, ok := errors.AsType[*crawl.RefusedError](err)
	if !ok {
		return nil
	}
	for _, url := range refusal.URLs {
		c.pages[url] = crawl.Page{URL: url, Problem: "the site was refusing requests"}
		if err := c.run.Put(c.pages[url]); err != nil {
			return err
		}
	}
	return nil
}

// Package redirects checks a redirect map, a table of old and new URLs, against a site.
package redirects

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"slices"

	"github.com/linksonde/linksonde/cache"
	"github.com/linksonde/linksonde/configs"
	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/findings/redirectmap"
	"github.com/linksonde/linksonde/internal/judge/measure"
	"github.com/linksonde/linksonde/internal/judge/rules"
	"github.com/linksonde/linksonde/internal/judge/visits"
)

const (
	defaultBudget = 1000
	// maxBatch is the most rows that are followed at once.
	maxBatch = 256
)

// A Request says what to check.
type Request struct {
	// File is the map's name, or "-" for Stdin.
	File  string
	Stdin io.Reader
	// Target is --site: a URL, a directory, or empty.
	Target   string
	Settings configs.Settings
	// Options say how to make requests.
	Options         crawl.Options
	Continue, Fresh bool
	// Notify takes lines that are no part of the result.
	Notify func(string)
}

// A check is a Result in the making.
type check struct {
	Request
	redirectmap.Result

	site      string         // the origin of Target
	directory *crawl.Crawler // nil unless Target is one
	hosts     map[string]*host
	standsIn  map[string]bool // by host
	// movesToSite is set if the map names the site's own host among its new URLs.
	movesToSite bool

	cache *cache.Cache
	run   *cache.Run
	pages map[string]crawl.Page // by address

	uniform []int          // the rows in random order
	visited *visits.Sample // of no rows, if there is no traffic
}

// Check reads a map and follows its rows, as far as the budget goes. If the run
// is cut short, it returns what is known along with the error.
func Check(ctx context.Context, request Request) (r *redirectmap.Result, err error) {
	c := &check{Request: request, hosts: map[string]*host{}, standsIn: map[string]bool{}, pages: map[string]crawl.Page{}}
	c.Format, c.Confidence, c.Notes = result.Format, c.Settings.Confidence, []string{}
	c.Options.Rate, c.Options.IgnoreRobots = c.Settings.Rate, c.Settings.IgnoreRobots
	defer func() { err = cmp.Or(err, c.close()) }()
	if err := c.open(ctx); err != nil {
		return nil, err
	}
	if err = c.followRows(ctx); err == nil {
		err = c.confirm(ctx)
	}
	if c.Run.Interrupted = err != nil; err == nil {
		err = c.run.SetInfo(c.info(true))
	}
	err = cmp.Or(c.forgetRefused(err), err)
	c.conclude()
	return &c.Result, err
}

func (c *check) open(ctx context.Context) error {
	switch {
	case c.Continue && c.Fresh:
		return errors.New("--continue and --fresh contradict each other; give one")
	case c.Settings.Agent != "" && len(c.Settings.Traffic) == 0:
		return errors.New("--agent picks requests from a log; give the log with --traffic")
	}
	moves, err := c.readMap()
	if err != nil {
		return err
	}
	if err := c.openSite(ctx); err != nil {
		return err
	}
	if err := c.addRows(moves); err != nil {
		return err
	}
	if err := cmp.Or(c.nameHosts(), c.readTraffic()); err != nil {
		return err
	}
	return c.openCache()
}

func (c *check) close() error {
	for _, h := range c.hosts {
		if h.crawler != nil {
			c.Run.Requests += h.crawler.Requests()
			_ = h.crawler.Close() // it only drops idle connections
		}
	}
	if c.cache == nil {
		return nil
	}
	return c.cache.Close()
}

func (c *check) note(format string, args ...any) {
	c.Notes = append(c.Notes, fmt.Sprintf(format, args...))
}

// order returns every row once: the busiest, and then by turns one drawn
// uniformly and one drawn by visits.
func (c *check) order() (order []*redirectmap.Row) {
	counts := make([]int, len(c.Rows))
	for i, row := range c.Rows {
		counts[i] = row.Visits
	}
	c.uniform, c.visited = rand.New(rand.NewPCG(c.Seed, 0)).Perm(len(c.Rows)), visits.NewSample(counts, c.Seed)
	taken := make([]bool, len(c.Rows))
	take := func(i int) {
		if !taken[i] {
			taken[i], order = true, append(order, &c.Rows[i])
		}
	}
	for _, i := range c.visited.Head() {
		take(i)
	}
	draws := 0
	for _, i := range c.uniform {
		take(i)
		draws = c.visited.Drawn(draws, func(i int) bool { return taken[i] })
		if i, ok := c.visited.Draw(draws); ok {
			take(i)
		}
	}
	return order
}

// followRows takes the rows in batches, and each batch a hop at a time. So which
// URLs the budget goes to never depends on timing.
func (c *check) followRows(ctx context.Context) error {
	budget := int(c.Settings.Budget)
	if budget == 0 {
		if budget = defaultBudget; c.directory != nil {
			budget = int(configs.All)
		}
	}
	var batch []*redirectmap.Row
	for waiting := c.order(); len(c.pages) < budget && len(waiting)+len(batch) > 0; {
		// Batches shrink towards the end, so that few rows are left half followed.
		left := budget - len(c.pages)
		more := min(len(waiting), max(0, min(maxBatch, 1+left/4)-len(batch)))
		batch, waiting = append(batch, waiting[:more]...), waiting[more:]
		var urls []string
		batch = slices.DeleteFunc(batch, func(row *redirectmap.Row) bool {
			next := c.judge(row)
			if next != "" && !slices.Contains(urls, next) {
				urls = append(urls, next)
			}
			return next == ""
		})
		if err := c.fetch(ctx, urls[:min(len(urls), left)]); err != nil {
			return err
		}
	}
	return nil
}

func (c *check) conclude() {
	c.Consulted, c.Counts, c.Bounds = len(c.pages), map[redirectmap.Outcome]int{}, map[redirectmap.Outcome]redirectmap.Bounds{}
	for _, outcome := range redirectmap.Outcomes {
		c.Counts[outcome] = 0
	}
	hostOnly := 0
	for i := range c.Rows {
		row := &c.Rows[i]
		if c.judge(row) != "" {
			c.Unasked++
		}
		if row.Outcome == redirectmap.Right && row.Hops == 0 && row.New != "" && row.New != row.Old {
			hostOnly++
		}
		c.Counts[row.Outcome]++
	}
	if hostOnly > 0 {
		c.note("Rows whose two URLs are one page here, as when only the host changes, count as right if it loads: %d. Check their redirects after launch, without --site.", hostOnly)
	}
	for _, outcome := range redirectmap.Outcomes {
		if outcome != redirectmap.Unknown {
			c.Bounds[outcome] = c.bound(outcome)
		}
	}
	c.Patterns, c.Faults = redirectmap.FindPatterns(c.Rows), redirectmap.FindFaults(c.Rows)
}

// bound counts a row that is unknown both ways.
func (c *check) bound(outcome redirectmap.Outcome) (b redirectmap.Bounds) {
	truth := func(i int) rules.Truth {
		switch c.Rows[i].Outcome {
		case outcome:
			return rules.Yes
		case redirectmap.Unknown:
			return rules.Maybe
		}
		return rules.No
	}
	isJudged := func(i int) bool { return c.Rows[i].Judged }
	b.Certain = result.Interval{Low: c.Counts[outcome], High: c.Counts[outcome] + c.Counts[redirectmap.Unknown]}
	if b.Likely = b.Certain; !b.Certain.Exact() {
		var truths []rules.Truth
		for _, i := range c.uniform {
			if !isJudged(i) {
				break
			}
			truths = append(truths, truth(i))
		}
		b.Likely = measure.SampleBounds(len(c.Rows), truths, c.Confidence).Within(b.Certain)
	}
	if c.Traffic != nil {
		b.Visits = new(c.visited.Bounds(truth, c.visited.Drawn(0, isJudged), c.Confidence))
	}
	return b
}

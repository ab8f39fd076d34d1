package crawl

import (
	"fmt"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/dustin/go-humanize/english"

	"github.com/linksonde/linksonde/crawl/internal/host"
	"github.com/linksonde/linksonde/internal/weburl"
)

// useHost reads the settings of the directory's host, and puts them in force at the present mount.
func (c *Crawler) useHost() (*host.Host, error) {
	h, err := host.Read(host.Build{Dir: c.site, Origin: weburl.Origin(c.folder.At()), Named: c.options.StaticHost, AccessFiles: c.folder.AccessFiles()})
	if err != nil {
		return nil, fmt.Errorf("cannot read the directory's _redirects: %w; mend it, or give --as-spelled", err)
	}
	c.folder.UseHost(h)
	return h, nil
}

// noteHost says in one line which settings are obeyed.
func (s *Scope) noteHost(h *host.Host) {
	var names []string
	rules, unsure := 0, 0
	for _, file := range h.Files {
		if file.Err != nil {
			s.guess(file.Name, "The host's %.100s cannot be read, as %v. Until it is mended, URLs that the build lacks are unknown%s", file.Name, file.Err, asSpelled)
			continue
		}
		if name := path.Base(file.Name); !slices.Contains(names, name) {
			names = append(names, name)
		}
		rules, unsure = rules+file.Rules, unsure+file.Unsure
	}
	s.stored.Mount.Redirects = len(h.Files) > 0
	if rules == 0 {
		return
	}
	line := "The host's rules in " + english.OxfordWordSeries(names, "and") + " are obeyed"
	if unsure > 0 {
		line += fmt.Sprintf(", except for %d of the %d, which have conditions or cannot be read. A missing URL that one of those may answer is unknown", unsure, rules)
	}
	if h.CatchAll {
		line += ". One rule answers every URL, so no link looks broken"
	}
	s.guess("_redirects", "%s%s", line, asSpelled)
}

// withoutFile returns the answer for a URL that a directory has no plain answer for.
func (c *Crawler) withoutFile(url string) (page Page, ok bool) {
	switch {
	case c.folder == nil:
		return Page{}, false
	case !c.folder.Holds(url):
		return Page{URL: url, Problem: "it is outside the directory"}, true
	case c.options.MergeSpellings && c.folder.LeavesForProject(url):
		return Page{URL: url, Outcome: File}, true // like a link to any other site, it leads nowhere in this one
	case c.folder.FallsBack(url):
		return Page{URL: url, Outcome: Broken, Problem: "the build lacks it, and the host answers with an HTML page in its place"}, true
	}
	problem := c.folder.Unsure(url)
	return Page{URL: url, Problem: problem}, problem != ""
}

// asFiles gives each of a page's URLs the name of the file that answers it. A
// missing image or script keeps its own, as the page that a host sends instead is no use.
func (c *Crawler) asFiles(given Page) Page {
	p := given.respelled(c.folder.Vertex)
	if given.Details == nil {
		return p
	}
	for i, asset := range given.Details.Assets {
		if p.Details.Assets[i].URL == asset.URL {
			continue
		}
		url := withoutQuery(c.scope.withoutAlias(asset.URL))
		if (asset.Kind != AssetOther || path.Ext(url) != "") && c.folder.FallsBack(url) {
			p.Details.Assets[i].URL = url
		}
	}
	return p
}

// Stamp returns a text that differs once a directory's files have changed, and
// when the last was written. It leaves out caches, baselines and the given
// files. For a site it returns nothing.
func (c *Crawler) Stamp(except ...string) (stamp string, changed time.Time) {
	if c.folder == nil {
		return "", time.Time{}
	}
	skipped := map[string]bool{}
	for _, name := range except {
		if full, err := filepath.Abs(name); err == nil {
			skipped[full] = true
		}
	}
	state := c.folder.State(func(name string) bool {
		return skipped[name] || strings.HasSuffix(name, ".baseline") || strings.HasSuffix(name, ".linksonde") && !isDirectory(name)
	})
	return state.Stamp, state.Changed
}

func isDirectory(name string) bool {
	info, err := os.Stat(name)
	return err == nil && info.IsDir()
}

// Warnings returns what the fetches so far have shown that no page records.
func (c *Crawler) Warnings() (warnings []string) {
	if c.folder == nil {
		return nil
	}
	if miscased := c.folder.Miscased(); len(miscased) > 0 {
		name := slices.Min(slices.Collect(maps.Keys(miscased)))
		warnings = append(warnings, fmt.Sprintf("Links to %s work only because this file system ignores letter case, such as /%.100s for /%.100s. Most hosts answer them with 404.",
			english.Plural(len(miscased), "file", ""), name, miscased[name]))
	}
	if projects := c.folder.Projects(); len(projects) > 0 {
		const shown = 10
		warnings = append(warnings, fmt.Sprintf("Links to %s that the build lacks were not checked, as GitHub Pages may serve each from another repository: /%.500s/. With --as-spelled they count as broken.",
			english.Plural(len(projects), "folder", ""), strings.Join(projects[:min(len(projects), shown)], "/, /")))
	}
	return warnings
}

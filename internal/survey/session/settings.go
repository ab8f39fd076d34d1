package session

import (
	"cmp"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/linksonde/linksonde/configs"
	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/internal/version"
	"golang.org/x/net/http/httpguts"
)

func (s *Session) crawlOptions() (crawl.Options, error) {
	options, err := FetchOptions(s.Settings)
	options.Rate = s.Settings.Rate
	kept := storable(s.Settings) // the scope, which holds the patterns, is stored too
	options.Include, options.Exclude = kept.Include, kept.Exclude
	options.Hosts, options.DropParams = s.Settings.Hosts, kept.DropParams
	options.IgnoreRobots, options.BaseURL = s.Settings.IgnoreRobots, s.Settings.BaseURL
	options.MergeSpellings, options.Platforms = !s.Settings.AsSpelled, s.Settings.PossiblePlatforms()
	options.Selector = s.info.Selector
	for _, rule := range s.Settings.Rules {
		options.Selectors = append(options.Selectors, cmp.Or(rule.Require, rule.Forbid))
	}
	return options, err
}

// FetchOptions returns the options that say how to make one request.
func FetchOptions(settings configs.Settings) (crawl.Options, error) {
	userAgent := cmp.Or(settings.UserAgent, "linksonde/"+version.String())
	options := crawl.Options{
		Concurrency: settings.Concurrency, Timeout: settings.Timeout, UserAgent: userAgent,
		Header: http.Header{}, BasicAuth: settings.BasicAuth, CookieFile: settings.Cookies,
		CACert: settings.CACert, Insecure: settings.Insecure,
	}
	for i, header := range settings.Headers {
		name, value, ok := strings.Cut(header, ":")
		name, value = strings.TrimSpace(name), strings.TrimSpace(value)
		if !ok || !httpguts.ValidHeaderFieldName(name) || !httpguts.ValidHeaderFieldValue(value) {
			// The header is not quoted, as it may hold a secret.
			return options, fmt.Errorf("--header number %d is not a header: write it on one line as 'Name: value'", i+1)
		}
		options.Header.Add(name, value)
	}
	return options, nil
}

// inherited returns the settings of a stored run that a later command starts
// from. Where to write, and what to run or trust, is never taken from a file
// that may have come from someone else.
func inherited(stored configs.Settings) configs.Settings {
	defaults := configs.Defaults()
	stored.Format, stored.Cache, stored.Report = defaults.Format, defaults.Cache, defaults.Report
	stored.Browser, stored.Insecure, stored.CACert = defaults.Browser, defaults.Insecure, defaults.CACert
	return stored
}

// scopeDifference names a flag that shapes the scope or the list and differs
// between a stored run and the given settings, if there is one.
func scopeDifference(stored, given configs.Settings) string {
	given = storable(given)
	for _, setting := range []struct {
		flag string
		same bool
	}{
		{"include", slices.Equal(stored.Include, given.Include)},
		{"exclude", slices.Equal(stored.Exclude, given.Exclude)},
		{"host", slices.Equal(stored.Hosts, given.Hosts)},
		{"drop-param", slices.Equal(stored.DropParams, given.DropParams)},
		{"ignore-robots", stored.IgnoreRobots == given.IgnoreRobots},
		{"base-url", stored.BaseURL == given.BaseURL},
		{"sitemap", slices.Equal(stored.Sitemaps, given.Sitemaps)},
		{"urls", slices.Equal(stored.URLFiles(), given.URLFiles())},
		{"traffic", slices.Equal(stored.Traffic, given.Traffic)},
		{"traffic-column", stored.TrafficColumn == given.TrafficColumn},
		{"agent", stored.Agent == given.Agent},
		{"as-spelled", stored.AsSpelled == given.AsSpelled},
		{"platform", stored.Platform == given.Platform},
		{"url-column", stored.URLColumn == given.URLColumn},
	} {
		if !setting.same {
			return setting.flag
		}
	}
	return ""
}

// UnusedOffSite names a flag that is given and means something only for a site, if there is one.
func UnusedOffSite(given configs.Settings) string {
	switch defaults := configs.Defaults(); {
	case given.Links != defaults.Links:
		return "links"
	case len(given.Allow) > 0:
		return "allow"
	default:
		return scopeDifference(defaults, given)
	}
}

// isMissingDirectory keeps a name such as "public" or "build/html" from being looked up as a host.
func isMissingDirectory(target string) bool {
	first, _, _ := strings.Cut(strings.TrimSpace(target), "/")
	_, err := os.Stat(target)
	return err != nil && first != "" && !strings.ContainsAny(first, ".:") && !strings.EqualFold(first, "localhost")
}

// defaultCachePath is HOST.linksonde, or for a directory its own name.
func defaultCachePath(c *crawl.Crawler) string {
	name := c.Site()
	if c.IsDirectory() {
		name = filepath.Base(name)
	}
	return strings.NewReplacer(":", "_", "[", "", "]", "", "/", "", `\`, "").Replace(name) + ".linksonde"
}

// checkFolderOf finds out before the crawl that its cache could not be made.
func checkFolderOf(path string) error {
	if folder, err := os.Stat(filepath.Dir(path)); err != nil || !folder.IsDir() {
		return fmt.Errorf("cannot make the cache %s, as there is no folder %s: make it, or give another --cache", path, filepath.Dir(path))
	}
	return nil
}

package crawl

import (
	"io"
	"regexp"

	"github.com/linksonde/linksonde/internal/weburl"
)

// maxStub is the size of the largest file that is taken for a script's redirect.
const maxStub = 2 << 10

const setsLocation = `(?:window\.|document\.|top\.)?location(?:(?:\.href)?\s*=|\.(?:replace|assign)\()\s*`

var (
	// The script does nothing first, and adds nothing to the address but the query and the fragment.
	redirectsAtOnce = regexp.MustCompile(`(?i)<script[^>]*>\s*` + setsLocation + `["']([^"'\\]+)["'](?:\s*\+\s*(?:window\.)?location\.(?:search|hash))*\s*(?:[;)]|</script)`)
	// A script whose address is harder to read has it again, for visitors without scripts.
	redirectsSomehow = regexp.MustCompile(setsLocation + `[^=]`)
	fallbackRefresh  = regexp.MustCompile(`(?i)<noscript>\s*<meta[^>]*refresh[^>]*\burl='?([^"'>]+)`)
)

// withScriptRedirect gives a directory's page the Location of its script, if that
// is all the page is for. Several generators write their redirect stubs so.
func (c *Crawler) withScriptRedirect(p Page) Page {
	if c.scope.AsSpelled() || p.Outcome != HTML || p.Location != "" || p.Size > maxStub || len(p.Links) > 1 || p.Details == nil || !p.Details.HasScript {
		return p
	}
	c.readOwnFile(p.URL, func(r io.Reader) error {
		text, err := io.ReadAll(io.LimitReader(r, maxStub))
		match := redirectsAtOnce.FindSubmatch(text)
		if match == nil && redirectsSomehow.Match(text) {
			match = fallbackRefresh.FindSubmatch(text)
		}
		if match != nil {
			p.Location, _ = weburl.NewBase(p.URL).Resolve(string(match[1])) // no URL, no redirect
			p.Shell = false
		}
		return err
	})
	return p
}

package crawl

import (
	"bytes"
	"regexp"
	"slices"

	"github.com/linksonde/linksonde/internal/weburl"
)

// maxStub is the size of the largest file that is taken for a script's redirect.
const maxStub = 4 << 10

var (
	inlineScript = regexp.MustCompile(`(?is)<script[^>]*>(.*?)</script`)
	setsLocation = regexp.MustCompile(`(?:(?:window|document|top|self|parent)\.)*\blocation(?:(?:\.href)?\s*=\s*([^=\s])|\.(?:replace|assign)\(\s*(\S))`)
	// onLoad is how a script may put off its redirect without making it depend on anything.
	onLoad = regexp.MustCompile(`(?:\bonload\s*=|\bsetTimeout\(|addEventListener\(\s*["'](?:load|DOMContentLoaded)["']\s*,)\s*(?:function\s*\w*\(\w*\)|\(\w*\)\s*=>)\s*\{?`)
	// guarded matches code that ends in a condition, on which the next statement depends.
	guarded = regexp.MustCompile(`(?:\b(?:if|while)\s*\([^;{}]*\)|\belse|&&|\|\||[?:]|=>)\s*$`)
	// wholeAddress matches an address to which a script adds nothing but the query and the fragment.
	wholeAddress = regexp.MustCompile("^[\"'`]([^\"'`\\\\$]+)[\"'`]" + `(?:\s*\+\s*(?:window\.|document\.)?location\.(?:search|hash))*\s*(?:[;)},\n]|$)`)
	// pathInQuotes matches a string that names a page.
	pathInQuotes = regexp.MustCompile(`["']((?:[\w.:/%~-]*/[\w.%~-]+/?|[\w.%~-]+(?:/|\.html?))(?:#[\w-]*)?)["']`)
	// joinsPath matches code that builds an address from parts, other than the query and the fragment.
	joinsPath       = regexp.MustCompile(`\+\s*["'][\w./]|/["']\s*\+\s*(?:navigator|lang|version|path)|\.replace\(\s*(?:/|["'][^"']*["']\s*,)`)
	defaultTarget   = regexp.MustCompile(`(?:""|'')\s*:\s*["']([^"'\\]+)["']`)
	fallbackRefresh = regexp.MustCompile(`(?i)<noscript>\s*<meta[^>]*refresh[^>]*\burl='?([^"'>]+)`)
)

// scriptRedirect reports whether a small page has a script that always sends its visitors
// on, as the redirect stubs of several generators do. The URL is empty if it is in a variable
// that is hard to read. A page that works out an address from the visitor is no stub.
func scriptRedirect(base string, page []byte) (url string, redirects bool) {
	if len(page) > maxStub || !bytes.Contains(page, []byte("location")) || bytes.Contains(page, []byte("cookie")) {
		return "", false
	}
	for _, script := range inlineScript.FindAllSubmatch(page, -1) {
		code := onLoad.ReplaceAll(script[1], []byte(";"))
		for _, at := range setsLocation.FindAllSubmatchIndex(code, -1) {
			before, value := code[:at[0]], code[max(at[2], at[4]):]
			if bytes.Count(before, []byte("{")) > bytes.Count(before, []byte("}")) || guarded.Match(before) {
				continue
			}
			if ref := redirectTarget(value, code, page); ref != nil {
				url, _ = weburl.NewBase(base).Resolve(string(ref)) // no URL, no target
			}
			return url, url != "" || !bytes.ContainsAny(value[:1], "\"'`")
		}
	}
	return "", false
}

// redirectTarget returns the address that value gives to the location. If that is a
// variable, it takes the one for visitors without scripts, or the only one in the code.
func redirectTarget(value, code, page []byte) []byte {
	if match := wholeAddress.FindSubmatch(value); match != nil {
		return match[1]
	}
	if match := fallbackRefresh.FindSubmatch(page); match != nil {
		return match[1]
	}
	if match := defaultTarget.FindSubmatch(code); match != nil {
		return match[1]
	}
	paths := pathInQuotes.FindAllSubmatch(code, -1)
	differs := func(other [][]byte) bool { return !bytes.Equal(other[1], paths[0][1]) }
	if len(paths) == 0 || slices.ContainsFunc(paths, differs) || joinsPath.Match(code) {
		return nil
	}
	return paths[0][1]
}

// withScriptRedirect gives a page the Location of its script, if that is all the page is for.
func (c *Crawler) withScriptRedirect(p Page) Page {
	if !c.scope.AsSpelled() && p.Details != nil && p.Details.ScriptRedirect != "" && p.Details.ScriptRedirect != p.URL {
		p.Location, p.Shell = p.Details.ScriptRedirect, false
	}
	return p
}

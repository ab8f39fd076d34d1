package crawl

import "context"

// An Outcome is what kind of answer a URL gave.
type Outcome uint8

const (
	// Unknown is a URL that could not be read. It may hold any links.
	Unknown Outcome = iota
	// HTML is a live page. It has a Location if it has a meta refresh.
	HTML
	// File is a live URL that is not HTML. Its body was not downloaded,
	// unless it is a style sheet.
	File
	// Redirect is a 3xx answer with a Location.
	Redirect
	// Broken is a 4xx or 5xx answer, or a redirect that leads nowhere.
	Broken
)

// A Page is the answer for one URL. It does not depend on the crawl's scope.
// All its URLs are absolute http or https ones, in normal form.
type Page struct {
	URL     string
	Outcome Outcome
	// Status is the HTTP status, or zero if there was no response.
	Status int
	// Problem says in plain words why the page is Unknown, or Broken without
	// an error status.
	Problem string

	// Location is the target of a redirect or of a meta refresh.
	Location  string
	Title     string
	Canonical string
	// NoIndex and NoFollow come from a robots meta tag or header.
	NoIndex, NoFollow bool
	// Shell is set for a page that looks like an application whose links are
	// yet to be built by a script.
	Shell bool

	// Links are in document order, without Location and without links to the
	// page itself. Of links that differ only in Anchor, one is kept, with the
	// first anchor that is not empty.
	Links []Link

	// ETag and LastModified let a later run ask whether the page has changed.
	ETag, LastModified string
	// Vary stands for the request headers that the answer depends on. The
	// validators hold only for a request that agrees in them.
	Vary string
	// Size is the number of bytes of HTML read, inflated.
	Size int64

	// Details is set for HTML, and for a style sheet, which has only what it loads.
	// A redirect has them if its Location has a fragment.
	// It is nil for a page that was stored in cache format 1.
	Details *Details
}

// A Link is a reference from a page to a URL.
type Link struct {
	URL string
	// Anchor is the link's text with its spaces collapsed, cut at 120 bytes.
	Anchor string
	// Rel is the rel attribute in lower case, its words parted by one space.
	Rel     string
	Element Element
	Region  Region
	// Selected is set if the link matches the crawl's CSS selector.
	Selected bool
}

// An Element is the kind of HTML element that holds a link.
type Element uint8

// The elements. A link element is recorded only if it has rel=next or is Selected.
const (
	ElementA Element = iota
	ElementArea
	ElementFrame
	ElementIframe
	ElementLink
	// ElementScript is a link in a menu that a script of a directory builds.
	ElementScript
)

// A Region is the part of a page that holds a link, by element or ARIA role.
// A link anywhere inside a footer is in the footer.
type Region uint8

// The regions.
const (
	RegionContent Region = iota
	RegionNav
	RegionHeader
	RegionFooter
	RegionAside
)

// A Fetcher makes one attempt at one URL, and follows no redirect. A [Crawler]
// adds robots.txt, pacing and retries. A Fetcher is safe for concurrent use.
type Fetcher interface {
	// Fetch reports a failure of the site in the Response. An error means
	// that the crawl cannot go on.
	Fetch(ctx context.Context, r Request) (Response, error)
}

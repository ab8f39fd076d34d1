package crawl

import "github.com/linksonde/linksonde/crawl/internal/markup"

// Details are what a page says besides its links. Like the [Page], they do not
// depend on the crawl's scope, and their URLs are absolute and in normal form.
// Nothing inside a template or a textarea counts.
type Details struct {
	// Revision is that of the release which read the page. It is zero in cache
	// format 2, which has none of the fields from Repeats on.
	Revision uint8 `json:",omitempty"`
	// LinkPositions has the position of each of the page's Links, at the same index.
	LinkPositions []Position `json:",omitempty"`
	// Assets are the URLs that the page loads, each once, in document order.
	// Those with a Since come last.
	Assets []Asset `json:",omitempty"`
	// FragmentLinks are the links that need a target, each once, in document
	// order. Those to one of the page's own Targets are left out.
	FragmentLinks []FragmentLink `json:",omitempty"`
	// Targets are the ids of elements and the names of a elements, sorted, each once.
	Targets []string `json:",omitempty"`
	// HasScript is set if the page runs a script, which may add targets.
	HasScript bool `json:",omitempty"`
	// UpgradesHTTP is set if a Content-Security-Policy has upgrade-insecure-requests,
	// so that an http asset is not mixed content.
	UpgradesHTTP bool `json:",omitempty"`

	// Lang is the lang, or else the xml:lang, of the html element.
	Lang string `json:",omitempty"`
	// Description is the first meta description that is not empty, cut at 300 bytes.
	Description string `json:",omitempty"`
	// HasH1 is set if there is an h1, or an element with the role heading at level 1.
	HasH1   bool    `json:",omitempty"`
	Digests Digests `json:",omitzero"`

	// Canonicals are all the rel=canonical, and Alternates all the rel=alternate
	// with an hreflang, of the Link header and then of link elements. An element
	// whose type is not HTML is no alternate.
	Canonicals, Alternates []Relation `json:",omitempty"`
	// NoIndex has a Mark for each noindex in a meta tag or a header. Its Text
	// is who is addressed: "robots" for all, "googlebot", "bingbot" or "linksonde".
	NoIndex []Mark `json:",omitempty"`
	// ImagesWithoutAlt marks the first 20 images that have no alt and no other
	// accessible name, and are neither hidden nor presentational. Text is the image's URL.
	ImagesWithoutAlt []Mark `json:",omitempty"`
	// UnnamedLinks marks the first 20 links to other pages that are not hidden and have no
	// accessible name, by the W3C's algorithm.
	// Text is the link's URL.
	UnnamedLinks []Mark `json:",omitempty"`
	// InvalidJSONLD marks the first 20 JSON-LD scripts that are not a JSON object
	// or array, at the first wrong character. Text says what is wrong.
	InvalidJSONLD []Mark `json:",omitempty"`
	// Matches has an entry for each of the request's Selectors, in their order.
	// It is nil if the page nests too deep for selectors to be tried.
	Matches []Match `json:",omitempty"`

	// Breadcrumbs are the URLs of the page's trail, from the top down and without
	// the page itself: those in its markup, or else those in its JSON-LD.
	Breadcrumbs []string `json:",omitempty"`
	// Related are the link elements whose rel is up, prev, first, last, index,
	// tag or category. An a element has its rel in Links. A canonical that
	// search engines ignore, as it has a language, a medium or a type, is here too,
	// and so is a rel=next that names the page itself.
	Related []Relation `json:",omitempty"`
	// Published is the day that the page gives as its date, such as "2024-05-31".
	Published string `json:",omitempty"`

	// Generators are the contents of the generator meta tags.
	Generators []string `json:",omitempty"`
	// Headers tell what software served the page, by name in lower case. Only
	// server, powered-by, x-powered-by and x-generator have their values. Any
	// other header whose name starts with "x-" is there with an empty one.
	Headers map[string]string `json:",omitempty"`

	// Repeats are all the occurrences of each link and asset that has several, and
	// of each link with a fragment. [Page.Occurrences] adds the rest.
	Repeats []Occurrence `json:",omitempty"`
	// ShadowTargets are the ids inside shadow roots, where no fragment finds them, sorted.
	ShadowTargets []string `json:",omitempty"`
	// ReplacesFragment is set for a redirect whose Location has a fragment of its own.
	ReplacesFragment bool `json:",omitempty"`
	// OnlyXMLLang is set if Lang is from an xml:lang, which has no effect in HTML.
	OnlyXMLLang bool `json:",omitempty"`
	// Base is the URL of the base element.
	Base string `json:",omitempty"`
	// ScriptRedirect is where a page that is nothing but a script sends its visitors.
	ScriptRedirect string `json:",omitempty"`
	// Options are the values of option elements that may be paths, as in a picker of versions.
	Options []string `json:",omitempty"`
	// RedLinks are the URLs of the content's links, and of links to the page itself,
	// that have a class which wikis give to links to missing pages.
	RedLinks []string `json:",omitempty"`
	// SharingImages are those of og:image and twitter:image.
	SharingImages []Asset `json:",omitempty"`
	// LocalAddresses marks the first 20 references that work only on their author's
	// machine, such as file:///C:/a.png, and BadAddresses those that are no URLs. Text is the reference.
	LocalAddresses, BadAddresses []Mark `json:",omitempty"`
	// Expired marks each unavailable_after that has passed. Text is its day.
	// Until a [Crawler] has seen the page, it has those of the future too.
	Expired []Mark `json:",omitempty"`
	// Variables are the custom properties with a relative url() that the page or the
	// sheet does not use itself. UsedVariables are those whose URL it would load, sorted.
	Variables     []Variable `json:",omitempty"`
	UsedVariables []string   `json:",omitempty"`
}

// Revision is the [Details].Revision of the pages that this release reads.
const Revision = markup.Revision

// A Variable is a CSS custom property that holds a relative URL. A browser
// resolves Ref against the style sheet that uses the property.
type Variable struct {
	Name, Ref string
	Position  Position
}

// A Position is a place in a page's source, as an editor counts it: from 1, in
// characters, with LF, CR or CRLF ending a line. That of a URL is where the URL
// is written. The zero Position is for what came from a header, or has no place.
type Position struct {
	Line, Column int32
}

// An Asset is a URL that a page or a style sheet loads.
type Asset struct {
	URL      string
	Kind     AssetKind
	Region   Region
	Position Position
	// Since is the first [Revision] that sees the asset, or zero if all do.
	Since uint8 `json:",omitempty"`
}

// An AssetKind is what an asset is loaded as.
type AssetKind uint8

// The kinds of asset. Any url() in CSS is AssetOther, as it may be a font.
const (
	AssetOther AssetKind = iota
	AssetImage
	AssetScript
	AssetStyleSheet
	AssetMedia
)

// A FragmentLink is a link to a target in a page.
type FragmentLink struct {
	// URL is the page's, without the fragment.
	URL string
	// Fragment is as it was written, less the # and any text directive. It is
	// never one that needs no target, such as "top" or a script's "!/route".
	Fragment string
	Region   Region
	Position Position
}

// A Relation is a link element, or an entry of a Link header.
type Relation struct {
	// URL is empty if the reference names no http or https URL.
	URL string
	// Rel is one word in lower case, and Lang is the hreflang as it was written.
	Rel, Lang string
	// Relative is set if the reference was written without a scheme or a host.
	Relative bool
	// InBody is set for an element outside the head, which search engines ignore.
	InBody   bool
	Position Position
}

// A Mark is something found in a page, and its place.
type Mark struct {
	Text     string
	Position Position
	// Since is the first [Revision] that makes the mark, or zero if all do.
	Since uint8 `json:",omitempty"`
}

// A Match says how many elements a CSS selector matches, and where the first is.
type Match struct {
	Selector string
	Count    int
	Position Position
}

// Digests are equal for pages that say the same, white space aside. Each is
// zero if there is nothing to digest.
type Digests struct {
	Title, Description uint64
	// Content covers the text and the images' sources in the main element, or,
	// if there is none, in all of the body but its nav, aside and footer.
	Content uint64
}

// LinkPosition returns the position of p.Links[i], which is zero if it was not recorded.
func (p Page) LinkPosition(i int) Position {
	if p.Details == nil || i >= len(p.Details.LinkPositions) {
		return Position{}
	}
	return p.Details.LinkPositions[i]
}

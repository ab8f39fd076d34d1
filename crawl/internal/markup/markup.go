// Package markup reads HTML pages and style sheets.
//
// All that a page says comes from one pass of a lexer, which a test holds to
// goquery's answers. A page is parsed into a tree only to match CSS selectors.
package markup

import (
	"errors"
	"net/http"
	"strings"
	"sync"

	"github.com/andybalholm/cascadia"
	"golang.org/x/text/encoding"
)

// The limits of one page.
const (
	MaxLinks      = 200_000
	maxURLBytes   = 32 << 20 // a long base could make a small page's links huge
	maxAnchor     = 120
	maxTitle      = 300
	maxLabel      = 100 // of a language or a generator
	maxGenerators = 8
	maxTrail      = 16
	maxMarks      = 20 // of each kind of fault
	maxOptions    = 300
	// shellProse is more text than an application shows before its script has run.
	shellProse = 100
)

// The ways in which a page is past a limit.
var (
	ErrTooManyLinks = errors.New("it has more links than the limit of 200,000")
	ErrLinksTooLong = errors.New("its links add up to more than the limit of 32 MiB")
	ErrTooDeep      = errors.New("its elements nest deeper than the limit of 512 for a CSS selector")
)

// XHTML is the media type of a page that a browser reads as XML.
const XHTML = "application/xhtml+xml"

// An Element is the kind of element that holds a link.
type Element uint8

// The elements, in the order of package crawl's.
const (
	A Element = iota
	Area
	Frame
	Iframe
	LinkTag
)

// A Region is the part of a page that holds a link.
type Region uint8

// The regions, in the order of package crawl's.
const (
	Content Region = iota
	Nav
	Header
	Footer
	Aside
)

// A Link is a reference to a URL in normal form.
type Link struct {
	URL, Anchor, Rel string
	Element          Element
	Region           Region
	Selected         bool
}

// A Kind is what a Note is about.
type Kind uint8

// The kinds. Those of assets come first, in the order of package crawl's.
const (
	OtherAsset Kind = iota
	Image
	Script
	StyleSheet
	Media
	FragmentLink // Text is the fragment
	Canonical
	Alternate // Text is the language
	Related   // Text is the relation
	NoIndex   // Text is the crawler that is addressed
	ImageWithoutAlt
	UnnamedLink
	InvalidJSONLD // Text is what is wrong
	SharingImage
	Option       // the value of an option element
	RedLink      // a link that is styled as one to a missing page
	LocalAddress // Text is an address that only its author's machine can open
	BadAddress   // Text is an address that is no URL
	Variable     // Text is a custom property, and URL the relative reference in it
	Expiry       // Text is the date of an unavailable_after
	withdrawn    // a note that a later part of the page has shown to be wrong
	kindCount
)

// A Note is something that a page has any number of, other than a link.
type Note struct {
	URL, Text        string
	Kind             Kind
	Region           Region
	InBody, Relative bool
	// Since is the first revision that takes this note, or zero if all do.
	Since    uint8
	Position Position
}

// Revision rises with each release in which this package comes to see more in a page.
const Revision = 2

// An Occurrence is one place where a page has a link or an asset. Package crawl defines its fields.
type Occurrence struct {
	Link, Fragment, Asset int32
	Region                Region
	Position              Position
	Anchor                span // see [Document.Anchor]
}

// A Match is the number of elements that a selector matches, and the place of the first.
type Match struct {
	Count    int
	Position Position
}

// A Source is a page or a style sheet to read.
type Source struct {
	URL  string
	Body []byte
	// ContentType is the one that holds, of all that Header may name.
	ContentType string
	Header      http.Header
	// Selector, if not nil, marks the links that it matches and those inside them.
	Selector cascadia.Selector
	// Each of Selectors gets a Match.
	Selectors []cascadia.Selector
}

// Facts are what a page says once. Package crawl's Details defines them.
type Facts struct {
	Lang, Description, Published                  string
	Generators                                    []string
	HasH1, HasScript, UpgradesHTTP                bool
	OnlyXMLLang                                   bool
	TitleDigest, DescriptionDigest, ContentDigest uint64
}

// A Document is what a page says. It shares no memory with its Source's Body.
type Document struct {
	Title, Refresh string
	Directives
	Facts
	// Base is the URL of the base element, if there is one.
	Base  string
	Shell bool
	// Bare is set if the page has next to no text.
	Bare bool
	// NotFound is set if the page says that it stands for a 404, which it was too late to send.
	NotFound                            bool
	Targets, ShadowTargets, Breadcrumbs []string
	// UsedVariables are the custom properties whose URL the CSS would load, sorted.
	UsedVariables []string
	// Matches is nil if the page is too deep for them.
	Matches []Match

	// These four are reused once Read's callback returns. Their strings last.
	Links         []Link
	LinkPositions []Position
	Notes         []Note
	Occurrences   []Occurrence

	anchors string
}

// Anchor returns the text of an [Occurrence].
func (d *Document) Anchor(text span) string { return cut(d.anchors[text.start:text.end], maxAnchor) }

var collectors = sync.Pool{New: func() any { return newCollector() }}

// Read reads a page, and hands it to use.
func Read(s Source, use func(*Document)) error {
	name, mark := encodingOf(s.Body, s.ContentType)
	return collect(s, name, mark, use, func(c *collector, body []byte) (matches []Match, err error) {
		c.xhtml = strings.HasPrefix(s.ContentType, XHTML)
		if s.Selector != nil || len(s.Selectors) > 0 {
			var ok bool
			if matches, ok = c.match(body, s); !ok && s.Selector != nil {
				return nil, ErrTooDeep
			}
		}
		c.header(s.Header)
		c.tokenize(body)
		c.followLabels(body)
		return matches, nil
	})
}

// ReadStyleSheet is Read for CSS, which has only Notes of assets.
func ReadStyleSheet(s Source, use func(*Document)) error {
	name, mark := styleSheetEncoding(s.Body, s.ContentType)
	s.Header = nil
	return collect(s, name, mark, use, func(c *collector, css []byte) ([]Match, error) {
		c.styles(css, 0, place{})
		return nil, nil
	})
}

// collect decodes a source from the encoding of a name, and lets read fill a collector.
func collect(s Source, name string, mark int, use func(*Document), read func(*collector, []byte) ([]Match, error)) (err error) {
	c := collectors.Get().(*collector)
	decode(s.Body[mark:], name, func(text []byte, queryEncoding encoding.Encoding) {
		var matches []Match
		var d Document
		if matches, err = read(c, text); err != nil {
			return
		}
		if d, err = c.document(s, text, queryEncoding); err == nil {
			d.Matches = matches
			use(&d)
		}
	})
	if c.isSmall() {
		c.reset()
		collectors.Put(c)
	}
	return err
}

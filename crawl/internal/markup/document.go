package markup

import (
	"errors"
	"maps"
	"slices"
	"strings"

	"golang.org/x/text/encoding"

	"github.com/linksonde/linksonde/internal/weburl"
)

// A linkKey is a Link without its anchor.
type linkKey struct {
	url, rel string
	element  Element
	region   Region
	selected bool
}

// A noteKey tells apart the assets, and the fragment links.
type noteKey struct{ url, fragment string }

// tables remember what a builder has met in one page.
type tables struct {
	urls  map[string]string // of each reference so far
	seen  map[linkKey]int
	noted map[noteKey]int32 // the index among the assets, or among the fragment links
}

// A page with more references than smallTables gets tables of its own, as
// clearing large ones would cost every later page as much.
const smallTables = 256

func newTables(size int) tables {
	return tables{make(map[string]string, size), make(map[linkKey]int, size), make(map[noteKey]int32, size)}
}

// A builder resolves what was collected into a Document.
type builder struct {
	*collector
	Document
	tables
	self              string
	text, anchorTexts string // the arenas: most of the Document's strings are slices of them
	page, base        weburl.Base
	queryEncoding     encoding.Encoding
	lines             locator
	urlBytes          int
	marks             [kindCount]int
	assets, fragments int32 // so far
}

func (c *collector) document(s Source, body []byte, queryEncoding encoding.Encoding) (Document, error) {
	if c.isPastLimit() {
		return Document{}, ErrTooManyLinks
	}
	b := builder{collector: c, self: s.URL, text: string(c.arena), anchorTexts: string(c.anchors), queryEncoding: queryEncoding}
	if b.tables = c.small; len(c.references)+len(c.notes) > smallTables {
		b.tables = newTables(min(len(c.references)/2, 1<<14)) // most pages repeat many
	}
	start := newLocator(body)
	b.lines = start
	c.ContentDigest = c.content.sum()
	b.Document = Document{Facts: c.Facts, Directives: c.directives}
	if c.title != nil {
		b.Title = *c.title
	}
	b.setBase()
	b.sortTargets()
	b.resolveLinks()
	b.resolveRefresh(s.Header.Get("Refresh"))
	b.lines = start
	b.resolveNotes()
	b.dropSingleOccurrences()
	if b.urlBytes > maxURLBytes {
		return Document{}, ErrLinksTooLong
	}
	b.Shell = b.Refresh == "" && b.isShell()
	b.Bare, b.NotFound = c.prose < shellProse, c.notFound
	b.UsedVariables = slices.Sorted(maps.Keys(c.usedVariables))
	b.Links, b.LinkPositions, b.Notes, b.Occurrences = c.links, c.positions, c.resolved, c.occurrences
	return b.Document, nil
}

func (b *builder) slice(s span) string { return b.text[s.start:s.end] }

func (b *builder) setBase() {
	b.page = weburl.NewBase(b.self)
	b.base = b.page
	if ref := b.collector.base; ref != nil {
		if base, err := b.page.Resolve(*ref); err == nil {
			b.Base = Clip(base)
			b.base = weburl.NewBase(b.Base)
		} else if errors.Is(err, weburl.ErrScheme) && !isScript(*ref) {
			b.base = weburl.Base{} // relative links leave the web
		}
	}
}

func isScript(ref string) bool {
	ref = strings.ToLower(strings.TrimSpace(ref))
	return strings.HasPrefix(ref, "javascript:") || strings.HasPrefix(ref, "data:")
}

func (b *builder) sortTargets() {
	slices.Sort(b.shadowTargets)
	b.ShadowTargets = slices.Compact(b.shadowTargets)
	if len(b.targets) == 0 {
		return
	}
	b.Targets = make([]string, len(b.targets))
	for i, s := range b.targets {
		b.Targets[i] = b.slice(s)
	}
	slices.Sort(b.Targets)
	b.Targets = slices.Compact(b.Targets)
}

func (b *builder) hasTarget(name string) bool {
	_, found := slices.BinarySearch(b.Targets, name)
	return found
}

// resolveRefresh lets the header, which is read before any base element, win over a meta tag.
func (b *builder) resolveRefresh(header string) {
	if r, _ := parseRefresh(header); r.ref != "" {
		if url := b.resolveAgainst(b.page, r.ref); r.delayed {
			b.addLink(url, "", &reference{at: nowhere})
		} else {
			b.Refresh = url
		}
	}
	if r := b.refresh; b.Refresh == "" && r != nil && r.ref != "" && !r.delayed {
		b.Refresh = b.resolve(r.ref)
	}
	if b.Refresh == b.self {
		b.Refresh = "" // a reload
	}
}

// isShell looks for a script, and either the empty element that a framework
// fills, or next to no text and no link into the site.
func (b *builder) isShell() bool {
	inward := func(l Link) bool { return weburl.Origin(l.URL) == weburl.Origin(b.self) }
	return b.anyScript && (b.mount == mountEmpty || b.prose < shellProse && !slices.ContainsFunc(b.links, inward))
}

func (b *builder) resolveLinks() {
	var trail []string
	for i := range b.references {
		r := &b.references[i]
		ref, fragment := b.slice(r.href), ""
		if hash := strings.IndexByte(ref, '#'); hash >= 0 {
			ref, fragment = ref[:hash+1], ref[hash+1:] // the # keeps a space before it from being trimmed
		}
		url := b.resolve(ref)
		if url == "" {
			b.addUnusable(b.slice(r.href), r.at, r.element != A && r.element != Area, b.anchorOf(r))
			continue
		}
		b.addLink(url, fragment, r)
		if !r.named && url != b.self {
			b.addMark(Note{Kind: UnnamedLink, URL: url, Since: sinceIf(r.seemsNamed)}, r.at)
		}
		if r.red && (r.place.region == Content || url == b.self) {
			b.resolved = append(b.resolved, Note{Kind: RedLink, URL: url})
		}
		if r.place.is(breadcrumb) && r.element == A && len(trail) <= maxTrail {
			trail = b.appendCrumb(trail, url)
		}
	}
	if len(trail) == 0 || len(trail) > maxTrail { // so many are a page with a class such as "has-breadcrumbs"
		trail = nil
		for _, ref := range b.trail[:min(len(b.trail), maxTrail)] {
			trail = b.appendCrumb(trail, b.resolve(ref))
		}
	}
	b.Breadcrumbs = trail
}

func (b *builder) appendCrumb(trail []string, url string) []string {
	if url == "" || url == b.self || slices.Contains(trail, url) {
		return trail
	}
	return append(trail, url)
}

func (b *builder) anchorOf(r *reference) string {
	return cut(b.anchorTexts[r.anchor.start:r.anchor.end], maxAnchor)
}

// addLink adds a reference to the links and to the fragment links, unless they have it.
func (b *builder) addLink(url, fragment string, r *reference) {
	name := ""
	if fragment != "" && r.element != LinkTag {
		name = weburl.TargetName(fragment)
	}
	if url == "" || url == b.self && (name == "" || weburl.FindsTarget(name, b.hasTarget)) {
		return
	}
	o := Occurrence{Link: none, Fragment: none, Asset: none, Region: r.place.region, Position: b.lines.locate(r.at), Anchor: b.anchorOf(r)}
	if url != b.self {
		o.Link = b.linkIndex(url, r, &o)
	}
	if name != "" {
		o.Fragment = b.noteIndex(noteKey{url, name}, &b.fragments, Note{Kind: FragmentLink, URL: url, Text: name, Region: o.Region, Position: o.Position})
	}
	b.occurrences = append(b.occurrences, o)
}

func (b *builder) linkIndex(url string, r *reference, o *Occurrence) int32 {
	key := linkKey{url, r.rel, r.element, r.place.region, r.place.is(selected)}
	i, known := b.seen[key]
	if !known {
		i = len(b.links)
		b.seen[key] = i
		b.links = append(b.links, Link{URL: url, Rel: r.rel, Element: r.element, Region: key.region, Selected: key.selected})
		b.positions = append(b.positions, o.Position)
	}
	if b.links[i].Anchor == "" {
		b.links[i].Anchor = o.Anchor
	}
	return int32(i)
}

// noteIndex returns the index of an asset or a fragment link among those of its kind, and adds it if it is new.
func (b *builder) noteIndex(key noteKey, count *int32, n Note) int32 {
	i, known := b.noted[key]
	if !known {
		i = *count
		*count++
		b.noted[key], b.resolved = i, append(b.resolved, n)
		if n.Kind == FragmentLink {
			b.urlBytes += len(n.URL)
		}
	}
	return i
}

// addMark adds one of the faults that a page may have any number of.
func (b *builder) addMark(n Note, at int32) {
	if b.marks[n.Kind]++; b.marks[n.Kind] <= maxMarks {
		n.Position = b.lines.locate(at)
		b.resolved = append(b.resolved, n)
	}
}

func (b *builder) resolveNotes() {
	var newer []note
	for _, written := range b.notes {
		if written.kind == Variable && b.usedVariables[written.detail] {
			b.resolveNote(note{kind: OtherAsset, ref: written.ref, at: written.at, region: written.region})
		} else if written.kind < FragmentLink && written.since > 0 {
			newer = append(newer, written)
		} else if written.kind != withdrawn {
			b.resolveNote(written)
		}
	}
	// These come last, so that an asset which every revision sees is not taken for a newer one.
	for _, written := range newer {
		b.resolveNote(written)
	}
}

func (b *builder) resolveNote(written note) {
	n := Note{Kind: written.kind, Text: written.detail, Region: written.region, InBody: written.inBody, Since: written.since}
	ref := b.slice(written.ref)
	switch n.Kind {
	case NoIndex, InvalidJSONLD, ImageWithoutAlt, Expiry:
		if ref != "" {
			n.URL = b.resolve(ref)
		}
		b.addMark(n, written.at)
		return
	case Canonical, Alternate, Related:
		n.URL, n.Relative = b.resolve(ref), !isAbsolute(ref)
		if written.at == nowhere {
			n.URL = b.resolveAgainst(b.page, ref)
		}
		b.urlBytes += len(n.URL)
	case Variable:
		n.Ref = ref
	case SharingImage, Option:
		n.URL = b.resolve(ref)
		if b.marks[n.Kind]++; n.URL == "" || b.marks[n.Kind] > maxOptions {
			return
		}
	default:
		b.addAsset(n, ref, written.at)
		return
	}
	n.Position = b.lines.locate(written.at)
	b.resolved = append(b.resolved, n)
}

func (b *builder) addAsset(n Note, ref string, at int32) {
	n.URL = b.resolve(ref)
	if n.URL == "" {
		b.addUnusable(ref, at, true, "")
	} else if n.URL != b.self {
		n.Position = b.lines.locate(at)
		i := b.noteIndex(noteKey{url: n.URL}, &b.assets, n)
		b.occurrences = append(b.occurrences, Occurrence{Link: none, Fragment: none, Asset: i, Region: n.Region, Position: n.Position})
	}
}

func isAbsolute(ref string) bool {
	scheme, _, found := strings.Cut(strings.TrimLeft(ref, spaces), "://")
	return found && !strings.ContainsAny(scheme, "/?#")
}

// resolve returns "" for a reference that names no http or https URL.
func (b *builder) resolve(ref string) string {
	url, known := b.urls[ref]
	if !known && b.urlBytes <= maxURLBytes {
		url = b.resolveAgainst(b.base, ref)
		b.urls[ref] = url
		b.urlBytes += len(url)
	}
	return url
}

func (b *builder) resolveAgainst(base weburl.Base, ref string) string {
	if strings.HasPrefix(ref, "mailto:") || strings.HasPrefix(ref, "javascript:") || strings.HasPrefix(ref, "data:") {
		return ""
	}
	if b.queryEncoding != nil {
		ref = encodeQuery(ref, b.queryEncoding)
	}
	url, _ := base.Resolve(ref)
	return Clip(url)
}

// Clip cuts a URL that is past the limit to one byte past it. It then takes
// little room, and still stands for a page that cannot be read.
func Clip(url string) string {
	if len(url) > weburl.MaxLength {
		return strings.Clone(url[:weburl.MaxLength+1])
	}
	return url
}

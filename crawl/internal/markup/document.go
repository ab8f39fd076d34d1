package markup

import (
	"errors"
	"maps"
	"slices"
	"strings"

	"golang.org/x/text/encoding"

	"github.com/linksonde/linksonde/internal/weburl"
)

// tables number what a builder has met in one page.
type tables struct {
	refs, linked, noted table
	addresses           []address // of each reference, by its number
}

// An address is a URL in normal form, with its hash. It is empty for a reference that names no http or https URL.
type address struct {
	url  string
	hash uint64
}

// A builder resolves what was collected into a Document.
type builder struct {
	*collector
	Document
	self              string
	text              string // the arena: most of the Document's strings are slices of it
	page, base        weburl.Base
	queryEncoding     encoding.Encoding
	lines             locator
	urlBytes          int
	marks             [kindCount]int
	assets, fragments int // so far
}

func (c *collector) document(s Source, body []byte, queryEncoding encoding.Encoding) (Document, error) {
	if c.isPastLimit() {
		return Document{}, ErrTooManyLinks
	}
	b := builder{collector: c, self: s.URL, text: string(c.arena), queryEncoding: queryEncoding}
	keys := len(c.references) + len(c.notes) + maxTrail + 2 // breadcrumbs and refreshes have URLs too
	c.refs.reset(keys)
	c.linked.reset(keys)
	c.noted.reset(keys)
	start := newLocator(body)
	b.lines = start
	c.ContentDigest = c.content.sum()
	b.Document = Document{Facts: c.Facts, Directives: c.directives, anchors: string(c.anchors)}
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
			b.addLink(address{url, hashOf(url)}, "", &reference{at: nowhere})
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
		to := b.addressOf(ref)
		url := to.url
		if url == "" {
			b.addUnusable(b.slice(r.href), r.at, r.element != A && r.element != Area, b.Anchor(r.anchor))
			continue
		}
		b.addLink(to, fragment, r)
		// "#" and an empty address are how a pager says that there is no next page.
		if url == b.self && hasWord(r.rel, "next") && strings.Trim(ref, spaces) != "" && !strings.HasSuffix(ref, "#") {
			b.addMark(Note{Kind: Related, URL: url, Text: "next"}, r.at)
		}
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

// addLink adds a reference to the links and to the fragment links, unless they have it.
func (b *builder) addLink(to address, fragment string, r *reference) {
	name, isSelf := "", to.url == b.self
	if fragment != "" && r.element != LinkTag {
		name = weburl.TargetName(fragment)
	}
	if to.url == "" || isSelf && (name == "" || weburl.FindsTarget(name, b.hasTarget)) {
		return
	}
	o := Occurrence{Link: none, Fragment: none, Asset: none, Region: r.place.region, Position: b.lines.locate(r.at), Anchor: r.anchor}
	if !isSelf {
		o.Link = b.linkIndex(to, r, o.Position)
	}
	if name != "" {
		var isNew bool
		if o.Fragment, isNew = b.noted.number(join(to.hash, hashOf(name)), b.fragments); isNew {
			b.fragments++
			b.urlBytes += len(to.url)
			b.resolved = append(b.resolved, Note{Kind: FragmentLink, URL: to.url, Text: name, Region: o.Region, Position: o.Position})
		}
	}
	b.occurrences = append(b.occurrences, o)
}

// linkIndex returns the index of the link that differs from a reference only in its text, and adds it if it is new.
func (b *builder) linkIndex(to address, r *reference, at Position) int32 {
	kind := uint64(r.element)<<24 | uint64(r.place.region)<<16 | uint64(r.place.flags&selected)
	if r.rel != "" {
		kind ^= hashOf(r.rel)
	}
	i, isNew := b.linked.number(join(to.hash, kind), len(b.links))
	if isNew {
		b.links = append(b.links, Link{URL: to.url, Rel: r.rel, Element: r.element, Region: r.place.region, Selected: r.place.is(selected)})
		b.positions = append(b.positions, at)
	}
	if b.links[i].Anchor == "" {
		b.links[i].Anchor = b.Anchor(r.anchor)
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
		switch {
		case written.kind == Variable && b.usedVariables[written.detail]:
			b.resolveNote(note{kind: OtherAsset, ref: written.ref, at: written.at, region: written.region})
		case written.kind < FragmentLink && written.since > 0:
			newer = append(newer, written)
		case written.kind != withdrawn:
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
		n.URL = ref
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
	to := b.addressOf(ref)
	if to.url == "" {
		b.addUnusable(ref, at, true, "")
		return
	}
	if to.url == b.self {
		return
	}
	n.URL, n.Position = to.url, b.lines.locate(at)
	i, isNew := b.noted.number(to.hash, b.assets)
	if isNew {
		b.assets++
		b.resolved = append(b.resolved, n)
	}
	b.occurrences = append(b.occurrences, Occurrence{Link: none, Fragment: none, Asset: i, Region: n.Region, Position: n.Position})
}

func isAbsolute(ref string) bool {
	scheme, _, found := strings.Cut(strings.TrimLeft(ref, spaces), "://")
	return found && !strings.ContainsAny(scheme, "/?#")
}

// resolve returns "" for a reference that names no http or https URL.
func (b *builder) resolve(ref string) string { return b.addressOf(ref).url }

func (b *builder) addressOf(ref string) address {
	i, isNew := b.refs.number(hashOf(ref), len(b.addresses))
	if isNew {
		url := ""
		if b.urlBytes <= maxURLBytes {
			url = b.resolveAgainst(b.base, ref)
		}
		b.addresses, b.urlBytes = append(b.addresses, address{url, hashOf(url)}), b.urlBytes+len(url)
	}
	return b.addresses[i]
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

package crawl

import (
	"cmp"
	"maps"
	"net/http"
	"slices"
	"strings"

	"github.com/linksonde/linksonde/crawl/internal/markup"
	"github.com/linksonde/linksonde/internal/fetch/web"
	"github.com/linksonde/linksonde/internal/weburl"
)

// ReadPage returns the Page, with status 200, for HTML in UTF-8 that was got
// some other way, such as from a browser. The url is in normal form. A page
// past a limit is Unknown; the only error is a selector that does not compile.
func ReadPage(url string, html []byte, selector string) (Page, error) {
	return Request{URL: url, Selector: selector}.readUTF8(html, nil)
}

// ReadRendered is [ReadPage] for a browser's DOM, with the selectors of r and the
// header that the page was served with. A DOM has no lines, so all positions are zero.
//
// Deprecated: It serves linksonde's own packages. It keeps working, but a program should not need it.
func (r Request) ReadRendered(html []byte, header http.Header) (Page, error) {
	page, err := r.readUTF8(html, header)
	if page.Details != nil {
		page.Details.forgetPositions()
	}
	return page, err
}

func (r Request) readUTF8(html []byte, header http.Header) (Page, error) {
	reader, err := r.reader()
	if err != nil {
		return Page{}, err
	}
	page := Page{URL: r.URL, Problem: web.ErrLargeBody.Error()}
	if len(html) <= web.MaxBody {
		page = reader.page(html, "text/html; charset=utf-8", header)
	}
	page.Status = http.StatusOK
	return page, nil
}

// A reader turns the answer to one request into a Page.
type reader struct {
	source    markup.Source
	selectors []string // as they were written
}

func (r Request) reader() (reader, error) {
	selector, err := compileSelector(r.Selector)
	result := reader{source: markup.Source{URL: r.URL, Selector: selector}}
	for text := range strings.SplitSeq(r.Selectors, "\x00") {
		if text != "" && err == nil {
			selector, err = compileSelector(text)
			result.selectors, result.source.Selectors = append(result.selectors, text), append(result.source.Selectors, selector)
		}
	}
	return result, err
}

func (r reader) page(body []byte, contentType string, header http.Header) (page Page) {
	s := r.source
	s.Body, s.ContentType, s.Header = body, contentType, header
	var notFound, walled bool
	err := markup.Read(s, func(d *markup.Document) {
		page = Page{
			URL: s.URL, Outcome: HTML, Location: d.Refresh, Title: d.Title,
			NoIndex: d.NoIndex, NoFollow: d.NoFollow, Shell: d.Shell, Size: int64(len(body)), Details: detailsOf(d),
		}
		if len(d.Links) > 0 {
			page.Links, page.Details.LinkPositions = make([]Link, len(d.Links)), make([]Position, len(d.Links))
		}
		for i, l := range d.Links {
			page.Links[i] = Link{l.URL, l.Anchor, l.Rel, Element(l.Element), Region(l.Region), l.Selected}
			page.Details.LinkPositions[i] = Position(d.LinkPositions[i])
		}
		for i, m := range d.Matches {
			page.Details.Matches = append(page.Details.Matches, Match{r.selectors[i], m.Count, Position(m.Position)})
		}
		if d.HasScript && len(d.Links) <= 1 && page.Location == "" && (d.Bare || len(body) <= maxStub/2) {
			page.Details.ScriptRedirect, _ = scriptRedirect(cmp.Or(d.Base, s.URL), body)
		}
		notFound, walled = d.NotFound, isWall(page, header, d.Bare)
	})
	switch {
	case err != nil:
		return Page{URL: s.URL, Problem: err.Error()}
	case walled:
		return Page{URL: s.URL, Problem: problemChallenge}
	case notFound:
		return Page{URL: s.URL, Outcome: Broken, Problem: "the page says that it was not found, though its status does not"}
	}
	page.Canonical, page.Details.Headers = canonicalOf(page.Details.Canonicals), tellingHeaders(header)
	return page
}

func (r reader) styleSheet(body []byte, contentType string) (page Page) {
	s := markup.Source{URL: r.source.URL, Body: body, ContentType: contentType}
	if err := markup.ReadStyleSheet(s, func(d *markup.Document) {
		page = Page{URL: s.URL, Outcome: File, Details: detailsOf(d)}
	}); err != nil {
		return Page{URL: s.URL, Problem: err.Error()}
	}
	return page
}

// canonicalOf prefers the first link element to the header.
func canonicalOf(all []Relation) string {
	if len(all) == 0 {
		return ""
	}
	return all[max(0, slices.IndexFunc(all, func(r Relation) bool { return r.Position != Position{} }))].URL
}

func detailsOf(from *markup.Document) *Details {
	d := &Details{
		Targets: from.Targets, HasScript: from.HasScript, UpgradesHTTP: from.UpgradesHTTP,
		Lang: from.Lang, Description: from.Description, HasH1: from.HasH1,
		Digests:     Digests{from.TitleDigest, from.DescriptionDigest, from.ContentDigest},
		Breadcrumbs: from.Breadcrumbs, Published: from.Published, Generators: from.Generators,
		Revision: Revision, ShadowTargets: from.ShadowTargets, OnlyXMLLang: from.OnlyXMLLang, Base: from.Base, UsedVariables: from.UsedVariables,
	}
	var assets, fragments int
	for i := range from.Notes {
		if kind := from.Notes[i].Kind; kind == markup.FragmentLink {
			fragments++
		} else if kind < markup.FragmentLink {
			assets++
		}
	}
	d.Assets, d.FragmentLinks = slices.Grow(d.Assets, assets), slices.Grow(d.FragmentLinks, fragments)
	if len(from.Occurrences) > 0 {
		d.Repeats = make([]Occurrence, len(from.Occurrences))
	}
	for i, o := range from.Occurrences {
		d.Repeats[i] = Occurrence{o.Link, o.Fragment, o.Asset, Region(o.Region), Position(o.Position), from.Anchor(o.Anchor)}
	}
	for i := range from.Notes {
		n := &from.Notes[i]
		at := Position(n.Position)
		switch n.Kind {
		case markup.FragmentLink:
			d.FragmentLinks = append(d.FragmentLinks, FragmentLink{n.URL, n.Text, Region(n.Region), at})
		case markup.Canonical:
			d.Canonicals = append(d.Canonicals, Relation{n.URL, "canonical", "", n.Relative, n.InBody, at})
		case markup.Alternate:
			d.Alternates = append(d.Alternates, Relation{n.URL, "alternate", n.Text, n.Relative, n.InBody, at})
		case markup.Related:
			d.Related = append(d.Related, Relation{n.URL, n.Text, "", n.Relative, n.InBody, at})
		case markup.NoIndex:
			d.NoIndex = append(d.NoIndex, Mark{n.Text, at, n.Since})
		case markup.ImageWithoutAlt:
			d.ImagesWithoutAlt = append(d.ImagesWithoutAlt, Mark{n.URL, at, n.Since})
		case markup.UnnamedLink:
			d.UnnamedLinks = append(d.UnnamedLinks, Mark{n.URL, at, n.Since})
		case markup.InvalidJSONLD:
			d.InvalidJSONLD = append(d.InvalidJSONLD, Mark{n.Text, at, n.Since})
		case markup.LocalAddress:
			d.LocalAddresses = append(d.LocalAddresses, Mark{n.Text, at, n.Since})
		case markup.BadAddress:
			d.BadAddresses = append(d.BadAddresses, Mark{n.Text, at, n.Since})
		case markup.Expiry:
			d.Expired = append(d.Expired, Mark{n.Text, at, n.Since})
		case markup.Option:
			d.Options = append(d.Options, n.URL)
		case markup.RedLink:
			d.RedLinks = append(d.RedLinks, n.URL)
		case markup.Variable:
			d.Variables = append(d.Variables, Variable{n.Text, n.URL, at})
		case markup.SharingImage:
			d.SharingImages = append(d.SharingImages, Asset{n.URL, AssetImage, Region(n.Region), at, n.Since})
		default:
			d.Assets = append(d.Assets, Asset{n.URL, AssetKind(n.Kind), Region(n.Region), at, n.Since})
		}
	}
	return d
}

// redirectDetails returns those of a redirect to target, given its Location as it was written.
func redirectDetails(target, location string) *Details {
	_, fragment, found := strings.Cut(location, "#")
	if !found {
		return nil
	}
	d := &Details{Revision: Revision, ReplacesFragment: true}
	if name := weburl.TargetName(fragment); name != "" {
		d.FragmentLinks = []FragmentLink{{URL: target, Fragment: strings.ToValidUTF8(name, "")}}
	}
	return d
}

func (d *Details) forgetPositions() {
	clear(d.LinkPositions)
	for _, assets := range [][]Asset{d.Assets, d.SharingImages} {
		for i := range assets {
			assets[i].Position = Position{}
		}
	}
	for i := range d.Repeats {
		d.Repeats[i].Position = Position{}
	}
	for i := range d.Variables {
		d.Variables[i].Position = Position{}
	}
	for i := range d.FragmentLinks {
		d.FragmentLinks[i].Position = Position{}
	}
	for i := range d.Matches {
		d.Matches[i].Position = Position{}
	}
	for _, relations := range [][]Relation{d.Canonicals, d.Alternates, d.Related} {
		for i := range relations {
			relations[i].Position = Position{}
		}
	}
	for _, marks := range [][]Mark{d.NoIndex, d.ImagesWithoutAlt, d.UnnamedLinks, d.InvalidJSONLD, d.LocalAddresses, d.BadAddresses, d.Expired} {
		for i := range marks {
			marks[i].Position = Position{}
		}
	}
}

// The limits on what is kept of a response's header.
const (
	maxHeaders     = 32
	maxHeaderBytes = 100
)

// tellingHeaders keeps only those values that name software, as any other may be a secret.
func tellingHeaders(header http.Header) map[string]string {
	var kept map[string]string
	for name, values := range header {
		value := ""
		if name == "Server" || name == "Powered-By" || name == "X-Powered-By" || name == "X-Generator" {
			value = strings.Join(values, ", ")
		} else if !strings.HasPrefix(name, "X-") || len(name) > maxHeaderBytes {
			continue
		}
		if kept == nil {
			kept = map[string]string{}
		}
		kept[strings.ToLower(name)] = strings.ToValidUTF8(value[:min(len(value), maxHeaderBytes)], "")
	}
	if len(kept) > maxHeaders {
		for _, name := range slices.Sorted(maps.Keys(kept))[maxHeaders:] {
			delete(kept, name)
		}
	}
	return kept
}

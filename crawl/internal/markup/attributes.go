package markup

import (
	"bytes"
	"strings"

	"golang.org/x/net/html"
)

// An attribute is one of those that matter here.
type attribute uint8

const (
	href attribute = iota
	xlinkHref
	src
	srcdoc
	srcset
	imageSrcset
	poster
	data
	style
	rel
	role
	alt
	id
	class
	nameAttribute
	typeAttribute
	titleAttribute
	content
	httpEquiv
	charset
	shadowRootMode
	lang
	xmlLang
	hreflang
	hidden
	ariaHidden
	ariaLabel
	ariaLabelledBy
	ariaLevel
	property
	itemProp
	itemType
	typeOf
	dateTime
	media
	valueAttribute
	inertAttribute
	dataSrc
	dataLazySrc
	dataOriginal
	dataBackground
	dataPoster
	dataSrcset
	dataLazySrcset
	attributeCount
)

var attributeNames = [attributeCount]string{
	href: "href", xlinkHref: "xlink:href", src: "src", srcdoc: "srcdoc", srcset: "srcset", imageSrcset: "imagesrcset",
	poster: "poster", data: "data", style: "style", rel: "rel", role: "role", alt: "alt", id: "id", class: "class",
	nameAttribute: "name", typeAttribute: "type", titleAttribute: "title", content: "content", httpEquiv: "http-equiv",
	charset: "charset", shadowRootMode: "shadowrootmode", lang: "lang", xmlLang: "xml:lang", hreflang: "hreflang",
	hidden: "hidden", ariaHidden: "aria-hidden", ariaLabel: "aria-label", ariaLabelledBy: "aria-labelledby",
	ariaLevel: "aria-level", property: "property", itemProp: "itemprop", itemType: "itemtype", typeOf: "typeof",
	dateTime: "datetime", media: "media", valueAttribute: "value", inertAttribute: "inert",
	dataSrc: "data-src", dataLazySrc: "data-lazy-src", dataOriginal: "data-original", dataBackground: "data-bg",
	dataPoster: "data-poster", dataSrcset: "data-srcset", dataLazySrcset: "data-lazy-srcset",
}

// attributesByShape lists the attributes of each length and first letter, which are seldom more than one.
var attributesByShape = func() (table [17][32][]attribute) {
	for which, name := range attributeNames {
		slot := &table[len(name)][name[0]%32]
		*slot = append(*slot, attribute(which))
	}
	return table
}()

// attributeNamed returns attributeCount for a name that does not matter.
func attributeNamed(key []byte) attribute {
	if len(key) < len(attributesByShape) {
		for _, which := range attributesByShape[len(key)][key[0]%32] {
			if name := attributeNames[which]; string(key) == name || bytes.EqualFold(key, []byte(name)) {
				return which
			}
		}
	}
	return attributeCount
}

// attributes holds where the values of one tag lie in the page. A value is
// decoded only when it is asked for, as most never are.
type attributes struct {
	page    []byte
	values  [attributeCount]span
	present uint64
}

func (a *attributes) has(which attribute) bool { return a.present&(1<<which) != 0 }

// set keeps the first value of each attribute.
func (a *attributes) set(key []byte, value span) {
	if which := attributeNamed(key); which != attributeCount && !a.has(which) {
		a.values[which] = value
		a.present |= 1 << which
	}
}

// raw returns a value as it is written. It is nil for an attribute that is absent, and only then.
func (a *attributes) raw(which attribute) []byte {
	if !a.has(which) {
		return nil
	}
	return a.page[a.values[which].start:a.values[which].end]
}

// at returns the offset of a value in the page.
func (a *attributes) at(which attribute) int32 { return a.values[which].start }

// get is raw with the character references replaced.
func (a *attributes) get(which attribute) []byte {
	if !a.has(which) {
		return nil
	}
	return decodeValue(a.raw(which))
}

// is reports whether a value is word, in any case and with any spaces around it.
func (a *attributes) is(which attribute, word string) bool {
	return a.has(which) && bytes.EqualFold(bytes.TrimSpace(a.get(which)), []byte(word))
}

// says reports whether a value is more than white space.
func (a *attributes) says(which attribute) bool { return a.has(which) && !isBlank(a.get(which)) }

// givesName reports whether an element has an accessible name by its attributes, alt aside.
func (a *attributes) givesName() bool {
	const naming = 1<<ariaLabel | 1<<ariaLabelledBy | 1<<titleAttribute
	return a.present&naming != 0 && (a.says(titleAttribute) || a.says(ariaLabel) || a.says(ariaLabelledBy))
}

func isBlank(text []byte) bool { return len(bytes.TrimSpace(text)) == 0 }

// decodeValue leaves all but the commonest references to x/net/html, whose
// tokenizer alone knows their rules inside an attribute.
func decodeValue(raw []byte) []byte {
	if bytes.IndexByte(raw, 0) < 0 {
		if bytes.IndexByte(raw, '&') < 0 {
			return raw
		}
		if value, ok := appendDecoded(make([]byte, 0, len(raw)), raw); ok {
			return value
		}
	}
	z := html.NewTokenizer(strings.NewReader(`<a x="` + strings.ReplaceAll(string(raw), `"`, "&quot;") + `">`))
	z.Next()
	_, value, _ := z.TagAttr()
	return value
}

var commonReferences = [...]struct{ written, meant string }{
	{"&nbsp;", "\u00a0"}, {"&lt;", "<"}, {"&gt;", ">"}, {"&amp;", "&"}, {"&quot;", `"`}, {"&#39;", "'"}, {"&#160;", "\u00a0"},
}

// appendDecoded reports false if raw has an ampersand that starts none of the common references.
func appendDecoded(to, raw []byte) ([]byte, bool) {
next:
	for {
		n := bytes.IndexByte(raw, '&')
		if n < 0 {
			return append(to, raw...), true
		}
		to, raw = append(to, raw[:n]...), raw[n:]
		for _, r := range &commonReferences {
			if len(raw) >= len(r.written) && raw[1] == r.written[1] && string(raw[:len(r.written)]) == r.written {
				to, raw = append(to, r.meant...), raw[len(r.written):]
				continue next
			}
		}
		return to, false
	}
}

// decodeText replaces the character references of a text token. The result lasts until the next call.
func (c *collector) decodeText(raw []byte) []byte {
	if bytes.IndexByte(raw, '&') < 0 {
		return raw
	}
	var ok bool
	if c.decoded, ok = appendDecoded(c.decoded[:0], raw); ok {
		return c.decoded
	}
	return []byte(html.UnescapeString(string(raw)))
}

package markup

import (
	"net/http"
	"regexp"
	"strings"
	"time"
)

// link takes note of a link element.
func (c *collector) link(a *attributes, p place) {
	relations := words(a.get(rel))
	if hasWord(relations, "next") || p.is(selected) {
		c.add(LinkTag, a, href, p)
	}
	for relation := range strings.SplitSeq(relations, " ") {
		if kind, loads := loadedAs(relation); loads {
			c.asset(kind, a, href, p)
			c.candidates(a, imageSrcset, p)
			break
		}
	}
	if a.has(href) {
		language := a.get(hreflang)
		// With a type, it names another format, such as a feed, and no translation.
		if language != nil && a.says(typeAttribute) && !strings.Contains(words(a.get(typeAttribute)), "html") {
			language = nil
		}
		if hasWord(relations, "canonical") && a.present&(1<<hreflang|1<<lang|1<<media|1<<typeAttribute) != 0 {
			// Google takes it for an alternate, and not for the page's canonical.
			c.note(note{kind: Related, detail: "canonical", at: a.at(href)}, a.get(href))
			relations = strings.ReplaceAll(relations, "canonical", "")
		}
		c.relate(relations, a.get(href), language, a.at(href))
	}
}

// relate takes note of a link element or of an entry of a Link header. The language is nil if there is none.
func (c *collector) relate(relations string, ref, language []byte, at int32) {
	for relation := range strings.SplitSeq(relations, " ") {
		switch relation {
		case "canonical":
			c.note(note{kind: Canonical, at: at}, ref)
		case "alternate":
			if language != nil {
				c.note(note{kind: Alternate, detail: collapse(language, maxLabel), at: at}, ref)
			}
		case "up", "prev", "first", "last", "index", "tag", "category":
			c.note(note{kind: Related, detail: relation, at: at}, ref)
		}
	}
}

func (c *collector) meta(a *attributes, p place) {
	value := a.get(content)
	switch {
	case a.is(httpEquiv, "refresh"):
		r, ok := parseRefresh(string(value))
		if ok && c.refresh == nil && !p.is(fallback) {
			c.refresh = &r
		}
		// In noscript it moves no ordinary visitor, and is a link like any other there.
		if r.ref != "" && (r.delayed || p.is(fallback)) {
			c.addReference(reference{at: a.at(content), place: p, named: true}, []byte(r.ref))
		}
	case a.is(httpEquiv, "content-security-policy"):
		c.policy(string(value))
	case a.is(property, "article:published_time"):
		c.date(value, declared)
	case isSharingImage(a.get(property)), isSharingImage(a.get(nameAttribute)):
		c.load(SharingImage, value, a.at(content), p)
	}
	name := words(a.get(nameAttribute))
	switch name {
	case "prerender-status-code":
		c.notFound = c.notFound || string(value) == "404"
	case "description":
		if c.Description == "" && !isBlank(value) {
			c.Description, c.DescriptionDigest = collapse(value, maxTitle), digestOf(value)
		}
	case "generator":
		if len(c.Generators) < maxGenerators && !isBlank(value) {
			c.Generators = append(c.Generators, collapse(value, maxLabel))
		}
	case "date", "dc.date", "dcterms.issued":
		c.date(value, declared)
	default:
		c.directive(name, string(value), a.at(content))
		c.expiry(name, string(value), a.at(content))
	}
}

func isSharingImage(name []byte) bool {
	return isWord(name, "og:image") || isWord(name, "og:image:url") || isWord(name, "og:image:secure_url") ||
		isWord(name, "twitter:image") || isWord(name, "twitter:image:src")
}

func (c *collector) language(a *attributes) {
	for _, which := range [...]attribute{lang, xmlLang} {
		if c.Lang == "" {
			c.Lang = collapse(a.get(which), maxLabel)
			c.OnlyXMLLang = c.Lang != "" && which == xmlLang && !c.xhtml
		}
	}
}

// policy reads a Content-Security-Policy.
func (c *collector) policy(directives string) {
	c.UpgradesHTTP = c.UpgradesHTTP || strings.Contains(strings.ToLower(directives), "upgrade-insecure-requests")
}

// A dateSource says how surely a date is the page's own.
type dateSource uint8

const (
	timeElement dateSource = iota + 1
	declared
)

// date keeps the first date of the best source.
func (c *collector) date(value []byte, source dateSource) {
	if source <= c.dateRank || len(value) < len(time.DateOnly) {
		return
	}
	day := string(value[:len(time.DateOnly)])
	if _, err := time.Parse(time.DateOnly, day); err == nil {
		c.Published, c.dateRank = day, source
	}
}

// These follow the grammar of RFC 8288, section 3.
const linkParameter = `\s*;\s*([\w*-]+)\s*(?:=\s*(?:"((?:[^"\\]|\\.)*)"|([^;,]*)))?`

var (
	linkEntries    = regexp.MustCompile(`<([^>]*)>((?:` + linkParameter + `)*)`)
	linkParameters = regexp.MustCompile(linkParameter)
)

// header takes note of what the response's header says about the page.
func (c *collector) header(h http.Header) {
	for _, value := range h["X-Robots-Tag"] {
		for agent, item := range headerDirectives(value) {
			if strings.Contains(item, unavailableAfter) {
				c.expiry(agent, value, nowhere) // not the item, as a date may hold commas
			}
			c.directive(agent, item, nowhere)
		}
	}
	for _, value := range h["Content-Security-Policy"] {
		c.policy(value)
	}
	for _, value := range h["Link"] {
		for _, entry := range linkEntries.FindAllStringSubmatch(value, -1) {
			var relations, language []byte
			for _, m := range linkParameters.FindAllStringSubmatch(entry[2], -1) {
				if value := []byte(m[2] + m[3]); relations == nil && strings.EqualFold(m[1], "rel") {
					relations = value
				} else if language == nil && strings.EqualFold(m[1], "hreflang") {
					language = value
				}
			}
			c.relate(words(relations), []byte(entry[1]), language, nowhere)
		}
	}
}

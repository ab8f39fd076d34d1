package sitemap

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"strings"
)

// maxAlternates is more hreflang links than there are languages and regions in use.
const maxAlternates = 1000

// These bound the memory that namespace prefixes take.
const maxPrefixes, maxPrefixLength = 1000, 100

// An xmlReader finds the entries among the tags of a sitemap or a feed.
type xmlReader struct {
	tokenizer
	visit func(Entry)
	// declared is set if the file starts as XML, so that a sitemap may have been coming.
	declared bool

	root, namespace string          // the root's local name, and its namespace
	prefixes        map[string]bool // those that stand for it
	entry, field    string          // the elements that hold an entry and its location
	inEntry         bool
	found           bool // the current entry has given its location
	depth           int  // of elements open inside the entry
	done            bool
	alternates      []Entry // of the current entry, whose location may come after them
}

func readXML(in *bufio.Reader, visit func(Entry)) error {
	head, _ := in.Peek(len("<urlset"))
	x := xmlReader{tokenizer: tokenizer{in: in}, visit: visit}
	for _, start := range []string{"<?xml ", "<urlset", "<sitema"} {
		x.declared = x.declared || bytes.HasPrefix(head, []byte(start))
	}
	for {
		tag, err := x.nextTag()
		if err == nil {
			err = x.tag(tag)
		}
		switch {
		case err == nil:
		case !errors.Is(err, io.EOF):
			return err
		case x.done:
			return nil
		case x.root == "" && !x.declared:
			return ErrNotSitemap
		default:
			return ErrCutShort
		}
	}
}

func (x *xmlReader) tag(tag []byte) error {
	if len(tag) == 0 {
		return nil
	}
	closing, empty := tag[0] == '/', tag[len(tag)-1] == '/'
	if closing {
		tag = tag[1:]
	}
	end, local := 0, 0
	for ; end < len(tag) && tag[end] > ' ' && tag[end] != '/'; end++ {
		if tag[end] == ':' {
			local = end + 1
		}
	}
	prefix, name := tag[:max(0, local-1)], tag[local:end]
	if x.root == "" {
		x.done = empty
		return x.openRoot(string(prefix), string(name), tag)
	}
	ours := x.isOurs(prefix, tag[end:])

	// Images and videos have a loc too, further down or in another namespace.
	if closing {
		x.depth--
	}
	child := x.depth == 0
	if !closing && !empty {
		x.depth++
	}
	switch {
	case ours && string(name) == x.root:
		x.done = closing || empty
	case ours && string(name) == x.entry:
		x.emit() // some indexes leave out the loc element
		x.emitAlternates()
		x.inEntry, x.found, x.depth = !closing && !empty, false, 0
		x.capturing = x.inEntry && x.entry == "sitemap"
	case x.root == "urlset" && x.inEntry && child && !closing && string(name) == "link":
		x.takeAlternate(x.attributes(tag))
	case !ours || string(name) != x.field || !x.inEntry || !child || x.found:
		x.capturing, x.text = false, x.text[:0]
	case closing:
		x.emit()
	case x.root == "feed":
		if link := x.attributes(tag); link["rel"] == "" || link["rel"] == "alternate" {
			x.text = append(x.text, link["href"]...)
		}
		x.emit()
	default:
		x.capturing, x.text = !empty, x.text[:0]
	}
	return nil
}

// isOurs reports whether an element is in the root's namespace, under whichever
// prefix. Generators misplace xmlns freely, so one without a prefix is, unless it
// names an extension.
func (x *xmlReader) isOurs(prefix, attributes []byte) bool {
	if bytes.Contains(attributes, []byte("xmlns")) {
		declared := x.attributes(attributes)
		x.learnPrefixes(declared)
		if own := declared["xmlns"]; len(prefix) == 0 && isExtension(own) {
			return false
		}
	}
	return len(prefix) == 0 || x.prefixes[string(prefix)]
}

// isExtension reports whether a namespace is that of images, videos or news.
func isExtension(namespace string) bool { return strings.Contains(namespace, "/schemas/sitemap-") }

func (x *xmlReader) learnPrefixes(attributes map[string]string) {
	for name, namespace := range attributes {
		if prefix, ok := strings.CutPrefix(name, "xmlns:"); ok && len(x.prefixes) < maxPrefixes && len(prefix) <= maxPrefixLength {
			x.prefixes[prefix] = namespace == x.namespace
		}
	}
}

func (x *xmlReader) openRoot(prefix, name string, tag []byte) error {
	switch x.root = name; name {
	case "urlset":
		x.entry, x.field = "url", "loc"
	case "sitemapindex":
		x.entry, x.field = "sitemap", "loc"
	case "feed":
		x.entry, x.field = "entry", "link"
	case "rss", "RDF":
		x.entry, x.field = "item", "link"
	default:
		return ErrNotSitemap
	}
	attributes := x.attributes(tag)
	x.namespace, x.prefixes = attributes[strings.TrimSuffix("xmlns:"+prefix, ":")], map[string]bool{prefix: true}
	x.learnPrefixes(attributes)
	return nil
}

func (x *xmlReader) emit() {
	if loc := bytes.TrimSpace(x.text); len(loc) > 0 {
		if len(x.text) >= bufferSize {
			loc = nil
		}
		x.found = true
		x.visit(Entry{Loc: string(loc), Sitemap: x.entry == "sitemap"})
	}
	x.capturing, x.text = false, x.text[:0]
}

func (x *xmlReader) takeAlternate(link map[string]string) {
	if strings.EqualFold(link["rel"], "alternate") && link["hreflang"] != "" && len(x.alternates) < maxAlternates {
		x.alternates = append(x.alternates, Entry{Loc: strings.TrimSpace(link["href"]), Lang: link["hreflang"]})
	}
}

func (x *xmlReader) emitAlternates() {
	for _, alternate := range x.alternates {
		if x.found {
			x.visit(alternate)
		}
	}
	x.alternates = x.alternates[:0]
}

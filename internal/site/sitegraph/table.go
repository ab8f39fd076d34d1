package sitegraph

import (
	"slices"
	"strings"

	"github.com/linksonde/linksonde/crawl"
)

const (
	chunkBits  = 20
	lengthBits = 20
)

// A table numbers URLs in the order they are added. It holds no pointer per
// URL and leaves out the site's origin, so that ten million cost little.
type table struct {
	origin   string
	chunks   []string
	tail     strings.Builder // the last chunk, which never reallocates
	spans    []uint64        // by vertex: chunk, offset and length
	index    *index
	spelling *crawl.Scope // if set, its keys are what is looked up
}

func newTable(origin string) *table { return &table{origin: origin, index: newIndex()} }

// key is url as it is stored: its path and query, if it is on the site's origin.
func (t *table) key(url string) string {
	if rest, ok := strings.CutPrefix(url, t.origin); ok && strings.HasPrefix(rest, "/") {
		return rest
	}
	return url
}

func (t *table) keyOf(v Vertex) string {
	span := t.spans[v]
	start := span >> lengthBits & (1<<chunkBits - 1)
	return t.chunks[span>>(lengthBits+chunkBits)][start : start+span&(1<<lengthBits-1)]
}

func (t *table) url(v Vertex) string {
	key := t.keyOf(v)
	if strings.HasPrefix(key, "/") {
		return t.origin + key
	}
	return key
}

func (t *table) digest(url string) digest {
	if url = t.key(url); t.spelling != nil {
		url = t.spelling.Key(url)
	}
	return t.index.digest(url)
}

func (t *table) find(url string) (Vertex, bool) {
	v := t.index.find(t.digest(url))
	return v, v != None
}

// findLinks appends the vertex of each link's URL, or None. Unlike the other
// methods it may run beside add, and may then miss the latest URLs.
func (t *table) findLinks(found []Vertex, links []crawl.Link) []Vertex {
	var digests [batchSize]digest
	for batch := range slices.Chunk(links, batchSize) {
		for i := range batch {
			digests[i] = t.digest(batch[i].URL)
		}
		found = t.index.findBatch(found, digests[:len(batch)])
	}
	return found
}

// add numbers a URL that is not yet in the table, and is shorter than a chunk.
func (t *table) add(url string) Vertex {
	v := Vertex(len(t.spans))
	t.spans = append(t.spans, t.store(url))
	t.index.reserve(len(t.spans))
	t.index.add(t.digest(url), v)
	return v
}

// respell gives v another of its spellings.
func (t *table) respell(v Vertex, url string) {
	if t.spelling != nil && t.key(url) != t.keyOf(v) && t.digest(url) == t.digest(t.keyOf(v)) {
		t.spans[v] = t.store(url)
	}
}

func (t *table) store(url string) (span uint64) {
	key := t.key(url)
	if len(t.chunks) == 0 || t.tail.Len()+len(key) >= 1<<chunkBits {
		t.tail = strings.Builder{}
		t.tail.Grow(1 << chunkBits)
		t.chunks = append(t.chunks, "")
	}
	last := len(t.chunks) - 1
	span = uint64(last)<<(lengthBits+chunkBits) | uint64(t.tail.Len())<<lengthBits | uint64(len(key))
	t.tail.WriteString(key)
	t.chunks[last] = t.tail.String()
	return span
}

func (t *table) reserve(urls int) {
	t.spans = slices.Grow(t.spans, urls)
	t.index.reserve(urls)
}

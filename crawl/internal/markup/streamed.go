package markup

import (
	"bytes"
	"regexp"
)

// React streams a page in parts. It leaves a template with an id such as B:3 or P:3
// in a part's place, sends the part later in a hidden element with the id S:3, and moves it by script.

// streamID returns what an id has in common with that of its counterpart, if it has one of the letters.
func streamID(name []byte, letters string) (key string, ok bool) {
	colon := bytes.LastIndexByte(name, ':')
	if colon < 1 || !bytes.ContainsAny(name[colon-1:colon], letters) {
		return "", false
	}
	return string(name[:colon-1]) + string(name[colon:]), true
}

// placeholder takes note of a template element.
func (c *collector) placeholder(a *attributes) {
	key, ok := streamID(a.raw(id), "BP")
	if !ok {
		return
	}
	if c.placeholders == nil {
		c.placeholders = map[string]place{}
	}
	c.placeholders[key] = c.place
}

// streamedPlace returns the place that an element is moved to, or else p.
func (c *collector) streamedPlace(a *attributes, p place) place {
	key, ok := streamID(a.raw(id), "S")
	if to, known := c.placeholders[key]; ok && known {
		return to.with(streamed, true)
	}
	return p
}

var notFoundDigest = regexp.MustCompile(`(?:\$RX\("[^"]*",\s*|digest\\*":\s*\\*)"NEXT_(?:HTTP_ERROR_FALLBACK;404|NOT_FOUND)`)

// streamsNotFound reports whether a script tells that Next.js met notFound() after the status had been sent.
func streamsNotFound(script []byte) bool {
	return bytes.Contains(script, []byte("NEXT_")) && notFoundDigest.Match(script)
}

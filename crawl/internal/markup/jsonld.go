package markup

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strconv"
)

// maxLinkedData is the size of the largest JSON-LD that is searched for hints.
const maxLinkedData = 256 << 10

// linkedData takes note of a JSON-LD script whose text starts at an offset of the page.
func (c *collector) linkedData(text []byte, at int32) {
	if !json.Valid(text) {
		err := json.Unmarshal(text, new(json.RawMessage))
		if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
			at += int32(max(syntax.Offset-1, 0))
		}
		c.note(note{kind: InvalidJSONLD, detail: err.Error(), at: at}, nil)
		return
	}
	if start := skipSpaces(text, 0); text[start] != '{' && text[start] != '[' {
		c.note(note{kind: InvalidJSONLD, detail: "it is neither an object nor an array", at: at + int32(start)}, nil)
		return
	}
	if len(text) <= maxLinkedData && (bytes.Contains(text, []byte("BreadcrumbList")) || bytes.Contains(text, []byte("datePublished"))) {
		var value any
		_ = json.Unmarshal(text, &value) // only a number can fail now, and none matters
		c.linkedNode(value)
	}
}

// linkedNode looks for a date and a trail in the nodes that describe the page,
// and not in those that it mentions, such as reviews.
func (c *collector) linkedNode(value any) {
	switch node := value.(type) {
	case []any:
		for _, item := range node {
			c.linkedNode(item)
		}
	case map[string]any:
		if day, ok := node["datePublished"].(string); ok {
			c.date([]byte(day), declared)
		}
		if items, ok := node["itemListElement"].([]any); ok && c.trail == nil && node["@type"] == "BreadcrumbList" {
			c.trail = trailOf(items)
		}
		for _, key := range [...]string{"@graph", "breadcrumb", "mainEntity"} {
			c.linkedNode(node[key])
		}
	}
}

// trailOf returns the URLs of a BreadcrumbList's items, by their positions.
func trailOf(items []any) (refs []string) {
	field := func(value any, key string) any {
		node, _ := value.(map[string]any)
		return node[key]
	}
	position := func(item any) int {
		n, _ := strconv.Atoi(fmt.Sprint(field(item, "position"))) // a number or a string
		return n
	}
	slices.SortStableFunc(items, func(a, b any) int { return cmp.Compare(position(a), position(b)) })
	for _, item := range items {
		thing := field(item, "item")
		for _, value := range []any{thing, field(thing, "@id"), field(thing, "url"), field(item, "url")} {
			if ref, ok := value.(string); ok && ref != "" {
				refs = append(refs, ref)
				break
			}
		}
	}
	return refs
}

package result

import (
	"strings"

	"github.com/cespare/xxhash/v2"
)

const maxExamples = 20

// Examples counts distinct URLs, and keeps the first few.
type Examples struct {
	Count int      `json:"count"`
	URLs  []string `json:"urls,omitempty"`
	// Reasons says why some of those are counted.
	Reasons map[string]string `json:"reasons,omitempty"`
	seen    map[uint64]struct{}
}

// Add counts url, unless it has been counted.
func (e *Examples) Add(url string) {
	hash := xxhash.Sum64String(url)
	if _, ok := e.seen[hash]; ok {
		return
	}
	if e.seen == nil {
		e.seen = map[uint64]struct{}{}
	}
	e.seen[hash] = struct{}{}
	if e.Count++; e.Count <= maxExamples {
		e.URLs = append(e.URLs, strings.Clone(url))
	}
}

// AddWithReason is Add for a URL that is not yet counted.
func (e *Examples) AddWithReason(url, reason string) {
	if e.Add(url); e.Count > maxExamples || reason == "" {
		return
	}
	if e.Reasons == nil {
		e.Reasons = map[string]string{}
	}
	e.Reasons[e.URLs[e.Count-1]] = strings.Clone(reason)
}

package render

import (
	"context"
	"net/http"
	"strings"
	"sync"

	"github.com/linksonde/linksonde/internal/fetch/web"
)

const maxAssetBytes = 128 << 20

// assets keeps a crawl's scripts and style sheets, so that the site serves its
// bundle once and not for every page. When it is full it starts afresh.
type assets struct {
	mu      sync.Mutex
	entries map[string]*asset
	size    int
}

type asset struct {
	ready    chan struct{}
	resource web.Resource
	shared   bool
}

// get returns the kept answer to a request, or else load's.
func (a *assets) get(ctx context.Context, r web.Request, load func() (web.Resource, error)) (web.Resource, error) {
	key := r.URL + " " + r.Header.Get("Origin")
	a.mu.Lock()
	if a.entries == nil || a.size > maxAssetBytes {
		a.entries, a.size = map[string]*asset{}, 0
	}
	entry, known := a.entries[key]
	if !known {
		entry = &asset{ready: make(chan struct{})}
		a.entries[key] = entry
	}
	a.mu.Unlock()

	if known {
		select {
		case <-entry.ready:
		case <-ctx.Done():
			return web.Resource{}, ctx.Err()
		}
		if entry.shared {
			return entry.resource, nil
		}
		return load()
	}

	defer close(entry.ready)
	resource, err := load()
	a.mu.Lock()
	defer a.mu.Unlock()
	if entry.shared = err == nil && isSameForAll(resource); entry.shared {
		entry.resource = resource
		a.size += len(key) + len(resource.Body) + 1<<10
	} else {
		delete(a.entries, key)
	}
	return resource, err
}

// isSameForAll reports whether an answer may stand for those to other pages.
func isSameForAll(r web.Resource) bool {
	terms := strings.ToLower(strings.Join(r.Header.Values("Cache-Control"), ",") + "," + strings.Join(r.Header.Values("Vary"), ","))
	for _, word := range []string{"no-store", "private", "cookie", "referer", "*"} {
		if strings.Contains(terms, word) {
			return false
		}
	}
	return r.Status == http.StatusOK && r.Header.Get("Set-Cookie") == ""
}

// Package folder shows a directory as a static host would.
package folder

import (
	"encoding/hex"
	"errors"
	"fmt"
	"io/fs"
	"net/http"
	"net/url"
	"os"
	"path"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"

	"github.com/linksonde/linksonde/crawl/internal/host"
	"github.com/linksonde/linksonde/internal/weburl"
)

// A Site is a directory mounted at a URL. It follows symbolic links, as
// servers do, but no URL's path leads out of it. It is safe for concurrent use.
type Site struct {
	root, mount string
	dealias     func(url string) string
	linked      map[string]string
	host        *host.Host
	miscased    sync.Map // the names that found a file only because the file system ignores case
	projects    sync.Map // see LeavesForProject
	vertices    sync.Map // of a URL without its query
	listings    sync.Map // the sorted names in a directory
	folded      sync.Map // the same, by their folded forms
	// pages has the name of the file at each URL that Pages found. Most links
	// lead to one, and so cost no call to the system.
	pages atomic.Pointer[map[string]string]
}

// New mounts root at a URL in normal form that ends in a slash.
func New(root, mount string) *Site {
	return &Site{root: root, mount: mount, host: &host.Host{}, dealias: func(url string) string { return url }}
}

// Mount moves the directory to another URL, and drops its rules. dealias respells
// a URL at any other address of the directory, and linked is from
// [Site.LinkedDirectories]. No other method may be running.
func (s *Site) Mount(mount string, dealias func(url string) string, linked map[string]string) {
	s.mount, s.dealias, s.linked, s.host = mount, dealias, linked, &host.Host{}
	s.vertices.Clear()
	s.pages.Store(nil)
}

// At returns the URL of the mount.
func (s *Site) At() string { return s.mount }

// Holds reports whether a URL lies under the mount.
func (s *Site) Holds(u string) bool {
	u, _, _ = strings.Cut(u, "?")
	return strings.HasPrefix(u, s.mount) || u == s.mount[:len(s.mount)-1]
}

// Has reports whether a URL is answered with a file.
func (s *Site) Has(u string) bool { return s.fileOf(u) != "" }

// fileOf returns the name of the file at any URL, or nothing.
func (s *Site) fileOf(u string) string {
	if u, _, _ = strings.Cut(u, "?"); !s.Holds(u) {
		return ""
	}
	name, _ := s.find(u)
	return name
}

// Open opens the file at a URL, whatever the rules say.
func (s *Site) Open(u string) (*os.File, error) {
	name := s.fileOf(u)
	if name == "" {
		return nil, fs.ErrNotExist
	}
	return open(s.path(name))
}

// open is for regular files, which never block. Saying so saves os.Open's four calls to find that out.
func open(path string) (*os.File, error) {
	return os.OpenFile(path, os.O_RDONLY|syscall.O_NONBLOCK, 0)
}

func (s *Site) page(u string) (name string, found bool) {
	if pages := s.pages.Load(); pages != nil {
		name, found = (*pages)[u]
	}
	return name, found
}

// Vertex returns the URL of the file that u is answered with. A URL that has
// no file only loses its query, and one outside the mount stays as it is.
func (s *Site) Vertex(u string) string {
	if _, found := s.page(u); found && !s.host.Overrides {
		return u
	}
	if u = s.dealias(u); !s.Holds(u) {
		return u
	}
	// Only a rule can give the query a meaning.
	if !s.host.ReadsQuery || !s.ruleFor(u, s.fileOf(u)).byQuery {
		u, _, _ = strings.Cut(u, "?")
	}
	if known, ok := s.vertices.Load(u); ok {
		return known.(string)
	}
	vertex, name := u, s.fileOf(u)
	switch r := s.ruleFor(u, name); {
	case r.status == http.StatusOK:
		name = s.fileOf(r.target)
	case r.status != 0:
		name = ""
	}
	if name != "" {
		listed := s.spelt(name)
		s.noteCase(name, listed)
		vertex = s.urlOf(listed)
	}
	s.vertices.Store(u, vertex)
	return vertex
}

func (s *Site) urlOf(name string) string { return s.mount + escapeName(name) }

func escapeName(name string) string {
	for _, c := range []string{"%", "?", `\`} { // these would be read as syntax
		name = strings.ReplaceAll(name, c, url.QueryEscape(c))
	}
	return weburl.Escape(name)
}

func (s *Site) path(name string) string {
	return filepath.Join(s.root, filepath.FromSlash(name))
}

// find returns the slash-separated name of the file for a URL under the mount.
func (s *Site) find(u string) (string, error) {
	if name, found := s.page(u); found {
		return name, nil
	}
	name := unescape(u[min(len(u), len(s.mount)):])
	clean := path.Clean("./" + name)
	if !filepath.IsLocal(filepath.FromSlash(clean)) {
		return "", fs.ErrNotExist
	}
	candidates := []string{clean, clean + ".html", path.Join(clean, "index.html"), path.Join(clean, "index.htm")}
	if clean == "." || strings.HasSuffix(name, "/") {
		candidates = candidates[2:]
		if s.host.IgnoresSlash && clean != "." {
			candidates = append(candidates, clean+".html")
		}
	}
	if s.host.IgnoresCase {
		for _, candidate := range candidates {
			candidates = append(candidates, s.spelt(candidate))
		}
	}
	for _, candidate := range candidates {
		info, err := os.Stat(s.path(candidate))
		if err == nil && info.Mode().IsRegular() {
			return candidate, nil
		}
		if errors.Is(err, fs.ErrPermission) {
			return "", fs.ErrPermission
		}
	}
	return "", fs.ErrNotExist
}

// unescape leaves a stray % as it is.
func unescape(escaped string) string {
	parts := strings.Split(escaped, "%")
	for i, part := range parts[1:] {
		parts[i+1] = "%" + part
		if b, err := hex.DecodeString(part[:min(2, len(part))]); err == nil && len(b) == 1 {
			parts[i+1] = string(b) + part[2:]
		}
	}
	return strings.Join(parts, "")
}

// RoundTrip answers a request for a URL under the mount.
func (s *Site) RoundTrip(r *http.Request) (*http.Response, error) {
	whole := r.URL.RequestURI()
	if strings.HasPrefix(whole, "/") {
		whole = weburl.Origin(s.mount) + whole
	}
	u, _, _ := strings.Cut(whole, "?")
	response := &http.Response{StatusCode: http.StatusNotFound, Header: http.Header{}, Body: http.NoBody, Request: r}
	name, err := s.find(u)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	// Vertex has followed any rewrite to a file, so one that is left goes to a server, or to a script.
	switch rule := s.ruleFor(whole, name); {
	case rule.status == http.StatusOK && name == "" && (!s.Holds(rule.target) || s.Has(rule.target) || strings.Contains(rule.target, "/.")):
		response.StatusCode = rule.status
		response.Header.Set("Content-Type", opaque)
		return response, nil
	case rule.status > http.StatusOK:
		response.StatusCode = rule.status
		response.Header.Set("Location", rule.target)
		return response, nil
	case name == "":
		return response, nil
	}
	response.StatusCode = http.StatusOK
	if media := mediaOf(name); media != "" {
		response.Header.Set("Content-Type", media)
		// Nothing is read from such a file, unless it is robots.txt or a sitemap.
		if media == opaque {
			response.Body, response.ContentLength = &lazyFile{path: s.path(name)}, -1
			return response, nil
		}
	}
	file, err := open(s.path(name))
	if err != nil {
		return nil, err
	}
	response.Body, response.ContentLength = file, -1
	if info, err := file.Stat(); err == nil {
		response.ContentLength = info.Size()
	}
	return response, nil
}

const opaque = "application/octet-stream"

// mediaOf returns nothing for a file without an extension, whose content tells what it is.
func mediaOf(name string) string {
	switch strings.ToLower(path.Ext(name)) {
	case "":
		return ""
	case ".xhtml":
		return "application/xhtml+xml"
	case ".html", ".htm":
		return "text/html"
	case ".css":
		return "text/css"
	}
	return opaque
}

// A lazyFile is opened when it is first read.
type lazyFile struct {
	path string
	file *os.File
}

func (f *lazyFile) Read(p []byte) (n int, err error) {
	if f.file == nil {
		if f.file, err = open(f.path); err != nil {
			return 0, err
		}
	}
	return f.file.Read(p)
}

func (f *lazyFile) Close() error {
	if f.file == nil {
		return nil
	}
	return f.file.Close()
}

func isHTML(name string) bool {
	ext := strings.ToLower(path.Ext(name))
	return ext == ".html" || ext == ".htm" || ext == ".xhtml"
}

// Pages calls visit with the URL of each HTML file, in the order of their
// names. It does not descend into links to directories, which may form a
// cycle. It returns an error for each directory that it could not read.
func (s *Site) Pages(visit func(url string)) (failures []error) {
	// fs.WalkDir would refuse a directory whose name is not UTF-8.
	var walk func(dir string)
	pages := map[string]string{}
	walk = func(dir string) {
		entries, err := os.ReadDir(s.path(dir))
		if err != nil {
			failures = append(failures, fmt.Errorf("directory %q: %w", dir, errors.Unwrap(err)))
		}
		for _, entry := range entries {
			if name := path.Join(dir, entry.Name()); entry.IsDir() {
				walk(name)
			} else if isHTML(name) && s.isFile(name, entry) {
				url := s.urlOf(name)
				pages[url] = name
				visit(url)
			}
		}
	}
	walk(".")
	s.pages.Store(&pages)
	return failures
}

func (s *Site) isFile(name string, entry fs.DirEntry) bool {
	if entry.Type()&fs.ModeSymlink == 0 {
		return entry.Type().IsRegular()
	}
	info, err := os.Stat(s.path(name))
	return err == nil && info.Mode().IsRegular()
}

// Package sourcetree finds the place in a site's sources that made a reference in a
// built page: the Markdown file and line, say. A wrong place is worse than none, so
// where the match is in doubt it gives nothing.
package sourcetree

import (
	_ "embed"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"sync"
)

const (
	// levelsUp is how far above a build its generator's settings are looked for.
	levelsUp = 3
	// A tree of more than maxFiles is no site's source, and a file over maxSize was not written by hand.
	maxFiles, maxSize = 100_000, 2 << 20
	// maxSearched is the most bytes that are read to find a reference that a page's own source does not have.
	maxSearched = 16 << 20
)

var (
	// projects has the patterns of generators' settings files, which mark the root of a project.
	//go:embed projects.txt
	projects string
	// skipped are the directories of dependencies, and of other builds.
	skipped = strings.Fields(`node_modules vendor venv site-packages _build _site build dist public site output resources target`)

	documentEndings = strings.Fields(`.md .markdown .mdx .rst .adoc .asciidoc .qmd .rmd .org`)
	templateEndings = strings.Fields(`.html .htm .njk .liquid .jinja .j2 .hbs .ejs .tmpl .gotmpl .astro .vue .svelte .jsx .tsx .js .ts .mjs
		.yml .yaml .toml`)
)

// A Tree is the sources of one build. A nil Tree finds nothing. It reads no file until it is asked for a place.
type Tree struct {
	root, build string

	list  sync.Once
	files []*file
	// byName holds the files by the last word of the page that each would make.
	byName map[string][]*file

	index sync.Once
	// referring holds the files by the last word of each reference in them.
	referring map[string][]*file
}

// Find returns the sources beside a build, or nil if no generator's settings are near.
func Find(build string) *Tree {
	dir := build
	for range levelsUp {
		parent := filepath.Dir(dir)
		// A build lies in its project, or in a directory there that is named for builds.
		name := filepath.Base(dir)
		if parent == dir || dir != build && !slices.Contains(skipped, name) && name[0] != '.' {
			break
		}
		dir = parent
		if slices.ContainsFunc(strings.Fields(projects), func(pattern string) bool { return exists(dir, pattern) }) {
			return &Tree{root: dir, build: build}
		}
	}
	return nil
}

func exists(dir, pattern string) bool {
	matches, _ := fs.Glob(os.DirFS(dir), pattern) // the patterns are well formed
	return len(matches) > 0
}

// Open returns the sources in a directory that the user has named.
func Open(dir, build string) (*Tree, error) {
	root, err := filepath.Abs(dir)
	if err == nil {
		_, err = os.ReadDir(root)
	}
	if err != nil {
		return nil, fmt.Errorf("--source: %w: give the directory that the site is built from", err)
	}
	return &Tree{root: root, build: build}, nil
}

// listFiles notes the files that may be sources. What cannot be read just gives no place.
func (t *Tree) listFiles() {
	t.byName = map[string][]*file{}
	seen := 0
	_ = filepath.WalkDir(t.root, func(name string, entry fs.DirEntry, err error) error {
		if seen++; seen > maxFiles {
			t.files, t.byName = nil, nil // a match among some of the files might have a twin among the rest
			return fs.SkipAll
		}
		if err != nil || name == t.root {
			return nil //nolint:nilerr // see above
		}
		inside, _ := filepath.Rel(t.root, name) // the walk stays under the root
		inside = filepath.ToSlash(inside)
		if entry.IsDir() {
			isTop := !strings.Contains(inside, "/")
			isBuild := name == t.build || isTop && (slices.Contains(skipped, inside) || exists(name, ".buildinfo") || exists(name, "sitemap.xml") && exists(name, "index.html"))
			if isBuild || entry.Name() == "node_modules" || entry.Name()[0] == '.' {
				return fs.SkipDir
			}
			return nil
		}
		t.add(name, inside)
		return nil
	})
}

func (t *Tree) add(name, inside string) {
	ending := strings.ToLower(path.Ext(inside))
	isDocument := slices.Contains(documentEndings, ending)
	fromBuild, err := filepath.Rel(t.build, name)
	if err != nil || !isDocument && !slices.Contains(templateEndings, ending) {
		return
	}
	f := &file{name: name, fromBuild: filepath.ToSlash(fromBuild), words: wordsOf(inside), isDocument: isDocument}
	t.files = append(t.files, f)
	t.byName[last(f.words)] = append(t.byName[last(f.words)], f)
}

package editions

import (
	"iter"
	"maps"
	"slices"
	"strings"
)

const (
	// maxDepth is how many directories below the root an edition can lie.
	maxDepth = 4
	// maxTrees bounds the directories of each kind of name that are looked at.
	maxTrees = 5000
	// maxSample is the most paths of a tree that are looked for in another.
	maxSample = 128
	// maxTries is how many trees of a family are tried as its current edition.
	maxTries = 3
	// Trees whose names suggest nothing must share this many paths, and be no more than
	// maxUnnamed. Products or people with the same few pages each are no editions.
	leastUnnamedShare = 8
	maxUnnamed        = 100
)

// A Site is what [Find] looks at.
type Site struct {
	// Root is the directory that the site is under, and Landing the page that its start leads to.
	Root, Landing string
	Listed        iter.Seq[string]
	IsListed      func(url string) bool
	// NeedsNoLink tells the redirect stubs and the like. A directory of those is no copy of the site.
	NeedsNoLink func(url string) bool
	// Options are the URLs that the options of the landing page name.
	Options []string
	// ReadPicker returns the words of the list of versions for the family in a directory.
	// It is called only for a directory that seems to hold editions.
	ReadPicker func(dir string) []string
}

// A tree is a directory that may be an edition.
type tree struct {
	dir, name string
	kind      nameKind
	paths     int
	// sample holds every stride-th path.
	sample []string
	stride int
}

func (t *tree) add(path string) {
	// An index and numbered pages are common to directories of all kinds.
	if isIndex(path) || isNumbered(path) {
		return
	}
	if t.paths%t.stride == 0 {
		t.sample = append(t.sample, path)
	}
	t.paths++
	if len(t.sample) == maxSample {
		for i := range maxSample / 2 {
			t.sample[i] = t.sample[2*i]
		}
		t.sample, t.stride = t.sample[:maxSample/2], 2*t.stride
	}
}

func isNumbered(path string) bool {
	path = strings.TrimSuffix(strings.TrimSuffix(strings.TrimPrefix(path, "page"), "index.html"), ".html")
	return strings.Trim(path, "0123456789/") == ""
}

// Find returns the editions of a site: directories side by side, or inside the
// current one, that share many of their paths with it.
func Find(s Site) (found []Edition) {
	families := s.trees()
	for _, dir := range slices.Sorted(maps.Keys(families)) {
		found = append(found, s.family(dir, families[dir])...)
	}
	return found
}

// trees returns, by their parents, the directories that are named like editions
// or that stand beside a directory of the landing page.
func (s Site) trees() map[string][]*tree {
	families, byDir := map[string][]*tree{}, map[string]*tree{}
	var counts [languageName + 1]int
	for url := range s.Listed {
		if !strings.HasPrefix(url, s.Root) || strings.IndexByte(url, '?') >= 0 {
			continue
		}
		for at, depth := len(s.Root), 0; depth < maxDepth; depth++ {
			name, path, isDir := strings.Cut(url[at:], "/")
			// Most directories hold only an index, and of those only a version can be an edition.
			if !isDir || isIndex(path) && !isVersion(name) {
				break
			}
			parent, dir := url[:at], url[:at+len(name)+1]
			at = len(dir)
			t := byDir[dir]
			if t == nil {
				kind := kindOf(name)
				if kind == plainName && !strings.HasPrefix(s.Landing, parent) || counts[kind] == maxTrees {
					continue
				}
				counts[kind]++
				t = &tree{dir: dir, name: name, kind: kind, stride: 1}
				byDir[dir], families[parent] = t, append(families[parent], t)
			}
			if t.kind != plainName || !s.NeedsNoLink(url) {
				t.add(path)
			}
		}
	}
	return families
}

// family returns the editions among the trees of a directory.
func (s Site) family(dir string, trees []*tree) []Edition {
	slices.SortFunc(trees, func(a, b *tree) int { return byPreference(a.name, b.name) })
	inOptions := map[string]bool{}
	for _, url := range s.Options {
		if rest, ok := strings.CutPrefix(url, dir); ok {
			name, _, _ := strings.Cut(rest, "/")
			inOptions[name] = true
		}
	}
	var offered map[string]bool // nil until the picker has been read
	inPicker := func(t *tree) bool {
		if offered == nil {
			offered = maps.Clone(inOptions)
			for _, name := range s.ReadPicker(dir) {
				offered[name] = true
			}
		}
		return isOffered(t.name, offered)
	}
	for _, current := range s.likelyCurrent(dir, trees) {
		others := s.editionsOf(current, trees, inOptions, inPicker)
		if len(others) == 0 {
			continue
		}
		var found []Edition
		for _, t := range append([]*tree{current}, others...) {
			found = append(found, Edition{
				Dir: t.dir, Family: dir, Index: s.indexOf(t), Current: t == current, Language: t.kind == languageName, InPicker: t.dir != dir && inPicker(t),
			})
		}
		return found
	}
	return nil
}

// likelyCurrent returns the trees to try as the current edition, the likeliest first.
func (s Site) likelyCurrent(dir string, trees []*tree) (likely []*tree) {
	landing := slices.IndexFunc(trees, func(t *tree) bool { return strings.HasPrefix(s.Landing, t.dir) })
	if landing >= 0 {
		likely = append(likely, trees[landing])
	}
	if landing < 0 || trees[landing].kind == plainName {
		likely = append(likely, &tree{dir: dir})
	}
	for _, t := range trees {
		if t.kind != plainName && len(likely) <= maxTries && !slices.Contains(likely, t) {
			likely = append(likely, t)
		}
	}
	return likely
}

// editionsOf returns the trees that are other editions of current.
func (s Site) editionsOf(current *tree, trees []*tree, inOptions map[string]bool, inPicker func(*tree) bool) []*tree {
	if current.kind == numberName && len(trees) > maxUnnamed {
		return nil
	}
	isEdition, unnamed := map[*tree]bool{}, 0
	var kinds [languageName + 1]bool
	for _, t := range trees {
		if t == current {
			continue
		}
		shared := s.sharedPaths(t, current)
		switch all := len(t.sample); {
		case t.kind >= versionName && (current.kind >= versionName || current.name == ""):
			// Versions beside the one that the start leads to need share nothing but an index.
			besideHome := t.kind == versionName && current.kind == versionName && strings.HasPrefix(s.Landing, current.dir)
			isEdition[t] = shared > 0 && 3*shared >= all || (inOptions[t.name] || besideHome) && s.indexOf(t) != ""
			kinds[t.kind] = kinds[t.kind] || isEdition[t]
		case shared < 2 || 2*shared < all || s.indexOf(t) == "":
		case shared >= leastUnnamedShare && 4*shared >= 3*all, inPicker(t):
			isEdition[t] = true
			unnamed++
		}
	}
	if unnamed > maxUnnamed {
		return nil
	}
	// An old version may have little left in common with today's, and a new translation few pages.
	return slices.DeleteFunc(slices.Clone(trees), func(t *tree) bool {
		joins := t != current && kinds[t.kind] && (t.kind == versionName && len(numbersOf(t.name)) > 0 || s.sharedPaths(t, current) > 0 || inPicker(t))
		return !isEdition[t] && !joins
	})
}

func (s Site) sharedPaths(t, with *tree) (shared int) {
	for _, path := range t.sample {
		if s.IsListed(with.dir + path) {
			shared++
		}
	}
	return shared
}

func (s Site) indexOf(t *tree) string {
	for _, url := range [...]string{t.dir, t.dir + "index.html", t.dir + "index.htm", strings.TrimSuffix(t.dir, "/")} {
		if s.IsListed(url) {
			return url
		}
	}
	return ""
}

package folder

import (
	"cmp"
	"errors"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"
)

// spelt returns the name of a file as its directories list it. macOS and
// Windows also open a file by another case, or with its accents stored
// otherwise, and such a link would leave the listed file an orphan.
func (s *Site) spelt(name string) string {
	dir := "."
	for part := range strings.SplitSeq(name, "/") {
		if _, exact := slices.BinarySearch(s.namesIn(dir), part); !exact {
			part = cmp.Or(s.foldedNamesIn(dir)[fold(part)], part)
		}
		if dir = path.Join(dir, part); s.linked[dir] != "" {
			dir = s.linked[dir]
		}
	}
	return dir
}

func fold(name string) string { return strings.ToLower(norm.NFC.String(name)) }

// foldedNamesIn returns the names in a directory, each under its folded form.
func (s *Site) foldedNamesIn(dir string) map[string]string {
	if known, ok := s.folded.Load(dir); ok {
		return known.(map[string]string)
	}
	names := map[string]string{}
	for _, name := range slices.Backward(s.namesIn(dir)) {
		names[fold(name)] = name
	}
	s.folded.Store(dir, names)
	return names
}

// noteCase records a name that differs only in case from the one that its file is listed under.
func (s *Site) noteCase(name, listed string) {
	name, listed = norm.NFC.String(name), norm.NFC.String(listed)
	if name != listed && strings.EqualFold(name, listed) && !s.host.IgnoresCase {
		s.miscased.Store(name, listed)
	}
}

// Miscased returns the names, so far, that have found a file only because the
// file system ignores case. It maps each to the file's own name.
func (s *Site) Miscased() map[string]string {
	found := map[string]string{}
	for name, listed := range s.miscased.Range {
		found[name.(string)] = listed.(string)
	}
	return found
}

// LinkedDirectories returns the symbolic links, in the top two levels, that name a
// directory beside them, as "latest" names "v2". A file is the same page under
// both names, as its relative links lead to the same files.
func (s *Site) LinkedDirectories() map[string]string {
	linked := map[string]string{}
	var walk func(dir string)
	walk = func(dir string) {
		entries, _ := os.ReadDir(s.path(dir)) // Pages reports a failure
		for _, entry := range entries {
			name := path.Join(dir, entry.Name())
			if entry.IsDir() && dir == "." {
				walk(name)
			} else if entry.Type()&fs.ModeSymlink != 0 {
				if target := s.directoryBeside(name); target != "" {
					linked[name] = target
				}
			}
		}
	}
	walk(".")
	return linked
}

func (s *Site) directoryBeside(link string) string {
	target, targetErr := filepath.EvalSymlinks(s.path(link))
	parent, parentErr := filepath.EvalSymlinks(s.path(path.Dir(link)))
	info, err := os.Stat(target)
	if errors.Join(targetErr, parentErr, err) != nil || !info.IsDir() || target == parent || filepath.Dir(target) != parent || filepath.Base(target) == ".." {
		return ""
	}
	return path.Join(path.Dir(link), filepath.Base(target))
}

// namesIn returns the sorted names in a directory, or none if it cannot be listed.
func (s *Site) namesIn(dir string) []string {
	if known, ok := s.listings.Load(dir); ok {
		return known.([]string)
	}
	entries, _ := os.ReadDir(s.path(dir))
	names := make([]string, len(entries))
	for i, entry := range entries {
		names[i] = entry.Name()
	}
	s.listings.Store(dir, names)
	return names
}

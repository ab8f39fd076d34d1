package folder

import (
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
		names := s.namesIn(dir)
		if _, exact := slices.BinarySearch(names, part); !exact {
			composed := norm.NFC.String(part)
			if i := slices.IndexFunc(names, func(n string) bool { return strings.EqualFold(norm.NFC.String(n), composed) }); i >= 0 {
				part = names[i]
			}
		}
		if dir = path.Join(dir, part); s.linked[dir] != "" {
			dir = s.linked[dir]
		}
	}
	return dir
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

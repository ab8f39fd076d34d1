package report

import (
	"cmp"
	"fmt"
	"os"
	"path"
	"path/filepath"
	"strings"

	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/findings"
	"github.com/linksonde/linksonde/internal/prose"
)

// A locator says where the faults of a run are, as an editor or a CI service wants it.
type locator struct {
	short func(url string) string
	// folder leads to the directory that was crawled.
	folder string
}

// newLocator names files from a base folder. Those outside it keep their whole path.
func newLocator(r *findings.Run, base string) locator {
	dir := r.Directory
	if _, err := os.Stat(dir); err != nil {
		dir = filepath.Base(dir) // the cache comes from another machine, or the folder is gone
	} else if below, ok := inside(base, dir); ok {
		dir = below
	}
	return locator{r.Short, filepath.ToSlash(dir)}
}

// inside returns the path of dir from base, if it lies in there as written, or once symbolic links are followed.
func inside(base, dir string) (string, bool) {
	for range 2 {
		if below, err := filepath.Rel(base, dir); err == nil && filepath.IsLocal(below) {
			return below, true
		}
		base, _ = filepath.EvalSymlinks(base) // a path that fails is empty, and holds nothing
		dir, _ = filepath.EvalSymlinks(dir)
	}
	return "", false
}

func workingDirectory() string {
	dir, _ := os.Getwd() // without it, paths stay whole
	return dir
}

// repository returns the folder that CI services name files from: the top of the
// working directory's repository, or else the job's folder, given by a variable.
func repository(variable string) string {
	for dir := workingDirectory(); dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if _, err := os.Stat(filepath.Join(dir, ".git")); err == nil {
			return dir
		}
	}
	if _, ok := inside(os.Getenv(variable), workingDirectory()); ok {
		return os.Getenv(variable)
	}
	return workingDirectory()
}

// file is the source of a place if that is known, and else its built file. It is empty for a page of a site.
func (l locator) file(p result.Place) string {
	if p.File == "" {
		return ""
	}
	return path.Join(l.folder, cmp.Or(p.Source, p.File))
}

// position is the line and the column of a place in its file. Either is zero if it is not known.
func position(p result.Place) (line, column int) {
	if p.Source != "" {
		return p.SourceLine, 0
	}
	return p.Line, p.Column
}

// where is a file or a page, with its line and column if they are known.
func (l locator) where(p result.Place) string {
	name := clip(cmp.Or(l.file(p), l.short(p.Page)))
	switch line, column := position(p); {
	case line == 0:
		return name
	case column == 0:
		return fmt.Sprintf("%s:%d", name, line)
	default:
		return fmt.Sprintf("%s:%d:%d", name, line, column)
	}
}

// what names a fault at one of its places.
func (l locator) what(f result.Fault, p result.Place) string {
	text := f.Rule
	if f.URL != p.Page {
		text += " " + clip(l.short(f.URL))
	}
	detail := cmp.Or(p.Detail, f.Detail)
	if p.Target != "" && p.Target != f.URL && !strings.Contains(detail, l.short(p.Target)) {
		detail = strings.TrimSuffix(p.Target+": "+p.Detail, ": ")
	}
	text += prose.Bracketed(clip(l.short(detail)))
	if p.Anchor != "" {
		text += ` "` + clip(p.Anchor) + `"`
	}
	return text
}

package folder

import (
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/cespare/xxhash/v2"

	"github.com/linksonde/linksonde/crawl/internal/host"
)

// A State is a directory as it is at one moment.
type State struct {
	// Stamp differs once a file has come or gone, or one whose content counts has changed.
	Stamp string
	// Changed is when the last of those was written.
	Changed time.Time
}

// readExtensions are those of the files whose content a crawl may read.
var readExtensions = []string{"", ".html", ".htm", ".xhtml", ".css", ".js", ".json", ".toml", ".xml", ".gz", ".txt", ".htaccess"}

// State looks at every file, apart from those for which skip holds, and at the host's settings beside the directory.
func (s *Site) State(skip func(path string) bool) (state State) {
	sum := xxhash.New()
	note := func(file string) {
		if info, err := os.Stat(file); err == nil && !info.IsDir() {
			_, _ = fmt.Fprintln(sum, file, info.Size(), info.ModTime().UnixNano(), changeTime(info)) // a hash takes all
			if info.ModTime().After(state.Changed) {
				state.Changed = info.ModTime()
			}
		}
	}
	const separator = string(filepath.Separator)
	root, _ := filepath.EvalSymlinks(s.root)
	linked := map[string]bool{} // where links have led, as they may form a cycle
	var walk func(dir string)
	walk = func(dir string) {
		entries, _ := os.ReadDir(s.path(dir)) // Pages reports a failure
		for _, entry := range entries {
			name := path.Join(dir, entry.Name())
			if entry.Name() == ".git" || skip(s.path(name)) {
				continue
			}
			_, _ = sum.WriteString(name + "\x00")
			if entry.IsDir() {
				walk(name)
			} else if entry.Type()&fs.ModeSymlink != 0 {
				target, _ := filepath.EvalSymlinks(s.path(name)) // empty if it dangles
				_, _ = sum.WriteString(target)
				if !linked[target] && !strings.HasPrefix(root+separator, target+separator) && !strings.HasPrefix(target, root+separator) {
					linked[target] = true
					walk(name)
				}
			}
			if !entry.IsDir() && slices.Contains(readExtensions, strings.ToLower(path.Ext(name))) {
				note(s.path(name))
			}
		}
	}
	walk(".")
	for _, file := range host.Paths(s.root) {
		note(file)
	}
	state.Stamp = fmt.Sprintf("%016x", sum.Sum64())
	return state
}

package session

import (
	"io"
	"os"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/internal/input/urllist"
)

// isTooLong finds out that a file is past the limit before its URLs fill the
// memory. A pipe can be read only once, and so is counted as it is listed.
func (l *lister) isTooLong(input io.Reader) bool {
	file, ok := input.(*os.File)
	if !ok {
		return false
	}
	info, err := file.Stat()
	if err != nil || !info.Mode().IsRegular() || info.Size() < maxListed { // even gzip needs a byte for each URL
		return false
	}
	return urllist.Exceeds(io.NewSectionReader(file, 0, info.Size()), l.Settings.URLColumn, maxListed, func(entry string) string {
		if url, err := l.crawler.Vertex(entry); err == nil && l.info.Scope.Place(url) == crawl.Inside {
			return l.info.Scope.Key(url)
		}
		return ""
	})
}

package session

import (
	"fmt"
	"io"
	"os"

	"github.com/dustin/go-humanize"
	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/internal/input/urllist"
)

// maxListed is the most URLs that a list may hold. A test lowers it.
var maxListed = 50_000_000

var errLongList = fmt.Errorf("the list is over the limit of %s URLs: narrow it with --include or --exclude", humanize.Comma(int64(maxListed)))

// isTooLong finds out that a file is past the limit before its URLs fill the
// memory. A pipe can be read only once, and so is counted as it is listed.
func (l *lister) isTooLong(input io.Reader) bool {
	file, ok := input.(*os.File)
	if !ok {
		return false
	}
	info, err := file.Stat()
	if err != nil || !info.Mode().IsRegular() || info.Size() < int64(maxListed) { // even gzip needs a byte for each URL
		return false
	}
	return urllist.Exceeds(io.NewSectionReader(file, 0, info.Size()), l.listOptions(), maxListed, func(entry string) string {
		if url, err := l.crawler.Vertex(entry); err == nil && l.info.Scope.Place(url) == crawl.Inside {
			return l.info.Scope.Key(url)
		}
		return ""
	})
}

package session

import (
	"bytes"
	"fmt"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/klauspost/compress/zstd"

	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/findings"
	"github.com/linksonde/linksonde/internal/judge/visits"
	"github.com/linksonde/linksonde/internal/weburl"
)

// storedSources is what a run keeps of its lists and its traffic, so that a replay needs no file.
type storedSources struct {
	// Lists is nil in the runs of older releases.
	Lists   []findings.List `json:"lists,omitempty"`
	Traffic *storedTraffic  `json:"traffic,omitempty"`
}

type storedTraffic struct {
	Files   []string `json:"files"`
	Counted string   `json:"counted,omitempty"`
	// Pages is compressed with zstd. Each line has the visits, the bits of the files and the URL, parted by spaces.
	Pages    []byte           `json:"pages"`
	Requests *result.Requests `json:"requests,omitempty"`
}

func packPages(pages []visits.Page) ([]byte, error) {
	var packed bytes.Buffer
	w, err := zstd.NewWriter(&packed, zstd.WithEncoderConcurrency(1))
	if err != nil {
		return nil, err
	}
	for _, p := range pages {
		_, _ = fmt.Fprintln(w, p.Visits, p.Files, p.URL) // Close reports any failure
	}
	err = w.Close()
	return packed.Bytes(), err
}

// visitedPages returns the run's traffic, or nil if it has none.
func (s *Session) visitedPages() (pages []visits.Page, err error) {
	const maxUnpacked = 4 << 30
	if s.info.Traffic == nil {
		return nil, nil
	}
	damaged := fmt.Errorf("the traffic in %s is damaged: crawl into another --cache", s.path)
	decoder, err := zstd.NewReader(nil, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxMemory(maxUnpacked))
	if err != nil {
		return nil, err
	}
	defer decoder.Close()
	text, err := decoder.DecodeAll(s.info.Traffic.Pages, nil)
	if err != nil {
		return nil, damaged
	}
	for line := range strings.Lines(string(text)) {
		count, rest, _ := strings.Cut(strings.TrimSuffix(line, "\n"), " ")
		files, url, _ := strings.Cut(rest, " ")
		p := visits.Page{URL: url}
		if p.Visits, err = strconv.Atoi(count); err == nil {
			p.Files, err = strconv.ParseUint(files, 10, 64)
		}
		if err != nil || p.Visits < 0 || p.Visits > visits.Max {
			return nil, damaged
		}
		pages = append(pages, p)
	}
	return pages, nil
}

// addSources tells a finished run what named its URLs.
func (s *Session) addSources(r *findings.Run) {
	if r.Sources.Lists = s.info.Lists; s.info.Lists == nil && s.info.Traffic == nil {
		r.Sources.Lists = []findings.List{{Name: "list", End: r.Listed}}
	}
	if s.info.Traffic != nil && r.Traffic != nil {
		stored := s.info.Traffic
		r.Sources.Files, r.Traffic.Counted, r.Traffic.Requests = stored.Files, stored.Counted, stored.Requests
	}
}

// noteRepeat records that the list being read names a URL which an earlier one did.
func (l *lister) noteRepeat(url string) {
	if len(l.info.Lists) == 0 {
		return
	}
	v := int(l.Graph.Find(url))
	if v >= 0 && v < l.info.Lists[len(l.info.Lists)-1].End {
		l.repeats = append(l.repeats, make([]byte, max(0, v/8+1-len(l.repeats)))...)
		l.repeats[v/8] |= 1 << (v % 8)
	}
}

// endList records the list that has just been read.
func (l *lister) endList(name string) {
	l.list.Flush()
	l.info.Lists, l.repeats = append(l.info.Lists, findings.List{Name: name, End: l.Graph.Listed(), Also: l.repeats}), nil
}

// ownListName names the list that the site itself offers.
func (l *lister) ownListName() string {
	if l.info.Directory && len(l.Settings.Sitemaps) == 0 {
		return "directory"
	}
	return "sitemap"
}

func sourceName(file string) string {
	if file == "-" {
		return "stdin"
	}
	return filepath.Base(weburl.RedactAll(file))
}

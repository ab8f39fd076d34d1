package urllist

import (
	"errors"
	"fmt"
	"net/http"
	"path"
	"strings"

	"github.com/linksonde/linksonde/internal/input/accesslog"
	"github.com/linksonde/linksonde/internal/input/textfile"
)

// maxRemembered bounds the memory for a log whose URLs seldom repeat.
const maxRemembered = 500_000

// A logTally counts the requests of a log that were left out, by cause.
type logTally struct{ agents, methods, statuses, assets int }

// eachRequest passes on the GET and HEAD requests of the wanted user agents.
// A line may hold personal data, so no message quotes one.
func (l *list) eachRequest(format accesslog.Format, left *logTally, visit func(line int, r accesslog.Request)) error {
	l.Log = true
	matches, hasAgents, matched := accesslog.MatchAgent(l.Agent), false, false
	for line, more := l.text.Next(); more; line, more = l.text.Next() {
		r, ok := format.Parse(line.Text)
		if !ok && accesslog.IsRemark(line.Text) {
			continue
		}
		l.Rows++
		hasAgents = hasAgents || r.Agent != ""
		switch {
		case !ok:
			l.skipUnquoted(line.Number, "is not a request in the log's format")
		case l.Agent != "" && !matches(r.Agent):
			left.agents++
		case r.Method != http.MethodGet && r.Method != http.MethodHead:
			left.methods++
		default:
			if strings.HasPrefix(r.Target, "//") {
				r.Target = "/." + r.Target // still a path, and not a host
			}
			matched = true
			visit(line.Number, r)
		}
	}
	switch {
	case l.Agent == "" || matched || l.text.Err() != nil:
		return nil
	case !hasAgents:
		return errors.New("the log records no user agents; leave out --agent, or log in the combined format")
	}
	return fmt.Errorf("no GET in the log has a user agent that matches %s; check --agent", textfile.Quote(l.Agent))
}

// readLog lists what the server has shown to be a page. Failed requests are
// mostly scanners' guesses, and listing them would make any site look broken.
func (l *list) readLog(format accesslog.Format, visit func(entry string)) error {
	var left logTally
	seen := map[string]bool{}
	err := l.eachRequest(format, &left, func(line int, r accesslog.Request) {
		switch {
		case !IsServed(r.Status):
			left.statuses++
		case seen[r.Target]:
		case IsAsset(r.Target) || isPrefetch(r.Target):
			left.assets++
		default:
			target := strings.Clone(r.Target)                    // the line is several times as long
			if l.text.Skip == nil && len(seen) < maxRemembered { // a sample needs its repeats
				seen[target] = true
			}
			if entry, ok := l.entry(line, target); ok {
				visit(entry)
			}
		}
	})
	if total := left.methods + left.statuses + left.assets; total > 0 {
		l.Notes = append(l.Notes, fmt.Sprintf("%d of the log's %d requests name no page: %d not GET or HEAD, "+
			"%d redirected or failed, %d for images, scripts and the like", total, l.Rows-left.agents, left.methods, left.statuses, left.assets))
	}
	return err
}

// IsServed reports whether a status in a log shows that the URL was a page.
func IsServed(status int) bool {
	return status == http.StatusOK || status == http.StatusNonAuthoritativeInfo ||
		status == http.StatusPartialContent || status == http.StatusNotModified
}

// isPrefetch knows the requests that the routers of Next.js and Remix make for a page's data.
func isPrefetch(target string) bool {
	_, query, _ := strings.Cut(target, "?")
	for pair := range strings.SplitSeq(query, "&") {
		if strings.HasPrefix(pair, "_rsc=") || strings.HasPrefix(pair, "_data=") {
			return true
		}
	}
	return false
}

// IsAsset reports whether a path, with its query, is by its name no page.
func IsAsset(target string) bool {
	file, _, _ := strings.Cut(target, "?")
	switch strings.ToLower(path.Ext(file)) {
	case ".css", ".js", ".mjs", ".map", ".wasm", ".json", ".webmanifest", ".xml", ".rss", ".atom",
		".png", ".jpg", ".jpeg", ".gif", ".webp", ".avif", ".svg", ".ico", ".bmp",
		".woff", ".woff2", ".ttf", ".otf", ".eot", ".mp3", ".mp4", ".webm", ".ogg", ".m3u8", ".vtt":
		return true
	}
	return file == "/robots.txt" || file == "/ads.txt" || strings.HasSuffix(file, ".xml.gz") ||
		strings.HasPrefix(file, "/.well-known/") || strings.Contains(file, "/_next/") || strings.HasPrefix(file, "/cdn-cgi/")
}

package urllist

import (
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/linksonde/linksonde/internal/input/textfile"
)

// parseRequest reads a line of the common or the combined log format, whatever
// stands before its date:
//
//	192.0.2.1 - - [10/Oct/2024:13:55:36 +0000] "GET /a HTTP/1.1" 200 512 "-" "agent"
func parseRequest(line string) (method, target, status string, ok bool) {
	_, rest, ok := strings.Cut(line, `] "`)
	if !ok {
		return "", "", "", false
	}
	request, rest, _ := strings.Cut(rest, `" `)
	status, _, _ = strings.Cut(rest, " ")
	method, target, _ = strings.Cut(request, " ")
	if end := strings.LastIndex(target, " HTTP/"); end >= 0 {
		target = target[:end]
	}
	return method, target, status, len(status) == 3 && strings.Trim(status, "0123456789") == ""
}

const fieldsDirective = "#Fields:"

// w3cFields are the names of the columns of a log in the W3C extended format,
// as IIS and CloudFront write it. They are nil in any other.
type w3cFields []string

func (f w3cFields) parseRequest(line string) (method, target, status string, ok bool) {
	if f == nil {
		return parseRequest(line)
	}
	values := strings.Fields(line)
	get := func(name, otherwise string) string {
		if i := slices.Index(f, name); i >= 0 && i < len(values) && values[i] != "-" {
			return values[i]
		}
		return otherwise
	}
	target = get("cs-uri-stem", "")
	if query := get("cs-uri-query", ""); query != "" {
		target += "?" + query
	}
	return get("cs-method", "GET"), target, get("sc-status", "200"), len(values) == len(f)
}

func isLog(sample []textfile.Line) bool {
	requests := 0
	for _, line := range sample {
		if strings.HasPrefix(line.Text, fieldsDirective) && strings.Contains(line.Text, "cs-uri-stem") {
			return true
		}
		if _, _, _, ok := parseRequest(line.Text); ok {
			requests++
		}
	}
	return 2*requests >= len(sample)
}

// readLog lists what the server has shown to be a page. Failed requests are
// mostly scanners' guesses, and listing them would make any site look broken.
func (l *list) readLog() {
	var methods, statuses, assets int
	var fields w3cFields
	for line, more := l.text.Next(); more; line, more = l.text.Next() {
		if names, ok := strings.CutPrefix(line.Text, fieldsDirective); ok {
			fields = strings.Fields(names)
		}
		if text := textfile.Trim(line.Text); text == "" || text[0] == '#' || strings.HasPrefix(text, "```") {
			continue
		}
		l.Rows++
		switch method, target, status, ok := fields.parseRequest(line.Text); {
		case !ok:
			l.skip(line.Number, line.Text, "is not a request in the log's format")
		case method != "GET" && method != "HEAD":
			methods++
		case status != "200" && status != "203" && status != "206" && status != "304":
			statuses++
		case IsAsset(target):
			assets++
		default:
			l.add(line.Number, logTarget(target))
		}
	}
	if left := methods + statuses + assets; left > 0 {
		l.Notes = append(l.Notes, fmt.Sprintf("%d of the log's %d requests name no page: %d not GET or HEAD, "+
			"%d redirected or failed, %d for images, scripts and the like", left, l.Rows, methods, statuses, assets))
	}
}

// logTarget undoes the server's escapes. The result shares no memory with the
// line, which is several times as long.
func logTarget(target string) string {
	if strings.Contains(target, `\`) {
		target = strings.NewReplacer(`\\`, "%5C", `\"`, "%22", `\x`, "%").Replace(target)
	}
	if strings.HasPrefix(target, "//") {
		return "/." + target // still a path, and not a host
	}
	return strings.Clone(target)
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
		strings.HasPrefix(file, "/.well-known/")
}

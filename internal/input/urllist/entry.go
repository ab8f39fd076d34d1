package urllist

import (
	"net/netip"
	"strings"

	"golang.org/x/net/publicsuffix"

	"github.com/linksonde/linksonde/internal/input/textfile"
)

const maxURL = 8 << 10

// parseEntry returns the entry in a cell, or why there is none.
func parseEntry(cell string) (entry, problem string) {
	entry = unwrap(cell)
	switch {
	case len(entry) > maxURL:
		return "", "is longer than the limit of 8 KiB"
	case hasControl(entry):
		return "", "has a control character in it"
	case strings.Contains(entry, " http://") || strings.Contains(entry, " https://"):
		return "", "is more than a URL"
	case hasScheme(entry), strings.HasPrefix(entry, "/"):
		return entry, ""
	case startsWithHost(entry):
		return "//" + entry, ""
	}
	return "", "is not an http URL or a path that starts with /"
}

// unwrap removes a comment behind a URL, and the marks that prose puts around one.
func unwrap(cell string) string {
	if before, _, found := strings.Cut(cell, " #"); found {
		cell = textfile.Trim(before)
	}
	if strings.HasPrefix(cell, "/") || strings.HasPrefix(cell, "h") {
		return cell
	}
	for _, bullet := range []string{"- ", "* ", "• "} {
		cell = strings.TrimPrefix(cell, bullet)
	}
	for _, pair := range [][2]string{{"<", ">"}, {"'", "'"}, {"`", "`"}, {"“", "”"}} {
		if inside, ok := strings.CutPrefix(cell, pair[0]); ok && strings.HasSuffix(inside, pair[1]) {
			return strings.TrimSuffix(inside, pair[1])
		}
	}
	return cell
}

func hasControl(s string) bool {
	for i := range len(s) {
		if s[i] < ' ' || s[i] == 0x7f {
			return true
		}
	}
	return false
}

func hasScheme(s string) bool {
	scheme, rest, _ := strings.Cut(s, "://")
	return rest != "" && (strings.EqualFold(scheme, "https") || strings.EqualFold(scheme, "http"))
}

// startsWithHost tells example.com/x from docs/x and from index.html.
func startsWithHost(s string) bool {
	authority, _, hasPath := strings.Cut(s, "/")
	host, port, hasPort := strings.Cut(strings.ToLower(authority), ":")
	if hasPort && (port == "" || strings.Trim(port, "0123456789") != "") || strings.ContainsAny(host, " @,;|\"'=?()<>") {
		return false
	}
	dot := strings.LastIndexByte(host, '.')
	if dot <= 0 || dot == len(host)-1 {
		return host == "localhost" || host != "" && hasPort && hasPath && host[0] >= 'a'
	}
	if _, err := netip.ParseAddr(host); err == nil {
		return hasPath || hasPort
	}
	if last := host[dot+1:]; hasPath || hasPort {
		return len(last) > 1 && last[0] >= 'a'
	}
	_, registered := publicsuffix.PublicSuffix(host[dot+1:])
	return registered
}

// isURL is stricter than parseEntry: a column of host names is no column of URLs.
func isURL(cell string) bool {
	_, problem := parseEntry(cell)
	return problem == "" && strings.Contains(cell, "/")
}

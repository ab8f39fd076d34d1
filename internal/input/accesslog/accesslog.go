// Package accesslog parses the lines of web servers' and CDNs' access logs.
// It never returns a client's address, a user's name or a cookie.
package accesslog

import (
	"strings"

	"github.com/linksonde/linksonde/internal/input/textfile"
)

// A Request is one line of a log. Its strings share memory with the line.
type Request struct {
	Method string
	// Host is empty if the log does not say.
	Host string
	// Target is the path and query, as the client sent them.
	Target string
	Status int
	Agent  string
	// Referred is set if the request named a page that it came from.
	Referred bool
}

// A Format parses the lines of one kind of log, in order.
type Format interface {
	// Parse returns false for a line that is no request.
	Parse(line string) (Request, bool)
}

type formatFunc func(line string) (Request, bool)

func (f formatFunc) Parse(line string) (Request, bool) { return f(line) }

// Detect returns the format of a file that starts with these lines, or nil if it is no log.
func Detect(sample []textfile.Line) Format {
	lines := 0
	for _, line := range sample {
		if strings.HasPrefix(line.Text, fieldsDirective) && strings.Contains(line.Text, "cs-uri-stem") {
			return &w3c{}
		}
		if !IsRemark(line.Text) {
			lines++
		}
	}
	for _, format := range []Format{learnJSON(sample), formatFunc(parseBunny), formatFunc(parseLoadBalancer), formatFunc(parseCommon)} {
		requests := 0
		for _, line := range sample {
			if _, ok := format.Parse(line.Text); ok {
				requests++
			}
		}
		if requests > 0 && 2*requests >= lines {
			return format
		}
	}
	return nil
}

// IsRemark reports whether a line is empty, a comment or a Markdown fence.
func IsRemark(line string) bool {
	line = textfile.Trim(line)
	return line == "" || line[0] == '#' || strings.HasPrefix(line, "```")
}

// parseStatus takes 0 too, which CDNs write when the client has hung up.
func parseStatus(text string) (status int, ok bool) {
	if len(text) != 3 && text != "0" {
		return 0, false
	}
	for i := range len(text) {
		if text[i] < '0' || text[i] > '9' {
			return 0, false
		}
		status = 10*status + int(text[i]-'0')
	}
	return status, true
}

// splitRequestLine parts "GET /a HTTP/1.1".
func splitRequestLine(line string) (method, target string) {
	method, target, _ = strings.Cut(line, " ")
	if end := strings.LastIndex(target, " HTTP/"); end >= 0 {
		target = target[:end]
	}
	return method, target
}

// splitURL parts a full URL. Anything else is a target with no host.
func splitURL(url string) (host, target string) {
	if strings.HasPrefix(url, "/") {
		return "", url
	}
	_, rest, found := strings.Cut(url, "://")
	if !found {
		return "", url
	}
	slash := strings.IndexByte(rest, '/')
	if slash < 0 {
		return rest, "/"
	}
	return rest[:slash], rest[slash:]
}

func isGiven(field string) bool { return field != "" && field != "-" }

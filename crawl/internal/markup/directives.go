package markup

import (
	"iter"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// Token is the name by which robots.txt and robots directives address us.
const Token = "linksonde"

// allRobots is the name that addresses every crawler.
const allRobots = "robots"

const unavailableAfter = "unavailable_after"

// maxRedirectDelay is the longest wait, in seconds, of a refresh that stands
// for a redirect. After a longer one, such as a session's timeout, the page has been read.
const maxRedirectDelay = 10

// A refresh is a meta refresh or a Refresh header. Its ref is empty for a reload.
type refresh struct {
	ref     string
	delayed bool
}

// parseRefresh follows the HTML standard's declarative refresh steps.
func parseRefresh(content string) (r refresh, ok bool) {
	content = strings.TrimLeft(content, spaces)
	rest := strings.TrimLeft(content, "0123456789.")
	if rest == content || rest != "" && strings.IndexByte(spaces+";,", rest[0]) < 0 {
		return r, false
	}
	seconds, _, _ := strings.Cut(content[:len(content)-len(rest)], ".")
	delay, _ := strconv.Atoi(seconds) // the largest int if it is too long, and zero if it is empty
	rest = strings.TrimLeft(rest, spaces)
	if rest != "" && (rest[0] == ';' || rest[0] == ',') {
		rest = strings.TrimLeft(rest[1:], spaces)
	}
	if len(rest) > 3 && strings.EqualFold(rest[:3], "url") {
		if value, found := strings.CutPrefix(strings.TrimLeft(rest[3:], spaces), "="); found {
			rest = strings.TrimLeft(value, spaces)
		}
	}
	if rest != "" && (rest[0] == '"' || rest[0] == '\'') {
		rest, _, _ = strings.Cut(rest[1:], rest[:1])
	}
	return refresh{rest, delay > maxRedirectDelay}, true
}

// Directives are what a robots meta tag or header asks.
type Directives struct {
	NoIndex, NoFollow bool
}

func (d *Directives) add(list string) {
	for word := range strings.FieldsSeq(strings.ReplaceAll(strings.ToLower(list), ",", " ")) {
		d.NoIndex = d.NoIndex || word == "noindex"
		d.NoFollow = d.NoFollow || word == "nofollow"
	}
	for item := range strings.SplitSeq(list, ",") {
		// Not as a word: "max-image-preview: none" is something else.
		if strings.EqualFold(strings.TrimSpace(item), "none") {
			*d = Directives{true, true}
		}
	}
}

// AddHeader adds an X-Robots-Tag header, less what it says to other crawlers.
func (d *Directives) AddHeader(value string) {
	for agent, item := range headerDirectives(value) {
		if agent == allRobots || agent == Token {
			d.add(item)
		}
	}
}

// headerDirectives yields each item of an X-Robots-Tag header, with the crawler that it addresses.
func headerDirectives(value string) iter.Seq2[string, string] {
	return func(yield func(agent, item string) bool) {
		agent := allRobots
		for item := range strings.SplitSeq(strings.ToLower(value), ",") {
			name, rest, found := strings.Cut(item, ":")
			name = strings.TrimSpace(name)
			if found && !strings.HasPrefix(name, "max-") && name != unavailableAfter && !strings.Contains(name, " ") {
				if agent, item = name, rest; name == "*" {
					agent = allRobots
				}
			}
			if !yield(agent, item) {
				return
			}
		}
	}
}

// directive takes note of what a meta tag or a header says to agent.
func (c *collector) directive(agent, list string, at int32) {
	switch agent {
	case allRobots, Token:
		c.directives.add(list)
	case "googlebot", "bingbot":
	default:
		return
	}
	var d Directives
	if d.add(list); d.NoIndex {
		c.note(note{kind: NoIndex, detail: agent, at: at}, nil)
	}
}

// expiryDate finds the day in the formats of ISO 8601, RFC 822 and RFC 850.
var expiryDate = regexp.MustCompile(`(?i)` + unavailableAfter + `\s*:\s*(?:[a-z]+,\s*)?(\d{4}-\d\d-\d\d|\d\d?[ -][a-z]{3}[ -]\d{2,4})`)

// expiry takes note of the day after which Google is asked to drop the page.
func (c *collector) expiry(agent, list string, at int32) {
	if agent != allRobots && agent != "googlebot" {
		return
	}
	match := expiryDate.FindStringSubmatch(list)
	if match == nil {
		return
	}
	for _, layout := range [...]string{"2006 01 02", "2 Jan 2006", "2 Jan 06"} {
		if day, err := time.Parse(layout, strings.ReplaceAll(match[1], "-", " ")); err == nil {
			c.note(note{kind: Expiry, detail: day.Format(time.DateOnly), at: at}, nil)
			return
		}
	}
}

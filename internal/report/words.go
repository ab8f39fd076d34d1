// Package report turns results into text, JSON, a web page or a graph file.
package report

import (
	"encoding/json"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/dustin/go-humanize"
	"github.com/linksonde/linksonde/internal/result"
	"github.com/linksonde/linksonde/internal/rules"
	"github.com/linksonde/linksonde/internal/survey"
	"github.com/linksonde/linksonde/internal/verdict"
	"github.com/linksonde/linksonde/internal/weburl"
	"github.com/linksonde/linksonde/testers"
)

// JSON writes a result as indented JSON.
func JSON[T any](w io.Writer, value T) error {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	return encoder.Encode(value)
}

// Plain spells out the characters of text that a terminal would act on, or that
// would turn the text around.
func Plain(text string) string {
	var plain strings.Builder
	for _, r := range text {
		if unicode.IsControl(r) || unicode.In(r, unicode.Bidi_Control, unicode.Zl, unicode.Zp) {
			plain.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		} else {
			plain.WriteRune(r)
		}
	}
	return plain.String()
}

func number(n int) string { return humanize.Comma(int64(n)) }

// counted is a number with its noun, such as "1 page" or "2,500 pages".
func counted(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return number(n) + " " + noun
}

// percent is count as a share of whole. It rounds with round, so that the ends
// of an interval can be rounded outwards.
func percent(count, whole int, round func(float64) float64) string {
	share := 100 * float64(count) / float64(whole)
	scale := 10.0
	if share > 0 && share < 0.1 {
		scale = 100
	}
	// The inner rounding keeps 5.3 from being taken for 5.3000000001.
	return strconv.FormatFloat(round(math.Round(share*scale*1e6)/1e6)/scale, 'f', -1, 64) + "%"
}

func confidenceText(confidence float64) string {
	return strconv.FormatFloat(100*confidence, 'g', 10, 64) + "%"
}

func measureNoun(rule *rules.Rule) string {
	if rule.Targets != nil {
		return "URL"
	}
	return "page"
}

// exactText is a measure whose count is known.
func exactText(rule *rules.Rule, count, listed int) string {
	switch {
	case count == 0:
		return "none"
	case rule.Targets != nil || 20_000*count < listed:
		return counted(count, measureNoun(rule))
	}
	round := math.Round
	if 1000*(listed-count) < listed {
		round = math.Floor // only all of them are 100%
	}
	return fmt.Sprintf("%s (%s)", counted(count, "page"), percent(count, listed, round))
}

// likelyText is a likely interval, or nothing if it adds nothing to the certain one.
func likelyText(rule *rules.Rule, b result.Bounds, listed int) string {
	if rule.Targets != nil || b.Certain.Exact() {
		return ""
	}
	return percent(b.Likely.Low, listed, math.Floor) + " to " + percent(b.Likely.High, listed, math.Ceil)
}

// certainText is a certain interval, by the end of it that says something.
func certainText(rule *rules.Rule, b result.Bounds, listed int) string {
	switch c := b.Certain; {
	case c.Exact():
		return exactText(rule, c.Low, listed)
	case rule.ByPaths:
		return fmt.Sprintf("at most %s (%s)", counted(c.High, "page"), percent(c.High, listed, math.Ceil))
	case c.Low == 0:
		return "none found yet"
	default:
		return "at least " + counted(c.Low, measureNoun(rule))
	}
}

// shortener returns a function that leaves the site's own origin out of a URL.
func shortener(r *survey.Result) func(url string) string {
	return func(url string) string {
		if path, ok := strings.CutPrefix(url, r.Origin); ok && strings.HasPrefix(path, "/") {
			return path
		}
		return url
	}
}

// siteName is what the user called the site.
func siteName(r *survey.Result) string {
	if r.Run.Directory != "" {
		return r.Run.Directory
	}
	_, host, _ := strings.Cut(weburl.Origin(r.Start), "://")
	return host
}

// verdictText is a test's verdict in one or two sentences.
func verdictText(name string, t result.Test, short func(string) string) string {
	if t.Verdict == testers.Undecided {
		text := map[string]string{
			verdict.StrongConnectivity: "Whether every page can reach every other is undecided.",
			verdict.Sequences:          "No fork has been found in the rel=next sequences, but none is ruled out.",
			verdict.ThreeStarFree:      "Whether any page has three neighbours (a 3-star) is undecided.",
		}[name]
		if t.Needs > 0 {
			text += " A budget of about " + number(t.Needs) + " should tell."
		}
		return text
	}
	switch name {
	case verdict.StrongConnectivity:
		return connectivityText(t, short)
	case verdict.Sequences:
		switch {
		case t.Witness != nil:
			return "A rel=next sequence forks or merges at " + short(t.Witness.Vertices[0]) + "."
		case t.Verdict == testers.Reject:
			return "The rel=next sequences fork or merge. " + t.Reason
		case t.Basis == testers.Exact:
			return "No rel=next sequence forks or merges."
		}
		return "The rel=next sequences have few forks, if any: it is not so that " + t.Far + "."
	}
	switch {
	case t.Witness != nil:
		return "Not 3-star-free: " + short(t.Witness.Vertices[0]) + " has three neighbours, as any page with a menu does."
	case t.Verdict == testers.Reject:
		return "Not 3-star-free. " + t.Reason
	case t.Basis == testers.Exact:
		return "3-star-free: no page has more than two neighbours."
	}
	return "Not far from 3-star-free: it is not so that " + t.Far + "."
}

func connectivityText(t result.Test, short func(string) string) string {
	switch {
	case t.Witness != nil && len(t.Witness.Vertices) == 1 && len(t.Witness.Edges) == 0:
		return "Not strongly connected: no link leads out of " + short(t.Witness.Vertices[0]) + "."
	case t.Witness != nil:
		return fmt.Sprintf("Not strongly connected: links from %s lead to only %s.",
			short(t.Witness.Vertices[0]), counted(len(t.Witness.Vertices)-1, "other URL"))
	case t.Verdict == testers.Reject && t.Basis == testers.Statistical:
		return "Likely not strongly connected. " + t.Reason
	case t.Verdict == testers.Reject:
		return "Not strongly connected. " + t.Reason
	case t.Basis == testers.Exact:
		return "Strongly connected: every listed page can reach every other."
	}
	return "Likely close to strongly connected. " + t.Reason
}

// measures lists the measures that have bounds, in the order they are shown.
func measures[T result.Bounds | result.Measure](answered map[string]T) []*rules.Rule {
	return slices.DeleteFunc(rules.All(), func(rule *rules.Rule) bool {
		_, ok := answered[rule.Name]
		return !ok || rule.Measure == 0
	})
}

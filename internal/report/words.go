// Package report turns results into text, JSON, a web page or a graph file.
package report

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/findings"
	"github.com/linksonde/linksonde/internal/judge/rules"
	"github.com/linksonde/linksonde/internal/prose"
	"github.com/linksonde/linksonde/internal/weburl"
)

// JSON writes a result as indented JSON.
func JSON[T any](w io.Writer, value T) error {
	var encoded bytes.Buffer
	encoder := json.NewEncoder(&encoded)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	if err := encoder.Encode(value); err != nil {
		return err
	}
	_, err := w.Write(bytes.ReplaceAll(encoded.Bytes(), []byte(runnerCommand), []byte(`##\u005b`)))
	return err
}

// runnerCommand starts a command to GitHub's runner, anywhere in a line of output.
const runnerCommand = "##["

// Plain spells out the characters of text that a terminal or a CI runner would
// act on, or that would turn the text around.
func Plain(text string) string {
	var plain strings.Builder
	for _, r := range text {
		if unicode.IsControl(r) || unicode.In(r, unicode.Bidi_Control, unicode.Zl, unicode.Zp) {
			plain.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		} else {
			plain.WriteRune(r)
		}
	}
	return strings.ReplaceAll(plain.String(), runnerCommand, `##\x5b`)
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
		return prose.Counted(count, measureNoun(rule))
	}
	round := math.Round
	if 1000*(listed-count) < listed {
		round = math.Floor // only all of them are 100%
	}
	return fmt.Sprintf("%s (%s)", prose.Counted(count, "page"), percent(count, listed, round))
}

// likelyText is a likely interval, or nothing if it adds nothing to the certain one.
func likelyText(rule *rules.Rule, b result.Bounds, listed int) string {
	if rule.Targets != nil || b.Certain.Exact() {
		return ""
	}
	return sharesText(b.Likely, listed)
}

// sharesText is an interval as shares of a whole, rounded outwards.
func sharesText(i result.Interval, whole int) string {
	if 10_000*i.Low < whole { // it would be shown as 0%
		return "at most " + percent(i.High, whole, math.Ceil)
	}
	return percent(i.Low, whole, math.Floor) + " to " + percent(i.High, whole, math.Ceil)
}

// certainText is a certain interval, by the end of it that says something.
func certainText(rule *rules.Rule, b result.Bounds, listed int) string {
	switch c := b.Certain; {
	case c.Exact():
		return exactText(rule, c.Low, listed)
	case rule.ByPaths:
		return fmt.Sprintf("at most %s (%s)", prose.Counted(c.High, "page"), percent(c.High, listed, math.Ceil))
	case rule.Targets != nil && c.High != result.Unbounded:
		return prose.Number(c.Low) + " to " + prose.Counted(c.High, "URL")
	case c.Low == 0:
		return "none found yet"
	default:
		return "at least " + prose.Counted(c.Low, measureNoun(rule))
	}
}

// siteName is what the user called the site.
func siteName(r *findings.Run) string {
	if r.Run.Directory != "" {
		return r.Run.Directory
	}
	_, host, _ := strings.Cut(weburl.Origin(r.Start), "://")
	return host
}

// measures lists the measures that have bounds, in the order they are shown.
func measures[T result.Bounds | result.Measure](answered map[string]T) []*rules.Rule {
	return slices.DeleteFunc(rules.All(), func(rule *rules.Rule) bool {
		_, ok := answered[rule.Name]
		return !ok || rule.Measure == 0
	})
}

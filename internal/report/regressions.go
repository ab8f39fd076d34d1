package report

import (
	"fmt"
	"strings"
	"time"

	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/compare/gate"
	"github.com/linksonde/linksonde/internal/findings"
	"github.com/linksonde/linksonde/internal/prose"
)

// changesShown is how many changes a crawl's output names, besides its regressions.
const changesShown = 4

const noEarlierRun = "There is no earlier run of this scope to compare with. The next crawl will be compared with this one."

func timeText(t time.Time) string { return t.Format("2006-01-02 15:04 MST") }

// regressionLines says how a run stands to the one before it. A line that starts
// with two spaces is an item under the line before.
func regressionLines(r *findings.Run) []string {
	earlier := r.Earlier
	switch {
	case earlier == nil && r.Regressions != nil:
		return []string{noEarlierRun}
	case earlier == nil || earlier.Down != "":
		return nil
	}
	since := fmt.Sprintf("since run %d (%s)", earlier.Number, timeText(earlier.Started))
	lines := []string{"The pages read show no regression " + since + "."}
	if len(r.Regressions) > 0 {
		lines = append([]string{prose.Counted(len(r.Regressions), "regression") + " " + since + ":"}, changeItems(r.Regressions)...)
	} else if earlier.Doubt != "" {
		lines = []string{"The pages read show no regression " + since + ", but " + earlier.Doubt + "."}
	}
	if len(earlier.Changes) > 0 {
		lines = append(append(lines, "Other changes:"), changeItems(prose.First(earlier.Changes, changesShown))...)
	}
	if more := len(earlier.Changes) - changesShown; more > 0 {
		lines = append(lines, "  and "+prose.Number(more)+" more, which linksonde diff shows")
	}
	return lines
}

func changeItems(changes []result.Change) []string {
	items := make([]string, len(changes))
	for i, c := range changes {
		items[i] = "  " + c.Says
	}
	return items
}

// regressionReason says why the gate on regressions stands as it does.
func regressionReason(r *findings.Run) string {
	switch {
	case len(r.Regressions) > 0:
		reason := r.Regressions[0].Says
		for _, c := range r.Regressions[1:] {
			reason += " " + c.Says
		}
		return reason
	case r.Run.Interrupted:
		return "The crawl did not finish."
	case r.Earlier == nil:
		return noEarlierRun
	case r.Earlier.Down != "":
		return "The site was down."
	case r.Earlier.Doubt != "":
		return "No regression was found, but " + r.Earlier.Doubt + "."
	}
	return "The pages read show no regression."
}

// quotedList writes sentences that hold a site's own text.
func (m markdown) quotedList(sentences []string) {
	items := make([]string, len(sentences))
	for i, sentence := range sentences {
		items[i] = sentenceCode(sentence)
	}
	m.list(items, 0)
}

func (m markdown) regressions(r *findings.Run) {
	for _, line := range regressionLines(r) {
		if item, isItem := strings.CutPrefix(line, "  "); isItem {
			put(m.out, "- ", sentenceCode(item), "\n")
		} else {
			m.block(markdownText(line))
		}
	}
}

func isRegression(g result.GateResult) bool { return gate.NamesRegression(g.Gate) }

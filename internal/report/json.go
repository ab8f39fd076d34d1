package report

import (
	"bufio"
	"bytes"
	"context"
	"fmt"
	"io"
	"unicode"

	"github.com/linksonde/linksonde/internal/report/audit"
	"github.com/linksonde/linksonde/internal/result"
	"github.com/linksonde/linksonde/internal/survey"
)

var (
	_ = register(&Format{Name: "json", Commands: Crawl, write: func(_ context.Context, out *bufio.Writer, s *Subject) error {
		return JSON(out, s.Result)
	}})
	_ = register(&Format{Name: "json", Extensions: []string{".json"}, Commands: Report, write: onSite(writeJSON)})
)

// document is the JSON of a report: that of a replay, and more.
type document struct {
	*survey.Result
	Findings  []audit.Finding `json:"findings"`
	Structure audit.Structure `json:"structure"`
	History   []checkpoint    `json:"history"`
	Outlook   []checkpoint    `json:"outlook"`
	Caveats   []string        `json:"caveats"`
}

type checkpoint struct {
	Consulted int                      `json:"consulted"`
	Measures  map[string]result.Bounds `json:"measures"`
}

func checkpoints(snapshots []result.Snapshot) []checkpoint {
	points := make([]checkpoint, len(snapshots))
	for i, snapshot := range snapshots {
		points[i] = checkpoint{snapshot.Consulted, snapshot.Measures}
	}
	return points
}

func writeJSON(ctx context.Context, out *bufio.Writer, s *audit.Site) error {
	findings, err := s.Findings(ctx, audit.NoLimits())
	if err != nil {
		return err
	}
	r := s.Result
	return inertJSON(out, document{r, findings, s.Structure(), checkpoints(r.History), checkpoints(r.Outlook), limitations(s)})
}

// inertJSON is [JSON] with escapes for what a terminal would act on, and JSON allows as it is.
func inertJSON[T any](w io.Writer, value T) error {
	var encoded bytes.Buffer
	if err := JSON(&encoded, value); err != nil {
		return err
	}
	out := bufio.NewWriter(w)
	for _, r := range encoded.String() {
		if r > '~' && (unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r)) {
			fmt.Fprintf(out, `\u%04x`, r)
		} else {
			put(out, string(r))
		}
	}
	return out.Flush()
}

package report

import (
	"bufio"
	"bytes"
	"context"
	"fmt"
	"io"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/findings"
	"github.com/linksonde/linksonde/internal/report/audit"
	"github.com/linksonde/linksonde/internal/site/access"
)

var (
	_ = register(&Format{Name: "json", Commands: Crawl, write: func(_ context.Context, out *bufio.Writer, s *Subject) error {
		return inertJSON(out, &s.Result.Result)
	}})
	_ = register(&Format{Name: "json", Extensions: []string{".json"}, Commands: Report, write: onSite(writeJSON)})
)

// document is the JSON of a report: that of a replay, and more.
type document struct {
	*result.Result
	// Crawlers says how much of the list robots.txt lets each well-known crawler read.
	Crawlers  []access.Row    `json:"crawlers,omitempty"`
	Findings  []fullFinding   `json:"findings"`
	Structure audit.Structure `json:"structure"`
	History   []checkpoint    `json:"history"`
	Outlook   []checkpoint    `json:"outlook"`
	Caveats   []string        `json:"caveats"`
}

// A fullFinding has all its evidence.
type fullFinding struct {
	*audit.Finding
	Groups []audit.Group `json:"groups"`
	Cases  []audit.Case  `json:"cases"`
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
	found, err := s.Findings()
	if err != nil {
		return err
	}
	all := make([]fullFinding, len(found))
	for i, f := range found {
		groups := s.Groups(f)
		cases, err := s.Cases(ctx, f, f.All())
		if err != nil {
			return err
		}
		all[i] = fullFinding{f, groups, cases[0]}
	}
	r := s.Result
	return inertJSON(out, document{&r.Result, crawlers(r), all, s.Structure(), checkpoints(r.History), checkpoints(r.Outlook), limitations(s)})
}

// inertJSON is [JSON] with escapes for what a terminal would act on, and JSON allows as it is.
func inertJSON[T any](w io.Writer, value T) error {
	var encoded bytes.Buffer
	if err := JSON(&encoded, value); err != nil {
		return err
	}
	out := bufio.NewWriter(w)
	isActive := func(r rune) bool { return r > '~' && (unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r)) }
	text := encoded.String()
	for at := strings.IndexFunc(text, isActive); at >= 0; at = strings.IndexFunc(text, isActive) {
		r, size := utf8.DecodeRuneInString(text[at:])
		put(out, text[:at], fmt.Sprintf(`\u%04x`, r))
		text = text[at+size:]
	}
	put(out, text)
	return out.Flush()
}

func crawlers(r *findings.Run) []access.Row {
	if r.Access == nil {
		return nil
	}
	return r.Access.Crawlers
}

package session

import (
	"fmt"

	"github.com/linksonde/linksonde/configs"
	"github.com/linksonde/linksonde/internal/compare/gate"
	"github.com/linksonde/linksonde/internal/judge/rules"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
	"github.com/linksonde/linksonde/internal/weburl"
)

// questions holds the settings that need parsing.
type questions struct {
	view  sitegraph.View
	allow func(url string) bool
	rules []*rules.Rule
	gates gate.Gates
}

func parseQuestions(settings configs.Settings) (questions, error) {
	var q questions
	var err error
	if q.view, err = sitegraph.ParseView(settings.Links); err != nil {
		return q, err
	}
	if len(settings.Allow) > 0 {
		patterns, err := weburl.CompilePatterns(settings.Allow)
		if err != nil {
			return q, fmt.Errorf("--allow: %w", err)
		}
		q.allow = patterns.Match
	}
	if q.rules, err = rules.For(settings); err != nil {
		return q, err
	}
	q.gates, err = gate.Parse(settings.FailOn, q.rules)
	return q, err
}

package rules

import (
	"context"
	"iter"
	"slices"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/site/references"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
	"github.com/linksonde/linksonde/internal/weburl"
)

// checks reports whether a kind of reference is asked for, and was when the run's pages were read.
func (s *Site) checks(kind string) bool {
	return s.Scope != nil && s.Settings.IsChecked(kind) && s.Crawled.IsChecked(kind)
}

func checksAssets(s *Site) bool { return s.checks("assets") }

// checksFragments needs no fetch of its own, so any run will do that stored details.
func checksFragments(s *Site) bool {
	return s.Settings.IsChecked("fragments") && s.Crawled.Checks != ""
}

// Resources returns the index of assets and external links, or nil if no rule uses it.
func (s *Site) Resources() *references.Resources { return s.resources }

// useResources must be called before the first page.
func (s *Site) useResources() *references.Resources {
	if s.resources == nil {
		o := references.Options{Graph: s.Graph, Scope: s.Scope, Read: s.stored, Assets: s.checks("assets"), External: s.checks("external")}
		if allowed, _ := weburl.CompilePatterns(s.Settings.Allow); len(allowed) > 0 { // the session has checked them
			o.Allow = allowed.Match
		}
		s.resources = references.NewResources(o)
	}
	return s.resources
}

// useFragments must be called before the first page.
func (s *Site) useFragments() *references.Fragments {
	if s.fragments == nil {
		s.fragments = references.NewFragments(s.Graph, s.stored)
	}
	return s.fragments
}

// Finish checks the external links, which wait for the last page so that the most linked can go first.
func (s *Site) Finish(ctx context.Context) error {
	if s.resources == nil || !s.resources.External {
		return nil
	}
	answers, err := s.AskExternal(ctx, s.resources.ExternalURLs())
	s.resources.AnswerExternal(answers)
	clear(s.counts)
	return err
}

// NotChecked names what no answer covers, given the rules that a run has answered and those that it could not.
func NotChecked(answered func(rule string) bool, unchecked []*Rule) []string {
	names, covered := []string{}, []*Rule{}
	for _, kind := range []struct {
		name  string
		rules []*Rule
	}{
		{"external links", []*Rule{BrokenExternal}},
		{"assets", []*Rule{BrokenAssets, HasBrokenAsset, SharingImageBroken}},
		{"fragments", []*Rule{BrokenFragments, HasBrokenFragment}},
	} {
		if covered = append(covered, kind.rules...); !answered(kind.rules[0].Name) {
			names = append(names, kind.name)
		}
	}
	for _, rule := range unchecked {
		if !slices.Contains(covered, rule) {
			names = append(names, rule.Name)
		}
	}
	return names
}

// brokenResources is the Finder of broken assets, or of broken external links.
type brokenResources struct {
	site  *Site
	group references.Group
}

type groupCount struct {
	count   int
	settled bool
}

func (b brokenResources) Count() (int, bool) {
	// A comparison asks once for each URL that has gone, and counting goes through them all.
	known, ok := b.site.counts[b.group]
	if !ok {
		known.count, known.settled = b.group.Count()
		if b.site.counts == nil {
			b.site.counts = map[references.Group]groupCount{}
		}
		b.site.counts[b.group] = known
	}
	return known.count, known.settled && b.site.Whole()
}

func (b brokenResources) Unknown() result.Examples { return b.group.Unknown() }

func (b brokenResources) Unsettled() iter.Seq[string] { return b.group.Unsettled() }

func (b brokenResources) Faults() []Fault { return faultsOfReferences(b.group.Faults()) }

func (b brokenResources) Truth(url string) Truth {
	state, named := b.group.State(url)
	return truthOfReference(b, state, named)
}

func (b brokenResources) Evidence(f Fault, page sitegraph.Vertex) (evidence []Evidence) {
	for _, place := range b.group.Places(f.URL, page) {
		evidence = append(evidence, evidenceAt(references.Mention{URL: f.URL, Place: place}))
	}
	return evidence
}

func faultsOfReferences(found []references.Fault) []Fault {
	faults := make([]Fault, len(found))
	for i, f := range found {
		faults[i] = Fault{URL: f.URL, Vertex: sitegraph.None, Detail: f.Reason, Pages: f.Pages}
	}
	return faults
}

// truthOfReference clears a URL that nothing names only once there can be no more.
func truthOfReference(f Finder, state references.State, named bool) Truth {
	if !named {
		if _, all := f.Count(); all {
			return No
		}
	}
	switch state {
	case references.Broken:
		return Yes
	case references.Good:
		return No
	}
	return Maybe
}

func evidenceAt(m references.Mention) Evidence {
	return Evidence{Target: m.URL, Anchor: m.Anchor, Detail: m.Reason, Region: m.Region, Sheet: m.Sheet, Position: m.Position, Since: Revision(m.Since)}
}

// judgeReferences makes a Judge from the state of a consulted page's references, and a list of those that are broken.
func (s *Site) judgeReferences(state func(sitegraph.Vertex) (references.State, sitegraph.Vertex), broken func(*crawl.Page) []references.Mention) Judge {
	return func(v sitegraph.Vertex) Judgement {
		if !s.Graph.Known(v) {
			return awaiting(s.Graph, v)
		}
		switch state, need := state(v); state {
		case references.Good:
			return faultyIf(false)
		case references.Broken:
			return faulty(func() (evidence []Evidence) {
				for _, m := range broken(s.Page(v)) {
					evidence = append(evidence, evidenceAt(m))
				}
				return evidence
			})
		default:
			return Judgement{Truth: Maybe, Need: need}
		}
	}
}

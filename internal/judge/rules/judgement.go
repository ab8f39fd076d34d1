package rules

import (
	"slices"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
)

// Truth is what the consulted pages prove about one URL.
type Truth uint8

// The truths. Yes and No are final.
const (
	Maybe Truth = iota
	No
	Yes
)

// A Judgement is a judge's answer for one page.
type Judgement struct {
	Truth Truth
	// Need is the vertex to consult next, or None if no fetch would help.
	Need sitegraph.Vertex
	// NeedURL takes its place for a URL in scope that is no vertex yet.
	NeedURL string
	// LacksFacts is set if the page was stored without what the rule looks at.
	LacksFacts bool
	// Explain, unless nil, says what in the page is at fault. It may have to read the page again.
	Explain func() []Evidence
}

// Evidence is one place in a page that is at fault.
type Evidence struct {
	// Target is the URL that the place refers to, if any, and Anchor its text.
	Target, Anchor string
	// Detail says in a few words what is wrong there.
	Detail string
	Region crawl.Region
	// Sheet is the URL of the style sheet that holds the place, if the page itself does not.
	Sheet string
	// Position is zero if it is not known.
	Position crawl.Position
	// Since is the first revision of the checks that finds fault with this place.
	Since Revision
}

// unjudged is the answer where no fetch would help. Such a page counts both ways.
var unjudged = Judgement{Truth: Maybe, Need: sitegraph.None}

// lacksFacts is the answer for a page that only a new crawl can judge.
var lacksFacts = Judgement{Truth: Maybe, Need: sitegraph.None, LacksFacts: true}

// faultyIf is a final answer.
func faultyIf(holds bool, evidence ...Evidence) Judgement {
	if !holds {
		return Judgement{Truth: No, Need: sitegraph.None}
	}
	kept := slices.Clone(evidence) // so that the caller's need not be on the heap when there is no fault
	return faulty(func() []Evidence { return kept })
}

func faulty(explain func() []Evidence) Judgement {
	return Judgement{Truth: Yes, Need: sitegraph.None, Explain: explain}
}

// faultyAt is a final answer: the page is at fault if there is any evidence.
func faultyAt(evidence []Evidence) Judgement { return faultyIf(len(evidence) > 0, evidence...) }

// or is the answer for a page that is at fault if it is by either judgement.
func (j Judgement) or(other Judgement) Judgement {
	if j.Truth == No || other.Truth == Yes || j.Truth == Maybe && !j.Awaits() && other.Awaits() {
		return other
	}
	return j
}

// Evidence says what in the page is at fault. It may have to read the page again.
func (j Judgement) Evidence() []Evidence {
	if j.Explain == nil {
		return nil
	}
	return j.Explain()
}

// Awaits reports whether a fetch would help.
func (j Judgement) Awaits() bool { return j.Need != sitegraph.None || j.NeedURL != "" }

// awaiting is the answer while the page of v is not known.
func awaiting(g *sitegraph.Graph, v sitegraph.Vertex) Judgement {
	if g.Page(v) != nil || g.TooDeep(v) {
		return unjudged
	}
	return Judgement{Truth: Maybe, Need: v}
}

package rules

import (
	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/internal/sitegraph"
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
	// Evidence may say what in the page is at fault.
	Evidence []Evidence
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
}

// unjudged is the answer where no fetch would help. Such a page counts both ways.
var unjudged = Judgement{Truth: Maybe, Need: sitegraph.None}

// faultyIf is a final answer.
func faultyIf(holds bool, evidence ...Evidence) Judgement {
	if holds {
		return Judgement{Truth: Yes, Need: sitegraph.None, Evidence: evidence}
	}
	return Judgement{Truth: No, Need: sitegraph.None}
}

// awaiting is the answer while the page of v is not known.
func awaiting(g *sitegraph.Graph, v sitegraph.Vertex) Judgement {
	if g.Page(v) != nil || g.TooDeep(v) {
		return unjudged
	}
	return Judgement{Truth: Maybe, Need: v}
}

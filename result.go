package linksonde

import "github.com/linksonde/linksonde/crawl/result"

// A Result is what a survey found. It marshals to the command's JSON, which
// docs/schema/result.schema.json describes field by field. The main fields are:
//
//	Listed, Consulted int                // URLs on the list, and URLs read
//	Complete          bool               // every URL was read
//	Fixes             []result.Fix       // what to do, the most important first
//	Shape             *result.Shape      // how the site is linked
//	Measures, Rules   map[string]Measure // by name, such as "unreachable"
//	Sections          []Section          // the same, for each part of the site
//	Tests             map[string]Test    // by name, such as "strong-connectivity"
//	Gates             []GateResult
//	Warnings          []string
type Result = result.Result

// A Measure counts the URLs that have some fault. It has the two intervals of
// [Bounds], the URLs that are proved to count, and what its likely interval Assumes.
type Measure = result.Measure

// A Section is the listed URLs under one Pattern, such as "/guide/*". Its Measures
// and Rules hold a [Cell] by name.
type Section = result.Section

// A Cell has the [Bounds] of one rule in one section. CalledOut is set if the
// fault is commoner there than elsewhere, by more than chance explains.
type Cell = result.Cell

// Bounds are two intervals: Certain holds whatever the unfetched pages contain,
// and Likely, inside it, holds at the confidence asked for.
type Bounds = result.Bounds

// Supposing has the likely interval on orphans that holds if no pager has a gap.
type Supposing = result.Supposing

// An Interval is the counts from Low to High. High may be [Unbounded].
type Interval = result.Interval

// Unbounded is the High of an interval that has no upper end.
const Unbounded = result.Unbounded

// A Severity is "error", "warning" or "notice".
type Severity = result.Severity

// A Test is a tester's Verdict, with its Basis, its Reason and perhaps a [Witness].
type Test = result.Test

// A Witness is a counterexample: Vertices and Edges, named by URL.
type Witness = result.Witness

// A GateResult is the State of one Gate of [Options.FailOn].
type GateResult = result.GateResult

// A Comparison says how a run stands to its baseline: the New faults, the lines that are Fixed, and how much was Compared.
type Comparison = result.Comparison

// A Fault is one URL that counts under one Rule, with the Places where it is written.
type Fault = result.Fault

// A Place is a Page, with a Line and a Column if they are known, and in a directory its File.
type Place = result.Place

// A GateState is how a gate stands.
type GateState = result.GateState

// The states of a gate.
const (
	Passed    = result.Passed
	Failed    = result.Failed
	Undecided = result.Undecided
)

// Examples are a Count of URLs, and the first few URLs.
type Examples = result.Examples

// RunFacts are all that may differ between a crawl and its replay, such as Requests and Seconds.
type RunFacts = result.RunFacts

// Progress is how far a run has come: the URLs Listed, Consulted and Found, and
// the Bounds of its Measures so far. Listing is set while the list is being read.
type Progress = result.Progress

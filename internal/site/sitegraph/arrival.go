package sitegraph

import "github.com/linksonde/linksonde/crawl"

// A Ticket names one request for a page. Tickets count up from 1.
type Ticket int

// An Arrival is a page that a run has just taken.
type Arrival struct {
	// Vertex is None, and Gain is nil, for a URL outside the graph.
	Vertex Vertex
	Page   *crawl.Page
	Gain   *Gain
	// Ticket is that of the request which this page answers, or zero if it answers none.
	Ticket Ticket
	// Lag and Drawn are set only in a run that takes its answers as they come. Lag is the number of
	// pages that were taken while this one was under way. Drawn says that it was asked for as the sample's next page.
	Lag   int
	Drawn bool
	// Unrecorded is set for a stored page whose turn is not on record. It may
	// come before pages that were asked for a little earlier.
	Unrecorded bool
}

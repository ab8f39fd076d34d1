package result

// Shape is the link structure of the whole site, as far as the fetches show it.
// Its counts are of listed URLs. After a complete crawl every figure is exact.
type Shape struct {
	// Within has an entry for each number of clicks from 1 to 10.
	Within []Within `json:"within"`
	Equity Equity   `json:"equity"`
	// LinkedFrom has the most linked URLs. Those that most pages link to are the site's menu.
	LinkedFrom []LinkedFrom `json:"linked-from"`
	// Flows are means over the pages read, the largest first.
	Flows    []Flow   `json:"flows"`
	BowTie   BowTie   `json:"bow-tie"`
	Distance Distance `json:"distance"`
}

// Within bounds the listed URLs that lie within so many clicks of home. A redirect counts as a click.
type Within struct {
	Clicks int `json:"clicks"`
	Bounds
}

// Equity is PageRank whose surfer restarts at a listed page, drawn uniformly.
// A share is the part of its time that the surfer spends somewhere.
type Equity struct {
	// Basis is "exact" after a complete crawl. Otherwise it is "model", and the
	// shares are estimates with no guarantee.
	Basis string `json:"basis"`
	// Pages are the 20 highest.
	Pages    []PageShare    `json:"pages"`
	Sections []SectionShare `json:"sections"`
	// Unlisted is the share of the URLs that are not listed. It and the sections add up to 1.
	Unlisted float64 `json:"unlisted"`
	// Pagination is the share of the later pages of lists.
	Pagination float64 `json:"pagination"`
	// Wasted is the share of errors, redirects and noindex pages.
	Wasted float64 `json:"wasted"`
}

// A PageShare is the link equity of one URL.
type PageShare struct {
	URL   string  `json:"url"`
	Share float64 `json:"share"`
}

// A SectionShare is the link equity of a [Section].
type SectionShare struct {
	Pattern string  `json:"pattern"`
	Share   float64 `json:"share"`
}

// LinkedFrom bounds the listed pages that link to a URL.
type LinkedFrom struct {
	URL string `json:"url"`
	Bounds
}

// A Flow is the mean number of links from a page of one [Section] to the pages of another, or of its own.
type Flow struct {
	From  string  `json:"from"`
	To    string  `json:"to"`
	Links float64 `json:"links"`
}

// A BowTie splits the list by how its URLs stand to the core. That is the
// set of URLs that all lead to one another which has the most listed ones.
type BowTie struct {
	Core Bounds `json:"core"`
	// In leads to the core, and the core does not lead to it. Out is the other way round.
	In  Bounds `json:"in"`
	Out Bounds `json:"out"`
	// Detached does neither.
	Detached Bounds `json:"detached"`
}

// Distance says how far the site is from being strongly connected, where every listed page leads to every other.
type Distance struct {
	// Links is the fewest new links that would connect it.
	Links Bounds `json:"links"`
	// CutOff counts the live listed pages that home does not lead to, or that do not lead home.
	CutOff Bounds `json:"cut-off"`
}

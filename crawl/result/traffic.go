package result

// Traffic is what the visits of --traffic show, beside those of each measure and rule.
type Traffic struct {
	// Visits are those to URLs in scope, and URLs is how many of those have any.
	Visits int `json:"visits"`
	URLs   int `json:"urls"`
	// Counted is the heading of the column that the visits came from, such as "Clicks", if there is one.
	Counted string `json:"counted,omitempty"`
	// Read is the number of visits whose URL was read.
	Read int `json:"read"`
	// Sampled is the number of visits drawn for the likely intervals.
	Sampled int `json:"sampled"`

	// Orphans have visits, and are proved to have no path from home.
	Orphans VisitedPages `json:"orphans"`
	// Deep pages have visits, and are proved to be more clicks from home than --max-depth allows.
	Deep VisitedPages `json:"deep"`
	// Unlisted pages have visits and could be indexed, but the list lacks them.
	Unlisted VisitedPages `json:"unlisted"`
	// Sections are the sections of the list that have visits, the busiest first.
	Sections []SectionVisits `json:"sections,omitempty"`
	// Requests is set for a log that was read with --agent.
	Requests *Requests `json:"requests,omitempty"`
}

// VisitedPages counts some pages and their visits, and names the busiest.
type VisitedPages struct {
	Count  int           `json:"count"`
	Visits int           `json:"visits"`
	Pages  []VisitedPage `json:"pages,omitempty"`
}

// A VisitedPage is a URL with its visits.
type VisitedPage struct {
	URL    string `json:"url"`
	Visits int    `json:"visits"`
}

// SectionVisits are the visits to the listed URLs of a [Section].
type SectionVisits struct {
	Pattern string `json:"pattern"`
	Visits  int    `json:"visits"`
}

// Requests says where a crawler's requests went, those for assets included.
// Each list has the largest groups, the largest first.
type Requests struct {
	Agent      string         `json:"agent"`
	Total      int            `json:"total"`
	Sections   []RequestGroup `json:"sections"`
	Statuses   []RequestGroup `json:"statuses"`
	Parameters []RequestGroup `json:"parameters"`
}

// A RequestGroup is the requests for one section, with one status, or with one query parameter.
type RequestGroup struct {
	Name     string `json:"name"`
	Requests int    `json:"requests"`
	// Wasted are those that were redirected, or failed.
	Wasted int `json:"wasted"`
	// Example is the path with the most wasted requests, or else with the most of all.
	Example string `json:"example"`
}

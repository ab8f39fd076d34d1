package result

import "time"

// A Change is one way in which a site differs from an earlier run of it.
type Change struct {
	// Kind is "section", "key-page", "list", "way-in" or "robots" for a regression.
	// Other changes are of "list", "robots", "menu", "status", "title" or "canonical".
	Kind string `json:"kind"`
	// Says names what changed and what it affects, for the site's owner.
	Says string `json:"says"`
	// URLs are a few of those that it is about.
	URLs []string `json:"urls"`
}

// Earlier is the run that a crawl was compared with.
type Earlier struct {
	Number  int       `json:"number"`
	Started time.Time `json:"started"`
	// Changes are the facts that differ, whether or not for the worse.
	Changes []Change `json:"changes"`
	// Doubt, unless empty, says why a regression may have been missed.
	Doubt string `json:"doubt,omitempty"`
	// Down, unless empty, says what shows that the site was down. Nothing was compared then.
	Down string `json:"down,omitempty"`
}

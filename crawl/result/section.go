package result

// A Section is one kind of page: the listed URLs under one pattern. Each listed URL
// is in one section, which is usually that with the longest pattern that matches it.
type Section struct {
	// Pattern has a star for any text, as in "/guide/*".
	Pattern string `json:"pattern"`
	// Name is what the site's sitemaps or the user call these pages, if anything.
	Name string `json:"name,omitempty"`
	// Rest is set if longer patterns take some of the URLs that match.
	Rest    bool `json:"rest,omitempty"`
	Listed  int  `json:"listed"`
	Sampled int  `json:"sampled"`
	// Affected ranks the sections. It is the greatest of the likely lower bounds
	// of the measures, errors and warnings.
	Affected int `json:"affected"`
	// Measures and Rules are by name. Past the first [FullSections] sections, they
	// hold only those with a proved fault.
	Measures map[string]Cell `json:"measures"`
	Rules    map[string]Cell `json:"rules"`
}

// FullSections is how many sections give every measure and rule.
const FullSections = 40

// A Cell is what is known of one rule in one section.
type Cell struct {
	Bounds
	// Faulty and Unjudged count pages of the section's sample.
	Faulty   int `json:"faulty,omitempty"`
	Unjudged int `json:"unjudged,omitempty"`
	// CalledOut is set if the fault is commoner here than in the rest of the list,
	// by more than chance explains in any cell of the result.
	CalledOut bool `json:"called-out,omitempty"`
}

// Cell returns the section's cell for the named rule, from Measures or from Rules.
func (s *Section) Cell(rule string) (Cell, bool) {
	if cell, ok := s.Measures[rule]; ok {
		return cell, true
	}
	cell, ok := s.Rules[rule]
	return cell, ok
}

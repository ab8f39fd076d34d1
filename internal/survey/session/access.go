package session

import "github.com/linksonde/linksonde/internal/site/access"

// addForbidden records an entry of the list that robots.txt forbids to linksonde.
// It is no vertex, so it is counted for the other crawlers now.
func (s *Session) addForbidden(url string) {
	before := s.info.Forbidden.Count
	if s.info.Forbidden.Add(url); s.info.Forbidden.Count > before {
		s.counter.Add(url)
	}
}

// countAccess completes the count with the listed vertices.
func (s *Session) countAccess() {
	for url := range s.Graph.ListedURLs() {
		s.counter.Add(url)
	}
	s.info.Access, s.counter = s.counter.Table(), nil
}

// Access says how many listed URLs each well-known crawler may read. It is nil
// if robots.txt could not be read, or an older release has kept too little of the run.
func (s *Session) Access() *access.Table {
	if s.info.Access != nil || s.info.Forbidden.Count > len(s.info.Forbidden.URLs) || s.info.Settings.IgnoreRobots {
		return s.info.Access
	}
	counter := access.NewCounter(s.info.Scope)
	for _, url := range s.info.Forbidden.URLs {
		counter.Add(url)
	}
	for url := range s.Graph.ListedURLs() {
		counter.Add(url)
	}
	return counter.Table()
}

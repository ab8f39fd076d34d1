package rules

import "github.com/linksonde/linksonde/crawl"

// A Revision numbers a state of the checks. A rule may come to find more under
// its old name, as broken-assets did when it learnt of lazy images. A baseline
// records the revision that wrote it, and a fault that only a later one finds is
// not compared with it. So an upgrade never fails a site that has not changed.
//
// The zero Revision stands for a fault that every release finds.
type Revision int

// The revisions.
const (
	// FirstRevision wrote the baselines of format 1.
	FirstRevision Revision = 1
	// SecondRevision reads more of what browsers load, hosts serve and search engines obey.
	SecondRevision Revision = 2

	CurrentRevision = SecondRevision
)

// Since returns the first revision that finds a fault of a rule, wherever it is written.
func (s *Site) Since(rule *Rule, f Fault) Revision {
	if rule.Since == nil {
		return FirstRevision
	}
	return rule.Since(s, f)
}

// Stored returns the run's version of any URL. The page's own URL is empty if there is none.
func (s *Site) Stored(url string) *crawl.Page { return s.stored(url) }

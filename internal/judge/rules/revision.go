package rules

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

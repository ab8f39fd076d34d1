package gate

import (
	"slices"
	"strconv"

	"github.com/linksonde/linksonde/internal/findings"
	"github.com/linksonde/linksonde/internal/judge/rules"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
)

// An extent is how much of a site a baseline's run saw.
type extent string

const (
	wholeSite extent = "all"
	// wholeList is some of the pages, and the names of all that are listed.
	wholeList extent = "some-of-list"
	somePages extent = "some"
)

// A coverage says where a baseline's run would have seen a fault, had there been one.
type coverage struct {
	// format is that of the file. Format 1 lacks listed, failed, good and references.
	format   int
	revision rules.Revision
	rules    []string
	extent   extent
	// hadList is set if the run had a list, whole or not.
	hadList bool
	// read and unread divide the pages that the run knew of. Both are empty if it
	// read the whole site, and unread leaves out those that are in listed.
	read, unread digest
	// unsettled holds a rule and a URL for each that the run met and could not judge.
	unsettled digest

	// failed holds the pages that the run asked for and could not read.
	listed, failed digest
	// good holds the targets that the run found sound. Where they were named is not kept.
	good digest
	// references holds each other target together with its holder, and one mark for each page's fragment links.
	references digest
}

func coverageOf(run *findings.Run) coverage {
	g, names := run.Graph, namesOf(run)
	c := coverage{format: fileFormat, revision: run.Revision, extent: somePages, hadList: g.Listed() > 0}
	if run.Whole() {
		c.extent = wholeSite
	} else if c.hadList && !run.ListIncomplete {
		c.extent = wholeList
	}
	var listed, failed, read, unread, unsettled []uint64
	for _, t := range recorded(run) {
		if urls := run.Details.Unsettled(t.Rule); urls != nil {
			c.rules = append(c.rules, t.Rule.Name)
			for url := range urls {
				unsettled = append(unsettled, hashOf(t.Rule.Name+" "+lastingName(t.Rule, names.name(url))))
			}
		}
	}
	for v := range sitegraph.Vertex(g.Len()) {
		hash := hashOf(names.name(g.URL(v)))
		if g.IsListed(v) {
			listed = append(listed, hash)
		}
		if g.Page(v) != nil && !g.Known(v) {
			failed = append(failed, hash)
		}
		switch {
		case c.extent == wholeSite:
		case g.Known(v):
			read = append(read, hash)
		case !g.IsListed(v):
			unread = append(unread, hash)
		}
	}
	c.listed, c.failed, c.unsettled = newDigest(listed, true), newDigest(failed, true), newDigest(unsettled, true)
	c.read, c.unread = newDigest(read, false), newDigest(unread, true)
	c.recordReferences(run)
	return c
}

func (c *coverage) recordReferences(run *findings.Run) {
	names, truths := namesOf(run), newTruths(run)
	var good, references []uint64
	noted, inTemplates := map[string]bool{}, map[string]int{}
	for url, refs := range sourceOf(run).holders() {
		holder := names.name(url)
		if mark := fragmentsMark(names, holder, refs); mark != "" {
			references = append(references, hashOf(mark))
		}
		for _, ref := range refs {
			isGood := truths.of(ref) == rules.No
			if isGood && (ref.Rule == rules.BrokenFragments || noted[ref.URL]) {
				continue
			}
			name := names.name(ref.URL + ref.fragment)
			lasting := lastingName(ref.Rule, name)
			if isGood {
				noted[ref.URL], good = true, append(good, hashOf(name), hashOf(lasting))
				continue
			}
			// A template's reference is kept for two holders, and then once for all.
			if ref.inTemplate {
				inTemplates[lasting]++
			}
			if ref.inTemplate && inTemplates[lasting] >= leastRepeats {
				references = append(references, hashOf(pairOf(inTemplate, lasting)))
			} else {
				references = append(references, hashOf(pairOf(holder, lasting)))
			}
		}
	}
	c.good, c.references = newDigest(good, true), newDigest(references, true)
}

// lastingName is the same for a target in every release.
func lastingName(rule *rules.Rule, name string) string {
	if isAssetRule(rule.Name) {
		return withoutVersion(name)
	}
	return name
}

// pairOf names a reference. The style sheet that holds it may be renamed.
func pairOf(holder, target string) string { return withoutVersion(holder) + " " + target }

// fragmentsMark stands for all the fragment links of a page, as a large manual has
// too many to keep. It is empty if there are none.
func fragmentsMark(names namer, holder string, refs []Reference) string {
	var sum uint64
	for _, ref := range refs {
		if ref.Rule == rules.BrokenFragments {
			sum += hashOf(names.name(ref.URL + ref.fragment))
		}
	}
	if sum == 0 {
		return ""
	}
	return holder + " #" + strconv.FormatUint(sum, 16)
}

// covers reports whether the baseline's run read a page, or the page is new.
// One that is not listed may be old though that run never met it.
func (c *coverage) covers(page string, listed bool) bool {
	return c.extent == wholeSite || c.read.has(page) || listed && c.isNewlyListed(page)
}

// isNewlyListed reports whether a listed page is known to have come since.
func (c *coverage) isNewlyListed(page string) bool {
	if c.format == 1 {
		return c.extent == wholeList && !c.read.has(page) && !c.unread.has(page)
	}
	return c.extent != somePages && c.hadList && !c.listed.has(page)
}

// leftOpen reports whether the baseline's run met a target, and could not judge it.
func (c *coverage) leftOpen(rule *rules.Rule, name string) bool {
	return c.unsettled.has(rule.Name+" "+name) || isAssetRule(rule.Name) && c.unsettled.has(rule.Name+" "+withoutVersion(name))
}

// lacks reports whether a reference is known not to have been in a holder that
// the baseline covers. One to a target that was sound does not count.
func (c *coverage) lacks(holder string, ref Reference, name string) bool {
	if c.format == 1 || !slices.Contains(c.rules, ref.Rule.Name) {
		return false
	}
	name = lastingName(ref.Rule, name)
	return !c.good.has(name) && !c.references.has(pairOf(holder, name)) && (!ref.inTemplate || !c.references.has(pairOf(inTemplate, name)))
}

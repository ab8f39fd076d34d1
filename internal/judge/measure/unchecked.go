package measure

import (
	"fmt"
	"slices"

	"github.com/dustin/go-humanize/english"
)

// SetAsideUnchecked moves to Unchecked the rules that no stored page had the facts
// for. It returns warnings of the rules that could see less than the user may think.
func (ts *Tallies) SetAsideUnchecked() (warnings []string) {
	var partly []string
	most := 0
	for _, t := range slices.Clone(ts.Pages) {
		switch t.rejudge(); {
		case t.lacking > 0 && !t.informed:
			ts.Unchecked = append(ts.Unchecked, t.rule)
			ts.Pages = slices.DeleteFunc(ts.Pages, func(other *PageTally) bool { return other == t })
			ts.All = slices.DeleteFunc(ts.All, func(other Tally) bool { return other.Rule() == t.rule })
		case t.lacking > 0:
			partly, most = append(partly, t.rule.Name), max(most, t.lacking)
		case t.exempt != nil && t.eligible == 0:
			warnings = append(warnings, fmt.Sprintf("The pattern of rule %s matches no listed URL, so the rule checks nothing.", t.rule.Name))
		}
	}
	for _, t := range ts.unlisted {
		if ts.Site.Graph.Listed() == 0 && t.lacking > 0 {
			ts.Unchecked = append(ts.Unchecked, t.rule)
			ts.All = slices.DeleteFunc(ts.All, func(other Tally) bool { return other.Rule() == t.rule })
		}
	}
	if len(partly) > 0 {
		names := english.OxfordWordSeries(partly, "and")
		if len(partly) > 3 {
			names = english.Plural(len(partly), "rule", "")
		}
		warnings = append(warnings, fmt.Sprintf("The run holds %s without the facts for %s. Such a page counts both ways until a new crawl reads it again.",
			english.Plural(most, "page", ""), names))
	}
	return warnings
}

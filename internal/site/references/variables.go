package references

import (
	"fmt"
	"slices"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/internal/weburl"
)

// variables follows the relative URLs in CSS custom properties. A browser resolves
// each against the style sheet that uses the property (CSS Variables 1, section 2.1),
// so what it names is known only once all the sheets of a page have been read.
type variables struct {
	ofPage  map[int][]crawl.Variable // by turn, until they are resolved
	ofSheet map[id][]crawl.Variable
	usedBy  map[id][]string
	// next is the first turn whose page has yet to be resolved.
	next int
	// A bundle is a resource with no URL. It loads what the variables of some pages lead to.
	bundles  map[string]id
	bundleOf map[int]id
	places   map[[2]id][]Place // by bundle and asset
}

func newVariables() variables {
	return variables{
		ofPage: map[int][]crawl.Variable{}, ofSheet: map[id][]crawl.Variable{}, usedBy: map[id][]string{},
		bundles: map[string]id{}, bundleOf: map[int]id{}, places: map[[2]id][]Place{},
	}
}

func (v *variables) takePage(turn int, d *crawl.Details) {
	if len(d.Variables) > 0 {
		v.ofPage[turn] = d.Variables
	}
}

func (v *variables) takeSheet(r id, d *crawl.Details) {
	if len(d.Variables) > 0 {
		v.ofSheet[r] = d.Variables
	}
	if len(d.UsedVariables) > 0 {
		v.usedBy[r] = d.UsedVariables
	}
}

// resolveVariables goes on through the pages, up to the first that waits for a style sheet.
func (x *Resources) resolveVariables() {
	v := &x.variables
	for ; v.next < len(x.ofPage.ends) && len(v.ofPage)+len(v.ofSheet) > 0; v.next++ {
		sheets, state := x.sheetsOf(v.next)
		if state == Open {
			return
		}
		own := v.ofPage[v.next]
		delete(v.ofPage, v.next)
		key := fmt.Sprint(sheets, own)
		bundle, known := v.bundles[key]
		if !known {
			bundle = x.newBundle(own, sheets)
			v.bundles[key] = bundle
		}
		if len(x.all[bundle].loads) > 0 {
			v.bundleOf[v.next] = bundle
		}
	}
}

func (x *Resources) newBundle(own []crawl.Variable, sheets []id) id {
	bundle := id(len(x.all))
	x.all = append(x.all, resource{next: noResource, state: Good})
	for _, user := range sheets {
		x.loadVariables(bundle, user, own, "")
		for _, owner := range sheets {
			x.loadVariables(bundle, user, x.variables.ofSheet[owner], x.all[owner].url)
		}
	}
	return bundle
}

// loadVariables adds to a bundle the URLs of those variables, from a sheet or the page, that user uses.
func (x *Resources) loadVariables(bundle, user id, variables []crawl.Variable, sheet string) {
	for _, variable := range variables {
		if _, used := slices.BinarySearch(x.variables.usedBy[user], variable.Name); !used {
			continue
		}
		url, err := weburl.NewBase(x.all[user].url).Resolve(variable.Ref)
		if err != nil {
			continue
		}
		if r := x.intern(url); r != noResource {
			key := [2]id{bundle, r}
			x.all[bundle].loads = append(x.all[bundle].loads, r)
			x.all[r].referrers++
			x.variables.places[key] = append(x.variables.places[key], Place{Sheet: sheet, Position: variable.Position, Since: secondRevision})
		}
	}
}

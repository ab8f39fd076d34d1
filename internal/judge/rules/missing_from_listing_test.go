package rules_test

import (
	"fmt"
	"testing"

	"github.com/linksonde/linksonde/internal/survey/surveytest"
)

// shelf returns a shop with one category on two pages, which lists products 1 to 8 and not 9.
func shelf() (site surveytest.Pages, list []string) {
	site = surveytest.Pages{"/": surveytest.Links("/c/tea", "/p/9"), "/c/tea": next("/c/tea?page=2")}
	for i := 1; i <= 9; i++ {
		path := fmt.Sprint("/p/", i)
		site[path] = `<nav aria-label="breadcrumb">` + surveytest.Links("/", "/c/tea") + `</nav>`
		if i < 9 {
			site[[]string{"/c/tea", "/c/tea?page=2"}[i%2]] += surveytest.Links(path)
		}
		list = append(list, path)
	}
	return site, append(list, "/", "/c/tea")
}

func TestAPageIsMissingOnlyFromAListingThatWasReadWhole(t *testing.T) {
	site, list := shelf()
	if got := surveytest.Faults(t, site.Survey(t, list...), "missing-from-listing"); got != "/p/9" {
		t.Errorf("missing: %s", got)
	}
	site["/c/tea?page=2"] += next("/c/tea?page=3")
	if got := surveytest.Faults(t, site.Survey(t, list...), "missing-from-listing"); got != "" {
		t.Errorf("with a broken third page: %s", got)
	}
}

func TestAPageThatShowsAFewItemsIsNoListing(t *testing.T) {
	site, list := shelf()
	site["/c/tea"] = surveytest.Links("/p/1", "/p/2", "/p/3")
	if got := surveytest.Faults(t, site.Survey(t, list...), "missing-from-listing"); got != "" {
		t.Errorf("missing: %s", got)
	}
}

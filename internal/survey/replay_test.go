package survey_test

import (
	"reflect"
	"slices"
	"testing"

	"github.com/linksonde/linksonde/internal/judge/rules"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
	"github.com/linksonde/linksonde/internal/survey"
	"github.com/linksonde/linksonde/internal/survey/plan"
)

func TestAReplayGivesTheCrawlsAnswerWhicheverPlansChoseItsPages(t *testing.T) {
	reversed := plan.All()
	for i := range reversed {
		reversed[i].Order *= -1
	}
	choices := map[string][]plan.Plan{"reversed": reversed}
	for i, p := range plan.All() {
		choices["without "+p.Name] = slices.Delete(plan.All(), i, i+1)
	}
	site := shop(2000, 0.02)
	for name, plans := range choices {
		source := site.Source(300)
		q := survey.Questions{Epsilon: 0.05, Confidence: 0.95, Seed: 2, Plans: plans}
		crawled, err := survey.Run(t.Context(), &rules.Site{Graph: site.Graph(sitegraph.All)}, source, q)
		if err != nil {
			t.Fatal(err)
		}
		source.Fetch = nil
		replayed := run(t, site, source, 2, "")
		if replayed.Consulted != source.Store.Len() || asJSON(t, replayed) != asJSON(t, crawled) || !reflect.DeepEqual(replayed.History, crawled.History) {
			t.Errorf("%s: replayed\n%.2000s\ncrawled\n%.2000s", name, asJSON(t, replayed), asJSON(t, crawled))
		}
	}
}

package rules_test

import (
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/linksonde/linksonde/internal/survey/surveytest"
)

func TestUnlistedLeavesOutPaginationArchivesAndCopies(t *testing.T) {
	lists := strings.Fields(`/page/2/ /blog/page/12/index.html /blog/page2.html /shop?page=3 /?paged=2 /c?sort=x&offset=40
		/2024/ /blog/2024/05/ /2024/05/31/index.html /?m=202405 /tag/tea/ /tags/ /category/food/tea/ /author/ann /archives.html /post/comment-page-2/`)
	content := strings.Fields(`/2024/05/a-post/ /?p=12 /?page_id=2 /about/ /archive/2024/a-post /authority/tea /homepage2
		/pages/contact /posts/2016/ /product/12345 /tagging/`)
	site := surveytest.Pages{
		"/hidden": `<meta name="robots" content="noindex">`, "/copy": `<link rel="canonical" href="/">`, "/posts/7/": "listed",
	}
	for _, path := range slices.Concat(lists, content) {
		site[path] = surveytest.Page(path, surveytest.Links("/"))
	}
	site["/"] = surveytest.Links(slices.Sorted(maps.Keys(site))...)
	if got := surveytest.Faults(t, site.Survey(t, "/", "/posts/7/"), "unlisted"); got != strings.Join(content, " ") {
		t.Errorf("unlisted: %s", got)
	}
	if got := surveytest.Faults(t, site.Survey(t), "unlisted"); got != "" {
		t.Errorf("with no list: %s", got)
	}
}

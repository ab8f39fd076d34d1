package warn_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/linksonde/linksonde/internal/survey/surveytest"
)

func TestAnAbsurdResultGetsItsLikelyCause(t *testing.T) {
	for want, page := range map[string]func(path string) (listed, answer string){
		"probably out of date":           func(path string) (string, string) { return path + "-old", surveytest.Links("/") },
		"disagree on the final slash":    func(path string) (string, string) { return path, "301 " + path + "/" },
		"Nearly no page links back":      func(path string) (string, string) { return path, "<p>" + path },
		"spell some URLs differently (2": func(path string) (string, string) { return path + "/", surveytest.Links("/") },
	} {
		site, list := surveytest.Pages{}, []string{"/"}
		for i := range 20 {
			path := fmt.Sprint("/p", i)
			listed, answer := page(path)
			site[path], site[path+"/"], list = answer, surveytest.Links("/")+path, append(list, listed)
			site["/"] += surveytest.Links(path)
		}
		if causes := site.Survey(t, list...).Causes; len(causes) != 1 || !strings.Contains(causes[0], want) {
			t.Errorf("want %q, got %q", want, causes)
		}
	}
}

func TestASoundSiteGetsNoWarning(t *testing.T) {
	r := surveytest.Pages{"/": surveytest.Links("/a"), "/a": surveytest.Links("/")}.Survey(t, "/", "/a")
	if len(r.Causes)+len(r.Warnings) > 0 {
		t.Errorf("%q, %q", r.Causes, r.Warnings)
	}
}

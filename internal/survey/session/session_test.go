package session

import (
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"testing"

	"github.com/linksonde/linksonde/configs"
	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/findings"
	"github.com/linksonde/linksonde/internal/tools/synth/sites"
)

func request(change func(*configs.Settings)) Request {
	return Request{Notify: func(string) {}, Settings: func(s configs.Settings) (configs.Settings, error) {
		change(&s)
		return s, s.Check()
	}}
}

// surveyAndClose fails the test on any error.
func surveyAndClose(t *testing.T) func(*Session, error) *findings.Run {
	return func(s *Session, err error) *findings.Run {
		t.Helper()
		if err == nil {
			_, err = s.Survey(t.Context())
			err = errors.Join(err, s.Close())
		}
		if err != nil {
			t.Fatal(err)
		}
		return s.Result
	}
}

func TestAReplayInheritsTheQuestionsButNotWhatToRunOrTrust(t *testing.T) {
	server := httptest.NewServer(sites.Blog(200, 1))
	defer server.Close()
	path := filepath.Join(t.TempDir(), "blog.linksonde")
	surveyAndClose(t)(Live(t.Context(), server.URL, request(func(s *configs.Settings) {
		s.Cache, s.Budget, s.Links, s.Insecure, s.Browser, s.Report = path, 30, "content", true, "program", "report.html"
	})))
	s, err := Replay(t.Context(), path, request(func(*configs.Settings) {}))
	if r := surveyAndClose(t)(s, err); r.Links != "content" || r.Consulted != 30 || r.Run.Requests != 0 {
		t.Errorf("links %s, consulted %d, %d requests", r.Links, r.Consulted, r.Run.Requests)
	}
	if got := s.Settings; got.Insecure || got.Browser != "" || got.Report != "" {
		t.Errorf("it inherited %+v", got)
	}
}

func TestAnIncompleteListStaysSoInAReplay(t *testing.T) {
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		switch r.URL.Path {
		case "/":
			fmt.Fprint(w, "<!DOCTYPE html><p>Home")
		case "/sitemap.xml":
			fmt.Fprint(w, "<sitemapindex><sitemap><loc>/a.xml</loc></sitemap><sitemap><loc>/gone.xml</loc></sitemap></sitemapindex>")
		case "/a.xml":
			fmt.Fprint(w, "<urlset><url><loc>/</loc></url></urlset>")
		default:
			http.NotFound(w, r)
		}
	}))
	defer server.Close()
	path := filepath.Join(t.TempDir(), "site.linksonde")
	gated := request(func(s *configs.Settings) { s.Cache, s.FailOn = path, "unreachable>0" })
	crawled := surveyAndClose(t)(Live(t.Context(), server.URL, gated))
	for _, r := range []*findings.Run{crawled, surveyAndClose(t)(Replay(t.Context(), path, gated))} {
		if !r.ListIncomplete || r.Gates[0].State != result.Undecided || r.Gates[0].Needs != 0 {
			t.Errorf("incomplete %v, with gates %+v", r.ListIncomplete, r.Gates)
		}
	}
}

package outage_test

import (
	"cmp"
	"fmt"
	"io"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"reflect"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/linksonde/linksonde/configs"
	"github.com/linksonde/linksonde/internal/findings"
	"github.com/linksonde/linksonde/internal/survey/session"
	"github.com/linksonde/linksonde/internal/survey/surveytest"
)

const size = 60

// A trouble may answer the nth request for a page, and reports whether it has.
type trouble func(n int, w http.ResponseWriter, r *http.Request) bool

// serve runs a tree of pages with no fault, and returns its address and its list.
func serve(t *testing.T, answers trouble) (address, list string) {
	pages := map[string]string{}
	name := func(i int) string { return strings.TrimSuffix(fmt.Sprint("/p", i), "p0") }
	for i := range size {
		children := surveytest.Links("/", name(min(2*i+1, size-1)), name(min(2*i+2, size-1)))
		pages[name(i)], list = surveytest.Page(fmt.Sprint("Page ", i), children), list+name(i)+"\n"
	}
	var mu sync.Mutex
	n := 0
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		mu.Lock()
		defer mu.Unlock()
		w.Header().Set("Content-Type", "text/html")
		if n++; pages[r.URL.Path] == "" {
			http.NotFound(w, r)
		} else if !answers(n, w, r) {
			_, _ = io.WriteString(w, pages[r.URL.Path])
		}
	}))
	t.Cleanup(server.Close)
	return server.URL, list
}

// crawl returns a live run's result, having checked that a replay gives the same.
func crawl(t *testing.T, address, list, cache string, extend bool) (*findings.Run, error) {
	request := session.Request{Notify: func(string) {}, Stdin: strings.NewReader(list), Settings: func(s configs.Settings) (configs.Settings, error) {
		s.Cache, s.Seed, s.URLs = cache, new(uint64(1)), "-"
		return s, nil
	}}
	survey := func(s *session.Session, err error) (*findings.Run, error) {
		if err != nil {
			t.Fatal(err)
		}
		defer s.Close()
		return s.Survey(t.Context())
	}
	live := request
	live.Continue = extend
	r, err := survey(session.Live(t.Context(), address, live))
	if replayed, _ := survey(session.Replay(t.Context(), cache, request)); !reflect.DeepEqual(replayed.Measures, r.Measures) || replayed.Consulted != r.Consulted {
		t.Errorf("the crawl gave %+v, and its replay %+v", r.Measures, replayed.Measures)
	}
	return r, err
}

func checkNoFault(t *testing.T, r *findings.Run, exactly bool) {
	t.Helper()
	for name, m := range r.Measures {
		if m.Certain.Low > 0 || exactly && m.Certain.High != 0 {
			t.Errorf("%s is %v", name, m.Certain)
		}
	}
}

func answerWith(kind, body string, from, to int) trouble {
	return func(n int, w http.ResponseWriter, r *http.Request) bool {
		if n < from || n >= to {
			return false
		}
		w.Header().Set("Content-Type", kind)
		_, _ = io.WriteString(w, strings.NewReplacer("PATH", r.URL.Path, "TIME", fmt.Sprint(n)).Replace(body))
		return true
	}
}

func TestASiteThatStopsServingLeavesItsPagesUnknown(t *testing.T) {
	const never = 1 << 30
	for name, down := range map[string]trouble{
		"maintenance":       answerWith("text/html", `<title>Wartungsarbeiten</title>Seit TIME. <a href="/">Start</a>`, 20, never),
		"an error":          answerWith("text/html", "<title>Database error at PATH</title>", 20, never),
		"an empty body":     answerWith("text/html", "", 20, never),
		"plain text":        answerWith("text/plain", "upstream is gone", 20, never),
		"at the very end":   answerWith("text/html", "<title>Back soon</title>", size-2, never),
		"just after launch": answerWith("text/html", "<title>Back soon</title>", 3, never),
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			back := make(chan struct{})
			address, list := serve(t, func(n int, w http.ResponseWriter, r *http.Request) bool {
				select {
				case <-back:
					return false
				default:
					return down(n, w, r)
				}
			})
			cache := filepath.Join(t.TempDir(), "c")
			r, err := crawl(t, address, list, cache, false)
			if err == nil || !strings.Contains(err.Error(), "stopped serving") {
				t.Errorf("the crawl ended with %v", err)
			}
			checkNoFault(t, r, false)
			close(back)
			r, _ = crawl(t, address, list, cache, false)
			checkNoFault(t, r, true)
		})
	}
}

func failWith(status int, when func(n int) bool) trouble {
	return func(n int, w http.ResponseWriter, _ *http.Request) bool {
		fails := when(n)
		if fails {
			w.WriteHeader(status)
		}
		return fails
	}
}

func TestTroubleThatPassesLeavesNoFault(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for name, passing := range map[string]trouble{
		"a burst of 403s": failWith(http.StatusForbidden, func(n int) bool { return n >= 10 && n < 16 }),
		"one bad server of four": func(n int, w http.ResponseWriter, r *http.Request) bool {
			return n%4 == 0 && answerWith("text/html", "<title>Back soon</title>", 10, size-10)(n, w, r)
		},
		"random 500s":    failWith(http.StatusInternalServerError, func(n int) bool { return n > 2 && random.IntN(4) == 0 }),
		"a short outage": answerWith("text/html", "<title>Back soon</title>", 10, 16),
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			address, list := serve(t, passing)
			r, err := crawl(t, address, list, filepath.Join(t.TempDir(), "c"), false)
			if err != nil {
				t.Fatal(err)
			}
			checkNoFault(t, r, true)
		})
	}
}

func TestALastingErrorCountsUntilContinueFindsItGone(t *testing.T) {
	mended := make(chan struct{})
	address, list := serve(t, func(_ int, w http.ResponseWriter, r *http.Request) bool {
		select {
		case <-mended:
			return false
		default:
			return failWith(http.StatusForbidden, func(int) bool { return r.URL.Path == "/p40" })(0, w, r)
		}
	})
	cache := filepath.Join(t.TempDir(), "c")
	if r, _ := crawl(t, address, list, cache, false); r.Measures["broken"].Certain.Low != 1 {
		t.Errorf("broken is %v", r.Measures["broken"].Certain)
	}
	close(mended)
	r, _ := crawl(t, address, list, cache, true)
	checkNoFault(t, r, true)
}

func TestPagesThatMerelyLookAlikeAreNoOutage(t *testing.T) {
	for name, c := range map[string]struct {
		kind, body func(page int) string
		extra      int
	}{
		"one title": {body: func(i int) string {
			return "<title>List</title>" + surveytest.Links("/", fmt.Sprint("/p", 1+i%(size-1)))
		}},
		"copies between files": {
			kind:  func(i int) string { return map[bool]string{true: "application/pdf"}[i%2 == 0] },
			body:  func(i int) string { return fmt.Sprint("<title>Copy ", i%3, "</title>") },
			extra: 5,
		},
	} {
		asked := 0
		address, list := serve(t, func(_ int, w http.ResponseWriter, r *http.Request) bool {
			asked++
			i, err := strconv.Atoi(strings.TrimPrefix(r.URL.Path, "/p"))
			if err == nil && c.kind != nil {
				w.Header().Set("Content-Type", cmp.Or(c.kind(i), "text/html"))
			}
			if err == nil {
				_, _ = io.WriteString(w, c.body(i))
			}
			return err == nil
		})
		_, err := crawl(t, address, list, filepath.Join(t.TempDir(), "c"), false)
		if err != nil || asked > size+c.extra {
			t.Errorf("%s: %d requests for %d pages, and the error %v", name, asked, size, err)
		}
	}
}

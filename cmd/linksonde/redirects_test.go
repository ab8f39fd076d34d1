package main

import (
	"context"
	"encoding/csv"
	"encoding/xml"
	"fmt"
	"net/http"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/linksonde/linksonde/internal/findings/redirectmap"
)

// checkMap prints JSON and uses a new cache, unless flags say otherwise.
func checkMap(t *testing.T, file string, flags ...string) outcome {
	return invoke(t, append([]string{"redirects", file, "--cache", newCache(t), "--format", "json"}, flags...)...)
}

func outcomesOf(o outcome) string {
	o.t.Helper()
	var outcomes []string
	for _, row := range decode[redirectmap.Result](o).Rows {
		outcomes = append(outcomes, string(row.Outcome))
	}
	return strings.Join(outcomes, " ")
}

func TestAPlainListCostsOnlyItsURLs(t *testing.T) {
	t.Parallel()
	s := serve(t, routes{"/": linksTo("/a"), "/a": linksTo("/"), "/old": redirectTo("/a")})
	o := checkMap(t, writeFile(t, "list.txt", "/a\n/old\n/gone\n"), "--site", s.URL).exits(exitFailed)
	r := decode[redirectmap.Result](o)
	if outcomesOf(o) != "right right broken" || r.Rows[1].Final != s.URL+"/a" || r.Rows[2].Status != 404 || len(s.takePages()) != 3 {
		t.Errorf("got %+v", r)
	}
	checkMap(t, writeFile(t, "list.txt", s.URL+"/old")).exits(0)
	checkMap(t, writeFile(t, "list.txt", "/a")).refuses("--site")
	checkMap(t, writeFile(t, "list.txt", s.URL), "--basic-auth", "a:b").refuses("only to --site")
}

func TestAMapAsksOnlyNamedHostsAndKeepsCredentialsToTheSite(t *testing.T) {
	t.Parallel()
	named, unnamed := serve(t, routes{"/x": htmlPage("x")}), serve(t, routes{"*": htmlPage("y")})
	s := serve(t, routes{"/robots.txt": redirectTo(unnamed.URL + "/robots.txt"), "/a": redirectTo(named.URL + "/x"), "/b": redirectTo(unnamed.URL + "/y")})
	o := checkMap(t, writeFile(t, "map.csv", "/a,"+named.URL+"/x\n/b,/y\n"), "--site", s.URL, "--host", named.URL, "--basic-auth", "a:b", "--header", "X-Key: k")
	if got := outcomesOf(o.exits(exitFailed)); got != "right wrong-target" || len(unnamed.hits()) > 0 {
		t.Errorf("got %s, and asked %v", got, unnamed.hits())
	}
	for server, want := range map[*site]bool{s: true, named: false} {
		for _, hit := range server.hits() {
			if (hit.header.Get("Authorization") != "") != want || (hit.header.Get("X-Key") != "") != want {
				t.Errorf("%s came with %v", hit.target, hit.header)
			}
		}
	}
}

func TestRowsThatCannotBeReadNeverPass(t *testing.T) {
	t.Parallel()
	dead := serve(t, nil)
	dead.Close()
	s := serve(t, routes{"/robots.txt": plainText("User-agent: *\nDisallow: /private"), "/a": redirectTo("/x"), "/x": htmlPage("x")})
	table := strings.ReplaceAll("old,new\n@/a,/x\n@/private,/x\n@/b,x.html\n@/blog/*,/x\n", "@", s.URL) + dead.URL + "/a,/x\n"
	if got := outcomesOf(checkMap(t, writeFile(t, "map.csv", table)).exits(exitUndecided)); got != "right unknown unknown unknown unknown" {
		t.Errorf("got %s", got)
	}
}

func TestFaultsOfTheMapNeedNoFetch(t *testing.T) {
	t.Parallel()
	dead := serve(t, nil)
	dead.Close()
	table := "/a,/x\n/a,/y\n/b,/c\n/c,/x\n/in,/l1\n/l1,/l2\n/l2,/l1\n/d,/x\n/d,/x\n/x,/x\n"
	var got []string
	for _, f := range decode[redirectmap.Result](checkMap(t, writeFile(t, "map.csv", table), "--site", dead.URL).exits(exitFailed)).Faults {
		got = append(got, fmt.Sprint(f.Kind, f.Lines))
	}
	if want := "mapped-twice[1 2] repeated[8 9] chain[3 4] loop[6 7] chain[5 6]"; strings.Join(got, " ") != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestAMapAgainstABuild(t *testing.T) {
	t.Parallel()
	dir := writeFiles(t, map[string]string{
		"index.html": "home", "x/index.html": "x", "_redirects": "/a /x/ 301\n/b /x/ 302\n",
		"stub.html": `<meta http-equiv="refresh" content="0; url=/x/">`,
	})
	table := strings.NewReplacer("OLD", "https://old.invalid", "NEW", "https://new.invalid").
		Replace("OLD/a,NEW/x/\nOLD/b,NEW/x/\nOLD/stub.html,NEW/x/\nOLD/c,NEW/x/\nOLD/,NEW/\n")
	if got := outcomesOf(checkMap(t, writeFile(t, "map.csv", table), "--site", dir).exits(exitFailed)); got != "right temporary temporary broken right" {
		t.Errorf("got %s", got)
	}
}

// largeMap has 2,000 rows. The old URL of every tenth is gone, and row i has 20000/(i+1) visits.
func largeMap(t *testing.T, onRequest func()) (s *site, file, traffic string, brokenVisits int) {
	table, counts := "", "url,clicks\n"
	for i := range 2000 {
		table, counts = table+fmt.Sprintf("/old/%d,/new/%[1]d\n", i), counts+fmt.Sprintf("/old/%d,%d\n", i, 20000/(i+1))
		if i%10 == 1 {
			brokenVisits += 20000 / (i + 1)
		}
	}
	s = serveHandler(t, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		onRequest()
		id, isOld := strings.CutPrefix(r.URL.Path, "/old/")
		switch {
		case !isOld:
			htmlPage("new").ServeHTTP(w, r)
		case strings.HasSuffix(id, "1"):
			http.NotFound(w, r)
		default:
			http.Redirect(w, r, "/new/"+id, http.StatusPermanentRedirect)
		}
	}))
	return s, writeFile(t, "map.csv", table), writeFile(t, "clicks.csv", counts), brokenVisits
}

func TestALargeMapIsSampled(t *testing.T) {
	t.Parallel()
	s, file, traffic, brokenVisits := largeMap(t, func() {})
	for seed := range 3 {
		o := checkMap(t, file, "--site", s.URL, "--traffic", traffic, "--budget", "600", "--seed", strconv.Itoa(seed)).exits(exitFailed)
		conforms(t, "redirects", o)
		r := decode[redirectmap.Result](o)
		b, asked := r.Bounds[redirectmap.Broken], len(slices.Compact(slices.Sorted(slices.Values(s.takePages()))))
		if asked > 600 || r.Consulted != 600 || !b.Likely.Holds(200) || b.Likely.High > 600 || !b.Visits.Likely.Holds(brokenVisits) ||
			b.Visits.Likely.High-b.Visits.Likely.Low > r.Traffic.Visits/8 {
			t.Errorf("seed %d: %d asked, %+v, %+v", seed, asked, b, b.Visits)
		}
		if p := r.Patterns[0]; len(r.Patterns) != 1 || p.Under != "/old/*" || r.Rows[p.Rows[0]].From != "/old/1" {
			t.Errorf("seed %d: %+v", seed, r.Patterns)
		}
	}
}

func TestAnInterruptedMapResumes(t *testing.T) {
	t.Parallel()
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	var requests atomic.Int32
	s, file, _, _ := largeMap(t, func() {
		if requests.Add(1) == 200 {
			interrupt()
		}
	})
	cache := newCache(t)
	args := []string{"redirects", file, "--site", s.URL, "--cache", cache, "--format", "json", "--budget", "400"}
	invokeWith(ctx, t, "", args...).exits(exitInterrupted)
	resumed := decode[redirectmap.Result](invoke(t, args...).exits(exitFailed))
	fresh := decode[redirectmap.Result](checkMap(t, file, "--site", s.URL, "--budget", "400", "--seed", fmt.Sprint(resumed.Seed)))
	if resumed.Run.Reused < 150 || !reflect.DeepEqual(resumed.Rows, fresh.Rows) {
		t.Errorf("reused %d: %v, against %v", resumed.Run.Reused, resumed.Counts, fresh.Counts)
	}
	if whole := decode[redirectmap.Result](invoke(t, append(args, "--continue", "--budget", "all")...)); whole.Run.Reused != 400 || whole.Counts[redirectmap.Right] != 1800 {
		t.Errorf("continued: %+v, %v", whole.Run, whole.Counts)
	}
	if again := decode[redirectmap.Result](invoke(t, args...)); again.Run.Reused != 0 {
		t.Errorf("a finished run was reused: %+v", again.Run)
	}
	invoke(t, "report", cache).refuses()
}

func TestAMapsTextStaysTextInEveryFormat(t *testing.T) {
	t.Parallel()
	s := serve(t, routes{"/a": redirectTo("/x"), "/x": htmlPage("x")})
	file := writeFile(t, "map.tsv", "old\tnew\n/a\t/x\n/<b>\t/x\n=cmd|'/c'\x1b\t/x\n")
	written := func(format string) string {
		return checkMap(t, file, "--site", s.URL, "--format", format).exits(exitFailed).stdout
	}
	rows, err := csv.NewReader(strings.NewReader(written("csv"))).ReadAll()
	if err != nil || len(rows) != 4 || rows[1][2] != "right" || rows[2][2] != "broken" || rows[3][0][0] != '\'' {
		t.Errorf("got %q, %v", rows, err)
	}
	var suites struct {
		Tests    int `xml:"tests,attr"`
		Failures int `xml:"failures,attr"`
	}
	if err := xml.Unmarshal([]byte(written("junit")), &suites); err != nil || suites.Tests != 3 || suites.Failures != 1 {
		t.Errorf("got %+v, %v", suites, err)
	}
	if text := written("markdown"); strings.Contains(text, "<b>") || !strings.Contains(text, "answers 404") {
		t.Error(text)
	}
	if text := written("text"); strings.Contains(text, "\x1b") || !strings.HasPrefix(text, "3 rows: 1 right, 1 wrong, 1 not read.") {
		t.Error(text)
	}
}

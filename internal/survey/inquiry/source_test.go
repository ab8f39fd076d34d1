package inquiry

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/linksonde/linksonde/configs"
	"github.com/linksonde/linksonde/internal/survey/session"
	"github.com/linksonde/linksonde/testers"
)

func options(stdin string, change func(*configs.Settings)) Options {
	return Options{Mode: "budgeted", Request: session.Request{
		Stdin: strings.NewReader(stdin), Notify: func(string) {},
		Settings: func(s configs.Settings) (configs.Settings, error) {
			change(&s)
			return s, s.Check()
		},
	}}
}

func TestEveryKindOfSourceGivesTheSameVerdict(t *testing.T) {
	dir, cache := t.TempDir(), filepath.Join(t.TempDir(), "site.linksonde")
	edges := filepath.Join(t.TempDir(), "edges.txt")
	const list = "index.html a.html\na.html index.html\nindex.html end.html\n"
	for name, text := range map[string]string{
		filepath.Join(dir, "index.html"): `<a href="a.html">a</a><a href="end.html">end</a>`,
		filepath.Join(dir, "a.html"):     `<a href="index.html">home</a>`,
		filepath.Join(dir, "end.html"):   "<p>No way out",
		edges:                            list,
	} {
		if err := os.WriteFile(name, []byte(text), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	for _, source := range []string{dir, cache, edges, "-"} {
		v, err := Test(t.Context(), "strong-connectivity", source, options(list, func(s *configs.Settings) { s.Cache = cache }))
		if err != nil {
			t.Fatalf("%s: %v", source, err)
		}
		if v.Verdict != testers.Reject || v.Listed != 3 || v.Witness == nil || !strings.HasSuffix(v.Witness.Vertices[0], "end.html") {
			t.Errorf("%s: %+v", source, v)
		}
	}
}

func TestAMissingFileIsNotTakenForAHost(t *testing.T) {
	for _, name := range []string{"edges.txt", "old.linksonde", "public"} {
		if _, err := Test(t.Context(), "strong-connectivity", name, options("", func(*configs.Settings) {})); err == nil || !strings.Contains(err.Error(), "there is no file") {
			t.Errorf("%s: error %v", name, err)
		}
	}
}

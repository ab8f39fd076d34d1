package edgelist

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/linksonde/linksonde/oracle"
)

// show writes a graph as "a>b,c b> c>a:2".
func show(g *Graph) string {
	var rows []string
	for v, answer := range g.Memory {
		var targets []string
		for i, to := range answer.Targets {
			targets = append(targets, g.Names[to])
			if answer.Weights != nil {
				targets[i] += fmt.Sprint(":", answer.Weights[i])
			}
		}
		rows = append(rows, g.Names[v]+">"+strings.Join(targets, ","))
	}
	return strings.Join(rows, " ")
}

func samples() map[string]string {
	const plain, weighted = "a>b,c b> c>a d>", "a>b:2,c:1 b> c>"
	return map[string]string{
		"a b\na c\nc a\nd": plain,
		"# x, y\n% z\n a  b # one, two\r\n\r\na\tc\na b\nc a\nd d":             plain,
		"a,b\na, c\n\"c\",\"a\"\nd,\n,\n":                                      plain,
		"a, b\na, c\nc, a\nd":                                                  plain,
		"a;b;\na;c;\nc;a;\nd;;":                                                plain,
		"a b {}\na c {}\nc a {}\nd":                                            plain,
		"Source Target\na b\na c\nc a\nd":                                      plain,
		"from,to\na,b\na,c\nfrom,to\nc,a\nd":                                   plain,
		"My links\nMade,today\n\nsource,target\na,b\na,c\nc,a\nd":              plain,
		"anchor,target,source\n\"x,\ny\",b,a\n#1,c,a\n# note\n,a,c\nlone,,d\n": plain,

		"a b 3\na c\na b 2":                      weighted,
		"a b {'weight': 2}\na c {}":              weighted,
		"source target\na b 2 # x\na c":          weighted,
		"source,target\na,b,2\na,c":              weighted,
		"Weight;Source;Target\n2.0;a;b\n1e0;a;c": weighted,

		"New York,Boston\nBoston,Salem":    "New York>Boston Boston>Salem Salem>",
		"New York\tRoute 5":                "New York>Route 5 Route 5>",
		"\"New York\" \"#1\"":              "New York>#1 #1>",
		"Paris,_TX b\nb /x#y":              "Paris,_TX>b b>/x#y /x#y>",
		"source a\nsource target":          "source>a,target a> target>",
		"from to\nto be":                   "from>to to>be be>",
		"caf\u00e9 a\na cafe\u0301":        "café>a a>café",
		"a b\nfrom to\n":                   "a>b b> from>to to>",
		"source,target,n\na,b,not weight?": "a>b b>",
	}
}

func TestRead(t *testing.T) {
	for text, want := range samples() {
		g, err := Read(strings.NewReader(text))
		if err != nil {
			t.Errorf("%q: %v", text, err)
		} else if got := show(g); got != want || g.MaxWeight != 1+strings.Count(want, ":2") {
			t.Errorf("%q: got %s with weights to %d, want %s", text, got, g.MaxWeight, want)
		}
	}
}

func TestAGuessedCodePageIsNoted(t *testing.T) {
	g, err := Read(strings.NewReader("caf\xe9 b"))
	if err != nil || show(g) != "café>b b>" || len(g.Notes) != 1 {
		t.Errorf("got %+v, %v", g, err)
	}
}

func TestRefusals(t *testing.T) {
	for text, want := range map[string]string{
		"a b\n\nb c 0":                  `line 3: the weight is "0"`,
		"1 2\n2 3\n3,1":                 "line 3: \"3,1\" looks like an edge",
		"a b 1.5":                       `"1.5"`,
		"a b -1":                        `"-1"`,
		"a b NaN":                       `"NaN"`,
		"a b 2.000":                     `"2.000"`,
		"a b 3000000000":                `"3000000000"`,
		"a -> b":                        `line 1`,
		"a,b,c":                         `the weight is "c"`,
		"a b\na b 1 2":                  "line 2: \"a b 1 2\" has 4 fields",
		"source,target\n,b":             "line 2: \",b\" has no source",
		"source,target,n\na,b,c,d":      "more fields than the header",
		"source,target,weight\nSum,,12": "no target",
		"target,weight\nb,1":            "lacks a source",
		"<?xml version='1.0'?>":         "XML",
		"\xd0\xcf\x11\xe0":              "workbook",
	} {
		if _, err := Read(strings.NewReader(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

func TestAnEmptyListIsRefused(t *testing.T) {
	for _, text := range []string{"", "\ufeff\r\n", "# only a comment\n", "source,target\n"} {
		if _, err := Read(strings.NewReader(text)); err == nil || !strings.Contains(err.Error(), "no edge") {
			t.Errorf("%q: got %v", text, err)
		}
	}
}

func TestParsePattern(t *testing.T) {
	for text, want := range map[string]string{"a>b,c>b": "a>b b> c>b", "a -> b > c, a>b, ,": "a>b b>c c>"} {
		if g, err := ParsePattern(text); err != nil || show(g) != want {
			t.Errorf("%q: got %+v, %v, want %s", text, g, err, want)
		}
	}
	for text, want := range map[string]string{
		"a>b,b>b": `"b>b"`, "": "empty", " , ": "empty", "a": `"a"`, "a>": `"a>"`, "a<b": `"a<b"`, "a>b c>b": "not a link",
	} {
		if _, err := ParsePattern(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}

func TestWikispeediaHasIgraphsCounts(t *testing.T) {
	dir := os.Getenv("LINKSONDE_TESTDATA")
	if dir == "" {
		t.Skip("LINKSONDE_TESTDATA is not set")
	}
	file, err := os.Open(filepath.Join(dir, "graphs", "wikispeedia-links.tsv.gz"))
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = file.Close() }()
	g, err := Read(file)
	if err != nil {
		t.Fatal(err)
	}
	edges := 0
	for _, answer := range g.Memory {
		edges += len(answer.Targets)
	}
	if len(g.Names) != 4589 || edges != 119769 {
		t.Errorf("%d vertices and %d edges", len(g.Names), edges)
	}
}

func FuzzRead(f *testing.F) {
	for text := range samples() {
		f.Add(text)
	}
	f.Add("a>b,c>b")
	f.Fuzz(func(t *testing.T, text string) {
		g, err := Read(strings.NewReader(text))
		checkResult(t, g, err)
		g, err = ParsePattern(text)
		checkResult(t, g, err)
	})
}

func checkResult(t *testing.T, g *Graph, err error) {
	if err != nil {
		if strings.ContainsAny(err.Error(), "\r\n\x1b") {
			t.Errorf("control character in %q", err)
		}
		return
	}
	if len(g.Names) != g.Memory.N() || slices.Contains(g.Names, "") {
		t.Fatalf("names %q for %d vertices", g.Names, g.Memory.N())
	}
	for v, answer := range g.Memory {
		seen := map[oracle.Vertex]bool{oracle.Vertex(v): true}
		for i, to := range answer.Targets {
			if seen[to] || int(to) >= len(g.Names) ||
				answer.Weights != nil && (answer.Weights[i] < 1 || int(answer.Weights[i]) > g.MaxWeight) {
				t.Fatalf("vertex %d has %+v", v, answer)
			}
			seen[to] = true
		}
	}
}

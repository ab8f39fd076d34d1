package gate_test

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/linksonde/linksonde/configs"
	"github.com/linksonde/linksonde/internal/compare/diff"
	"github.com/linksonde/linksonde/internal/findings"
	"github.com/linksonde/linksonde/internal/survey/surveytest"
)

// repeat joins n copies of a format, each with its number.
func repeat(format string, n int) string {
	var text strings.Builder
	for i := range n {
		fmt.Fprintf(&text, format, i)
	}
	return text.String()
}

func onePage(format string) func(int) surveytest.Files {
	return func(n int) surveytest.Files {
		return surveytest.Files{"index.html": page("home", links("a.html")+repeat(format, n)), "a.html": page("a", repeat("<p id=section-%d>", n))}
	}
}

func manyPages(n int, body func(i int) string) surveytest.Files {
	site := surveytest.Files{"index.html": page("home", repeat("<a href=p/%d.html>p</a>", n))}
	for i := range n {
		site[fmt.Sprintf("p/%d.html", i)] = page(fmt.Sprint(i), body(i))
	}
	return site
}

// growing are sites whose faults grow with their size.
var growing = map[string]func(n int) surveytest.Files{
	"fragments": onePage("<a href=a.html#old-%d>a</a>"),
	"images":    onePage("<img alt=a src=gone-%d.png>"),
	"links":     onePage("<a href=gone-%d>a</a>"),
	"pages": func(n int) surveytest.Files {
		return manyPages(n, func(i int) string {
			return fmt.Sprintf("<a href=gone-%d>a</a><a href=/gone>b</a><img src=/%[1]d.png>", i)
		})
	},
	"sheet": func(n int) surveytest.Files {
		site := manyPages(n, func(int) string { return "<link rel=stylesheet href=/s.css>" })
		site["s.css"] = repeat("a{background:url(gone-%d.png)}\n", n/5)
		return site
	},
	"redirects": func(n int) surveytest.Files {
		site := onePage("<a href=/old/%d>a</a>")(n)
		site["_redirects"] = repeat("/old/%d/* /a.html 301\n", n)
		return site
	},
}

// mended is as large, and has none of those faults.
func mended(n int) surveytest.Files {
	site := onePage("<img alt=a src=%d.png>")(n)
	for i := range n {
		site[fmt.Sprint(i, ".png")] = "image"
	}
	return site
}

// BenchmarkGrowth times each use of a baseline at one and at ten times the size.
// The larger should cost no more than fifteen times as much.
func BenchmarkGrowth(b *testing.B) {
	for name, site := range growing {
		for _, n := range []int{500, 5000} {
			b.Run(fmt.Sprint(name, "/", n), func(b *testing.B) {
				faulty, sound, files := site(n).Write(b), mended(n).Write(b), b.TempDir()
				record := func(dir, baseline string) *findings.Run {
					return surveytest.Survey(b, dir, nil, func(s *configs.Settings) { s.WriteBaseline = filepath.Join(files, baseline) })
				}
				before, after := record(faulty, "faulty"), record(sound, "sound")
				gate := func(dir, baseline string) func() {
					return func() {
						surveytest.Survey(b, dir, nil, func(s *configs.Settings) { s.Baseline, s.FailOn = filepath.Join(files, baseline), "new" })
					}
				}
				for use, run := range map[string]func(){
					"write": func() { record(faulty, "again") },
					"known": gate(faulty, "faulty"), "new": gate(faulty, "sound"), "fixed": gate(sound, "faulty"),
					"diff": func() {
						diff.Compare(before, before).Gate(before, before, true)
						diff.Compare(before, after).Gate(before, after, true)
					},
				} {
					b.Run(use, func(b *testing.B) {
						for b.Loop() {
							run()
						}
					})
				}
			})
		}
	}
}

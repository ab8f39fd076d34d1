package gate

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
	"pgregory.net/rapid"
)

func digestOfPages(n int) digest {
	hashes := make([]uint64, n)
	for i := range hashes {
		hashes[i] = hashOf(fmt.Sprint("/", i))
	}
	return newDigest(hashes, true)
}

func written(t *testing.T, b *Baseline) string {
	t.Helper()
	var text strings.Builder
	if err := b.Write(&text); err != nil {
		t.Fatal(err)
	}
	return text.String()
}

func sampleFile(t *testing.T) string {
	return written(t, &Baseline{
		Links:    "css:main a",
		coverage: coverage{format: fileFormat, revision: 2, rules: []string{"broken-links", "unreachable"}, extent: wholeList, hadList: true, read: digestOfPages(3), unread: digestOfPages(2500)},
		lines: []line{
			{rule: "broken-fragments", target: ".#main", where: "/a"},
			{rule: "broken-links", target: "/gone", where: "/*", except: "*/page/* /a"},
			{rule: "broken-links", target: "^/old", where: inTemplate},
			{rule: "unreachable", where: "/orphan?a=1"},
		},
	})
}

func TestAFileReadsTheSameHoweverItWasSaved(t *testing.T) {
	clean := sampleFile(t)
	wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(clean)
	reversed := strings.Split(clean, "\n")
	slices.Reverse(reversed)
	for name, text := range map[string]string{
		"clean": clean, "UTF-16": wide, "reversed": strings.Join(reversed, "\n"), "no last line end": strings.TrimSpace(clean),
		"Notepad":  "\uFEFF" + strings.ReplaceAll(clean, "\n", "\r\n"),
		"spaced":   strings.NewReplacer(" ", "\t ", "\n", " \n\n  ").Replace(clean),
		"comments": strings.Replace(clean, "a=1\n", "a=1 # caf\xe9\n# read this\nunreachable /orphan?a=1\n", 1),
	} {
		b, err := Read(strings.NewReader(text))
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		slices.SortFunc(b.lines, func(a, b line) int { return strings.Compare(a.String(), b.String()) })
		if got := written(t, b); got != clean {
			t.Errorf("%s reads as\n%.800s", name, got)
		}
	}
}

func TestADamagedFileIsRefusedWithTheCause(t *testing.T) {
	clean := sampleFile(t)
	lastDigest := strings.LastIndex(clean, "#: unread")
	for text, cause := range map[string]string{
		"":                                                   "empty or no baseline",
		"<html>":                                             "line 1",
		"\x7fELF\x02\x01\x01\x00\x00\x00\x03":                "not a text file",
		clean + "<<<<<<< HEAD\n":                             "conflict",
		clean + "unreachable\n":                              "neither",
		clean + "unreachable template\n":                     "neither",
		clean + "broken-links /a in\n":                       "neither",
		clean + "h1-missing /a except /b\n":                  "neither",
		clean[:lastDigest] + "#: end\n":                      "has been changed",
		clean[:len(clean)-20] + "\n#: end\n":                 "has been changed",
		strings.Replace(clean, "format 2", "format 3", 1):    "only formats 1 to 2",
		strings.Split(clean, "#: unread")[0] + "#: end\n":    "#: unread",
		strings.Replace(clean, "#: rules", "# rules", 1):     "#: rules",
		strings.Replace(clean, "some-of-list", "some-of", 1): "no such line",
	} {
		if _, err := Read(strings.NewReader(text)); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%.40q: the error is %v, want %q", text[max(0, len(text)-40):], err, cause)
		}
	}
	for end := 0; end < len(clean)-1; end += 1 + end/50 {
		if _, err := Read(strings.NewReader(clean[:end])); err == nil {
			t.Errorf("the first %d bytes are taken for a baseline", end)
		}
	}
}

func TestALargeDigestIsSmallAndSeldomWrong(t *testing.T) {
	const n = 100_000
	d, wrong := digestOfPages(n), 0
	for i := range n {
		if !d.has(fmt.Sprint("/", i)) {
			t.Fatalf("it lacks /%d", i)
		}
		if d.has(fmt.Sprint("/other/", i)) {
			wrong++
		}
	}
	if size := len(strings.Join(d.lines(), "\n")); size > 2.8*n || wrong > n/2500 {
		t.Errorf("%d bytes, and %d wrong answers", size, wrong)
	}
}

func TestANameIsOneWordThatGivesItsURLBack(t *testing.T) {
	names := namer{"http://host/docs/", func(url string) string { return url }}
	rapid.Check(t, func(t *rapid.T) {
		url := rapid.SampledFrom([]string{"http://host/docs/", "http://host/", "https://other/"}).Draw(t, "start") + rapid.String().Draw(t, "rest")
		name := names.name(url)
		if !isName(name) || isPattern(name) || strings.ContainsFunc(name, func(c rune) bool { return c <= ' ' || c > '~' }) || names.url(name) != url {
			t.Fatalf("%q has the name %q, which gives %q", url, name, names.url(name))
		}
	})
}

package crawl

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

func occurrencesOf(p Page) (shown []string) {
	for _, o := range p.Occurrences() {
		var target string
		switch {
		case o.Asset >= 0:
			target = p.Details.Assets[o.Asset].URL
		case o.Fragment >= 0:
			target = p.Details.FragmentLinks[o.Fragment].URL + "#" + p.Details.FragmentLinks[o.Fragment].Fragment
		default:
			target = p.Links[o.Link].URL
		}
		if o.Link >= 0 && !strings.HasPrefix(target, p.Links[o.Link].URL) {
			target = "the link and the fragment disagree"
		}
		shown = append(shown, fmt.Sprint(o.Position.Line, ":", o.Position.Column, " ", target, " ", o.Anchor))
	}
	return shown
}

func TestEveryOccurrenceIsKept(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		var page strings.Builder
		var want, merged []string
		for line := 1; line <= 12; line++ {
			indent, name := strings.Repeat(" ", random.IntN(3)), []string{"a", "b", "c"}[random.IntN(3)]
			ref, text := name+[]string{"", "", "#x", "#y"}[random.IntN(4)], []string{"", "one", "two"}[random.IntN(3)]
			tag := `<a href="`
			if random.IntN(4) == 0 {
				tag, ref, text = `<img src="`, name+".png", ""
			}
			fmt.Fprintf(&page, "%s%s%s\">%s</a>\n", indent, tag, ref, text)
			want = append(want, fmt.Sprint(line, ":", len(indent+tag)+1, " http://h/", ref, " ", text))
			merged = append(merged, strings.Replace(want[line-1], "h/b", "h/a", 1))
		}
		p, err := ReadPage("http://h/", []byte(page.String()), "")
		check(t, err)
		if got := occurrencesOf(p); !slices.Equal(got, want) {
			t.Fatalf("%s\ngot  %q\nwant %q", &page, got, want)
		}
		p = p.respelled(func(url string) string { return strings.Replace(url, "h/b", "h/a", 1) })
		if got := occurrencesOf(p); !slices.Equal(got, merged) {
			t.Fatalf("respelled: %s\ngot  %q\nwant %q", &page, got, merged)
		}
	}
}

package urllist

import (
	"archive/zip"
	"bytes"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
)

func readVisits(text string, o Options) (map[string]int, Summary, error) {
	visits := map[string]int{}
	summary, err := ReadTraffic(strings.NewReader(text), o, func(r Requests, count int) { visits[r.Entry] += count })
	return visits, summary, err
}

// zipped takes names and contents in turn.
func zipped(t *testing.T, files ...string) string {
	t.Helper()
	var packed bytes.Buffer
	z := zip.NewWriter(&packed)
	for file := range slices.Chunk(files, 2) {
		w, err := z.Create(file[0])
		if err != nil {
			t.Fatal(err)
		}
		fmt.Fprint(w, file[1])
	}
	if err := z.Close(); err != nil {
		t.Fatal(err)
	}
	return packed.String()
}

func workbook(t *testing.T, sheets ...[][]any) string {
	t.Helper()
	book := excelize.NewFile()
	for i, rows := range sheets {
		name := fmt.Sprint("Blatt ", i+1)
		if _, err := book.NewSheet(name); err != nil {
			t.Fatal(err)
		}
		for n, row := range rows {
			if err := book.SetSheetRow(name, fmt.Sprint("A", n+1), &row); err != nil {
				t.Fatal(err)
			}
		}
	}
	packed, err := book.WriteToBuffer()
	if err != nil {
		t.Fatal(err)
	}
	return packed.String()
}

func TestExportsGiveTheSameVisits(t *testing.T) {
	const pages = "Najlepšie stránky,Kliknutia,Zobrazenia,MP,Pozícia\n/a,25000,100000,25%,1.5\n/b,7,70,10%,12\n"
	for name, text := range map[string]string{
		"Search Console": "Top pages,Clicks,Impressions,CTR,Position\n/a,25000,100000,25%,1.5\n/b,7,70,10%,12\n",
		"any language":   pages,
		"points":         "Seite;Zugriffe\n/a;25.000\n/b;7\n",
		"spaces":         "Page;Clics;Impressions\n/a;25\u202f000;1\n/b;7;1\n",
		"apostrophes":    "/a\t25'000\n/b\t7\n",
		"decimals":       "url,visits\n/a,\"25,000.00\"\n/b,7.0\n",
		"comma decimals": "url;visits\n/a;25.000,00\n/b;7,00\n",
		"Arabic digits":  "url,visits\n/a,٢٥٬٠٠٠\n/b,٧\n",
		"repeats":        "url,visits\n/a,2.4E+4\n/b,7\n/a,1000\n/b,-\n",
		"uniq -c":        "  25000 /a\n      7 /b\n",
		"ranks":          "#,Page,Besucher\n1,/a,25000\n2,/b,7\n",
		"analytics": "# ----\n# Pages and screens\n# ----\n\n# All Users\n# Start date: 20260101\n" +
			"Page path and screen class,Views,Active users,Event count\n,25007,9,9,Grand total\n/a,25000,5,5\n/b,7,4,4\nTotal,25007,9,9\n",
		"ZIP": zipped(t, "Dopyty.csv", "Dopyt,Kliknutia\nshoes,5\nexample.com/login,2\nhats,1\n", "Stránky.csv", pages,
			"__MACOSX/._Stránky.csv", "\x00\x05", "Filtre.csv", "Filter,Hodnota\nTyp,Web\nDátum,3\nStránka,https://example.com/\n"),
		"workbook": workbook(t, [][]any{{"Suchanfragen", "Klicks"}, {"schuhe", 5}},
			[][]any{{"Bericht"}, {}, {"Seiten", "K", "I", "CTR", "Position"}, {"/a", 25000, 100000, 0.25, 1.5}, {"/b", 7, 70, 0.1, 12}}),
	} {
		visits, summary, err := readVisits(text, Options{})
		if err != nil || !maps.Equal(visits, map[string]int{"/a": 25000, "/b": 7}) || summary.Skipped > 0 {
			t.Errorf("%s: got %v, %+v, %v", name, visits, summary, err)
		}
	}
}

func TestAColumnsOtherCellsShowAFraction(t *testing.T) {
	visits, summary, err := readVisits("url,traffic\n/a,12.345\n/b,0.75\n/c,\"1,23,456\"\n", Options{})
	if err != nil || !maps.Equal(visits, map[string]int{"/a": 12, "/b": 1, "/c": 123456}) || len(summary.Notes) != 1 {
		t.Errorf("got %v, %+v, %v", visits, summary, err)
	}
}

func TestDoubtAboutTrafficIsAnError(t *testing.T) {
	const request = `192.0.2.1 - - [10/Oct/2024:13:55:36 +0000] "GET /a HTTP/1.1" 200 5`
	var bomb bytes.Buffer
	z := zip.NewWriter(&bomb)
	if _, err := z.CreateRaw(&zip.FileHeader{Name: "xl/workbook.xml", UncompressedSize64: 1 << 30}); err != nil || z.Close() != nil {
		t.Fatal(err)
	}
	for _, c := range []struct{ text, agent, want string }{
		{"Page,Views,Sessions\n/a,5,2", "", `2 ("Views"), 3 ("Sessions") could each be the visits`},
		{"Page,March,April\n/a,5,2", "", "--traffic-column"},
		{"Previous URL,Current URL,Traffic\n/a,,1\n/b,,1\n/c,/d,1", "", `"Current URL"`},
		{"/a\n/b", "", "no column of visits"},
		{"url,visits\n/a,1\n/b,2\n/c,1.2K", "", `line 4 has "1.2K"`},
		{"url,visits\n/a,1\n/b,2\n/c,-5", "", `line 4 has "-5"`},
		{"url,visits\n/a,1,200", "", "line 2 has more cells"},
		{request, "bot", "records no user agents"},
		{request + ` "-" "Firefox"`, "bot", "check --agent"},
		{zipped(t, "a.csv", "url,n\n/a,1", "b.csv", "url,n\n/b,1"), "", `"a.csv", "b.csv" all hold URLs`},
		{zipped(t, "a.csv", "x,1", "b.csv", "y,1"), "", "none of its parts"},
		{zipped(t, "xl/workbook.xml", "<workbook/>", "xl/worksheets/sheet1.xml", "<worksheet><sheetData><row>"), "", "cut short"},
		{bomb.String(), "", "limit of 256 MiB"},
	} {
		if _, _, err := readVisits(c.text, Options{Agent: c.agent}); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%.40q: got %v, want %q", c.text, err, c.want)
		}
	}
	visits, _, err := readVisits("Old,Now,March,April\n/x,/a,5,2", Options{URLColumn: "now", VisitsColumn: "april"})
	if err != nil || !maps.Equal(visits, map[string]int{"/a": 2}) {
		t.Errorf("got %v, %v", visits, err)
	}
}

func TestALogGivesOnlyURLsStatusesAndCounts(t *testing.T) {
	line := func(request, agent string) string {
		return `192.0.2.1 - alice [10/Oct/2024:13:55:36 +0000] "` + request + ` 5 "-" "` + agent + "\"\n"
	}
	first := strings.Repeat(line(`GET /a HTTP/1.1" 200`, "Googlebot"), 3) + line(`GET /a HTTP/1.1" 200`, "Firefox") + "192.0.2.1 - alice [10/Oct\n"
	second := line(`GET /a HTTP/1.1" 404`, "Googlebot") + line(`POST /a HTTP/1.1" 200`, "Googlebot") + line(`GET /a?_rsc=1 HTTP/1.1" 200`, "Googlebot")
	got := map[Requests]int{}
	summary, err := ReadTraffic(strings.NewReader(zipped(t, "1.log", first, "2.log", second)), Options{Agent: "googlebot"}, func(r Requests, n int) { got[r] += n })
	want := map[Requests]int{
		{Entry: "/a", Status: 200, Logged: true}: 3, {Entry: "/a", Status: 404, Logged: true}: 1,
		{Entry: "/a?_rsc=1", Status: 200, Logged: true, Asset: true}: 1,
	}
	if said := fmt.Sprint(summary); err != nil || !maps.Equal(got, want) || summary.Skipped != 1 || strings.Contains(said, "alice") {
		t.Errorf("got %v, %+v, %v", got, summary, err)
	}
}

func readMoves(text, columns string) (string, error) {
	var rows []string
	_, err := ReadMoves(strings.NewReader(text), Options{URLColumn: columns}, func(m Move) { rows = append(rows, m.From+">"+m.To+m.Problem) })
	return strings.Join(rows, " "), err
}

func TestMapsGiveTheSameMoves(t *testing.T) {
	for name, text := range map[string]string{
		"no header":  "/a,/x\n/b,/y\n",
		"title":      "Relaunch, March\n\nAlte URL;Neue URL;Code\n/a;/x;301\n;;\n/b;/y;301\nTotal;2;\n",
		"new first":  "New URL\tOld URL\n/x\t/a\n/y\t/b\n",
		"three":      "canonical,source,target\n/c,/a,/x\n/d,/b,/y\n",
		"nginx":      "map $uri $new {\n  /a  /x;\n  /b /y;\n}\n",
		"_redirects": "# moved\n/a /x 301\n/b /y 301\n",
		"Apache":     "Redirect 301 /a /x\nRedirect 301 /b /y\n",
		"Markdown":   "| from | to |\n|---|---|\n| /a | /x |\n| /b | /y |\n",
		"workbook":   workbook(t, [][]any{{"Old", "New"}, {"/a", "/x"}, {"/b", "/y"}}),
	} {
		if got, err := readMoves(text, ""); err != nil || got != "/a>/x /b>/y" {
			t.Errorf("%s: got %q, %v", name, got, err)
		}
	}
	for _, c := range []struct{ text, columns, want string }{
		{"/a\n/b,c\n", "", "/a> /b,c>"},
		{"Checked on 1.3.\n/a\nb.html\n", "", "/a> b.html>it is not"},
		{"URL,Clicks\n/a,1\n", "", "/a>"},
		{"old,new\n/a,\n/b,/y\n/c,y.html\n", "", "/a> /b>/y /c>y.htmlthe new URL is not"},
		{"a,b,c\n/a,/b,/c\n", "c,1", "/c>/a"},
		{"a,b,c\n/a,/b,/c\n", "", "--url-column 1,2"},
		{"old,new\n/a,x.html\n/b,y.html\n", "", "no row has both"},
	} {
		if got, err := readMoves(c.text, c.columns); !strings.Contains(fmt.Sprint(got, err), c.want) {
			t.Errorf("%q: got %q, %v", c.text, got, err)
		}
	}
}

package textfile

import (
	"bytes"
	"compress/gzip"
	"encoding/csv"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"pgregory.net/rapid"
)

func readAll(r io.Reader) (lines []string, guessed string, err error) {
	text, err := NewReader(r)
	if err != nil {
		return nil, "", err
	}
	text.Peek(2)
	for line, ok := text.Next(); ok; line, ok = text.Next() {
		lines = append(lines, line.Text)
	}
	return lines, text.Guessed(), text.Err()
}

func encode(t *testing.T, e encoding.Encoding, text string) string {
	t.Helper()
	encoded, err := e.NewEncoder().String(text)
	if err != nil {
		t.Fatal(err)
	}
	return encoded
}

func zip(text string) string {
	var b bytes.Buffer
	w := gzip.NewWriter(&b)
	_, _ = w.Write([]byte(text))
	_ = w.Close()
	return b.String()
}

func TestEveryWayToSaveGivesTheSameLines(t *testing.T) {
	want := []string{"/café", "", "/日本 😀", strings.Repeat("x", 2*sniffSize)}
	for _, end := range []string{"\n", "\r\n", "\r", "\r\r\n"} {
		for i, e := range []encoding.Encoding{
			unicode.UTF8, unicode.UTF8BOM,
			unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM),
			unicode.UTF16(unicode.BigEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
			utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), utf32.UTF32(utf32.BigEndian, utf32.UseBOM),
		} {
			text := strings.Join(want, end)
			for _, file := range []string{encode(t, e, text), encode(t, e, text+"\x1a"), zip(zip(encode(t, e, text+end)))} {
				got, guessed, err := readAll(iotest.OneByteReader(strings.NewReader(file)))
				if err != nil || guessed != "" || !slices.Equal(got, want) {
					t.Errorf("encoding %d, end %q: got %.20q, %q, %v", i, end, got, guessed, err)
				}
			}
		}
	}
}

func TestCodePagesAreGuessed(t *testing.T) {
	texts := map[string][]string{
		"windows-1252": {"/café", "/größe/übersicht", "/informações", "/été/à-côté", "/blåbær", "/año"},
		"windows-1250": {"/książki/łódź", "/příliš/žluťoučký"},
		"windows-1254": {"/ürünler/ayakkabı/şapka"},
		"windows-1251": {"/каталог/новости", "/Москва", "/о-нас"},
		"windows-1253": {"/προϊόντα/επικοινωνία"},
		"windows-1255": {"/מוצרים/אודות"},
		"windows-1256": {"/المنتجات/اتصل"},
		"windows-874":  {"/สินค้า/ติดต่อเรา"},
		"Shift_JIS":    {"/製品/お知らせ", "/ニュース"},
		"GBK":          {"/产品/关于我们"},
		"EUC-KR":       {"/제품/회사소개"},
		"Big5":         {"/產品/關於我們"},
	}
	for _, page := range append(latinCodePages(), otherCodePages()...) {
		for _, text := range texts[page.name] {
			got, guessed, err := readAll(strings.NewReader("/ü\n" + encode(t, page.encoding, text)))
			if err != nil || guessed != page.name || !slices.Equal(got, []string{"/ü", text}) {
				t.Errorf("%s in %s: got %q in %s, %v", text, page.name, got, guessed, err)
			}
		}
	}
}

func TestAStrayByteSparesTheRestOfItsLine(t *testing.T) {
	got, guessed, err := readAll(strings.NewReader("/No\xebl/façade"))
	if err != nil || guessed != Western || !slices.Equal(got, []string{"/Noël/façade"}) {
		t.Errorf("got %q in %s, %v", got, guessed, err)
	}
}

func TestRefusals(t *testing.T) {
	whole := zip(strings.Repeat("a line\n", 50_000))
	for text, want := range map[string]string{
		"PK\x03\x04...":                        "save the sheet as CSV",
		zip("%PDF-1.7"):                        "PDF",
		"a\nb\x00\x00\x01c":                    "line 2",
		"a\n" + strings.Repeat("x", 2*MaxLine): "line 2 is longer than the limit",
		whole[:len(whole)-20]:                  "cut short",
		whole[:5]:                              "cut short",
		zip(zip(zip(zip("a")))):                "not a text file",
	} {
		if _, _, err := readAll(strings.NewReader(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.20q: got %v, want %q", text, err, want)
		}
	}
}

func TestRowsReadWhatEncodingCSVWrites(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		cell := rapid.StringMatching(`([a"][a,;\t\n" ]{0,5}[a"])?`)
		want := rapid.SliceOf(rapid.SliceOfN(cell, 0, 3)).Draw(t, "rows")
		sep := rapid.SampledFrom([]byte(",;\t")).Draw(t, "sep")
		var file bytes.Buffer
		w := csv.NewWriter(&file)
		w.Comma = rune(sep)
		for i := range want {
			want[i] = append(want[i], "last")
		}
		if err := w.WriteAll(want); err != nil {
			t.Fatal(err)
		}
		r, err := NewReader(&file)
		if err != nil {
			t.Fatal(err)
		}
		var got [][]string
		for row := (Row{}); r.NextRow(&row, sep); {
			got = append(got, slices.Clone(row.Cells))
		}
		if !slices.EqualFunc(got, want, slices.Equal) {
			t.Fatalf("got %q", got)
		}
	})
}

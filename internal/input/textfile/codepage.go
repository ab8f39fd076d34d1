package textfile

import (
	"bytes"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/korean"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/traditionalchinese"
)

// A codePage is an encoding that a file cannot declare.
type codePage struct {
	name     string
	encoding encoding.Encoding
	// common holds frequent characters of the languages written in it.
	common string
}

func (c *codePage) decode(b []byte) []byte {
	// These decoders replace what they cannot read, and never fail.
	text, _ := c.encoding.NewDecoder().Bytes(b)
	return text
}

func latinCodePages() []codePage {
	const punctuation = "‘’“”„–—…€°§«»\u00a0"
	return []codePage{
		{Western, charmap.Windows1252, "éèêëàâçîïôùûäöüßñáíóúãõåøæìò£" + punctuation},
		{"windows-1250", charmap.Windows1250, "ąęłśżźćńóčřšžěůýáíéúőűöüäăâîş" + punctuation},
		{"windows-1254", charmap.Windows1254, "ıİşğçöü" + punctuation},
	}
}

func otherCodePages() []codePage {
	return []codePage{
		{"windows-1251", charmap.Windows1251, "оеаинтсрвлкмдпуяыгзб"},
		{"windows-1253", charmap.Windows1253, "αοετινσςρκπμλυηάέίόή"},
		{"windows-1255", charmap.Windows1255, "יוהלמארתבשנםעד"},
		{"windows-1256", charmap.Windows1256, "اليمونرتبةعدسف"},
		{"windows-874", charmap.Windows874, "านรอกเงมยลวดทสตะ่้ัีิ"},
		{"Shift_JIS", japanese.ShiftJIS, "のにはをたがでてとしいなるかすらせおーンスルトイラリクッドジペ日本語東京会社情報商品製"},
		{"GBK", simplifiedchinese.GBK, "的一是不了在人有我中大为上个国们来到时产品新闻关于页首文网站联系服务公司北京"},
		{"EUC-KR", korean.EUCKR, "이다는의에을하가고지한로기서사리자도시대인어수정스제품소개회국울"},
		{"Big5", traditionalchinese.Big5, "的一是不了在人有我中大為上個國們來到時產品新聞關於頁首文網站聯絡服務公司台北"},
	}
}

// Decode reads text that is not UTF-8, and names the code page that it guessed.
func Decode(text []byte) (decoded, codePage string) {
	guess := guessCodePage(text)
	return string(guess.decode(text)), guess.name
}

// guessCodePage picks the code page under which sample has the largest share
// of common characters. Of equals it takes the first.
func guessCodePage(sample []byte) *codePage {
	var foreign []byte
	for line := range bytes.Lines(sample) {
		if !utf8.Valid(line) {
			foreign = append(foreign, line...)
		}
	}
	candidates := latinCodePages()
	if inRuns(foreign) {
		candidates = otherCodePages()
	}
	best, bestShare := 0, 0.0
	for i := range candidates {
		if share := candidates[i].commonShare(foreign); share > bestShare {
			best, bestShare = i, share
		}
	}
	return &candidates[best]
}

// inRuns reports whether most bytes above ASCII stand in groups of three or
// more, as whole words of another script do and accents do not. Double-byte
// code pages put ASCII inside a character, so one such byte does not end a group.
func inRuns(b []byte) bool {
	high, grouped, run, adjacent := 0, 0, 0, 0
	for i := range len(b) + 2 {
		switch previous := i > 0 && i <= len(b) && b[i-1] >= utf8.RuneSelf; {
		case i < len(b) && b[i] >= utf8.RuneSelf:
			high, run = high+1, run+1
			if previous {
				adjacent++
			}
		case !previous:
			if run >= 3 && adjacent >= 2 || run >= 4 {
				grouped += run
			}
			run, adjacent = 0, 0
		}
	}
	return 3*grouped > 2*high
}

func (c *codePage) commonShare(sample []byte) float64 {
	common, all := 0.0, 0.0
	for _, r := range string(c.decode(sample)) {
		if r >= utf8.RuneSelf {
			common, all = common+c.weight(r), all+1
		}
	}
	return common / max(all, 1)
}

func (c *codePage) weight(r rune) float64 {
	switch {
	case strings.ContainsRune(c.common, r):
		return 1
	case strings.ContainsRune(c.common, unicode.ToLower(r)): // capitals are rarer
		return 0.5
	case unicode.In(r, unicode.Han, unicode.Hangul): // no short list covers these scripts
		return 0.35
	}
	return 0
}

// mendStrays reads a line of UTF-8 into which single bytes of windows-1252 have
// strayed. It returns false for any other line.
func mendStrays(line []byte) ([]byte, bool) {
	var mended []byte
	hasUTF8 := false
	high := func(i int) bool { return i >= 0 && i < len(line) && line[i] >= utf8.RuneSelf }
	for i := 0; i < len(line); {
		r, size := utf8.DecodeRune(line[i:])
		if size == 1 && high(i) {
			if high(i-1) || high(i+1) {
				return nil, false
			}
			r = charmap.Windows1252.DecodeByte(line[i])
		}
		mended, hasUTF8, i = utf8.AppendRune(mended, r), hasUTF8 || size > 1, i+size
	}
	return mended, hasUTF8
}

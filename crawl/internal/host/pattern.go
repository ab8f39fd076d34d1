package host

import (
	"net/url"
	"regexp"
	"regexp/syntax"
	"slices"
	"strconv"
	"strings"
	"sync"
)

// A pattern matches decoded paths. Each host's own syntax is translated to it.
type pattern struct {
	// expression is a regular expression. If it is empty, the pattern is the one path in literal.
	expression, literal string
	// texts are pieces that every matching path holds, in lower case.
	texts []string
	// guessed is set if the source could not be read, so that the pattern matches more than it does.
	guessed bool

	compiled func() *regexp.Regexp
}

// literalPattern matches a path with or without a final slash, as hosts do.
func literalPattern(path string) pattern { return pattern{literal: strings.Trim(path, "/")} }

// regexpPattern falls back on a guess from source if Go cannot run the expression, as with a lookahead.
func regexpPattern(expression, source string) pattern {
	tree, err := syntax.Parse(expression, syntax.Perl)
	if err != nil {
		return guessedPattern(source)
	}
	// Few of a long list of rules are ever tried, so each is compiled when it is.
	compiled := sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(expression) })
	return pattern{expression: expression, texts: requiredTexts(tree), compiled: compiled}
}

// guessedPattern matches all that starts as a source does, up to its first special character.
func guessedPattern(source string) pattern {
	start := strings.TrimPrefix(source, "^")
	if end := strings.IndexAny(start, `:*?+!@()[]{}|\.$`); end >= 0 {
		start = start[:max(0, end-1)] // a ? or a * may make the character before it optional
	}
	if !strings.HasPrefix(start, "/") || strings.Contains(source, "|") && !strings.Contains(source, "(") {
		start = ""
	}
	p := regexpPattern("^"+regexp.QuoteMeta(strings.ToValidUTF8(start, "")), "")
	p.guessed = true
	return p
}

func requiredTexts(tree *syntax.Regexp) (texts []string) {
	switch tree.Op {
	case syntax.OpLiteral:
		if text := strings.ToLower(string(tree.Rune)); text != "/" {
			texts = append(texts, text)
		}
	case syntax.OpConcat, syntax.OpCapture, syntax.OpPlus:
		for _, part := range tree.Sub {
			texts = append(texts, requiredTexts(part)...)
		}
	}
	return texts
}

// match returns the value of each group, by its name and by its number.
func (p pattern) match(path string) (values map[string]string, ok bool) {
	values = map[string]string{}
	if p.expression == "" {
		return values, strings.Trim(path, "/") == p.literal
	}
	groups := p.compiled().FindStringSubmatch(path)
	for i, value := range groups {
		values[strconv.Itoa(i)] = value
		if name := p.compiled().SubexpNames()[i]; name != "" {
			values[name] = value
		}
	}
	return values, groups != nil
}

// translate makes a pattern of a source whose special words match a regular
// expression. word returns the expression for one, given the text before it.
func translate(source string, special *regexp.Regexp, word func(before string, groups []string) string) pattern {
	trimmed := "/" + strings.Trim(source, "/")
	found := special.FindAllStringSubmatchIndex(trimmed, -1)
	if len(found) == 0 {
		return literalPattern(decode(trimmed))
	}
	expression, done := "^", 0
	for _, at := range found {
		groups := make([]string, len(at)/2)
		for i := range groups {
			groups[i] = trimmed[max(0, at[2*i]):max(0, at[2*i+1])]
		}
		expression += quote(trimmed[done:at[0]]) + word(trimmed[:at[0]], groups)
		done = at[1]
	}
	return regexpPattern(expression+quote(trimmed[done:])+"/?$", source)
}

func quote(text string) string { return regexp.QuoteMeta(decode(text)) }

// decode leaves a text with a stray % as it is.
func decode(text string) string {
	if decoded, err := url.PathUnescape(text); err == nil {
		return decoded
	}
	return text
}

// pieceLength is the most bytes of a text that a rule is filed under.
const pieceLength = 12

// An index finds the few rules that may match a path, so that the work does not grow with their number.
type index struct {
	byPath map[string][]int
	// byPiece has each other rule under one short piece of the text that it requires.
	byPiece map[string][]int
	lengths []int // of those pieces
}

func (x *index) add(p pattern, rule int) {
	if x.byPath == nil {
		x.byPath, x.byPiece = map[string][]int{}, map[string][]int{}
	}
	if p.expression == "" {
		x.byPath[p.literal] = append(x.byPath[p.literal], rule)
		return
	}
	best := "" // which every path holds
	for _, text := range p.texts {
		for end := len(text); end >= min(len(text), pieceLength); end-- {
			piece := text[max(0, end-pieceLength):end]
			if best == "" || len(x.byPiece[piece]) < len(x.byPiece[best]) {
				best = piece
			}
		}
	}
	x.byPiece[best] = append(x.byPiece[best], rule)
	if !slices.Contains(x.lengths, len(best)) {
		x.lengths = append(x.lengths, len(best))
	}
}

// candidates returns the numbers of the rules that may match, in order.
func (x *index) candidates(path string) []int {
	found := slices.Concat(x.byPath[strings.Trim(path, "/")], x.byPiece[""])
	lower := strings.ToLower(path)
	for _, length := range x.lengths {
		for end := length; length > 0 && end <= len(lower); end++ {
			found = append(found, x.byPiece[lower[end-length:end]]...)
		}
	}
	slices.Sort(found)
	return slices.Compact(found)
}

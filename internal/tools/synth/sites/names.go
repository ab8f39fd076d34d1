package sites

import (
	"strconv"
	"strings"
)

var (
	adjectives = [...]string{"amber", "brisk", "calm", "dusty", "early", "fine", "grey", "hardy", "ivory", "jade", "keen", "lean", "mild"}
	nouns      = [...]string{"anvil", "bowl", "chair", "drum", "easel", "flask", "gate", "hinge", "iron", "jug", "kettle", "lamp", "mat", "net", "oar", "pan", "quilt"}
)

// name is a title for the thing with a code.
func name(code int) string { return adjectives[code%len(adjectives)] + " " + nouns[code%len(nouns)] }

// titleOf tells apart the things of one kind, whose names repeat.
func titleOf(kind string, code int) string {
	return name(code) + ", " + kind + " " + strconv.Itoa(code)
}

// slug is the last segment of the URL of the thing with a code.
func slug(code int) string {
	return adjectives[code%len(adjectives)] + "-" + nouns[code%len(nouns)] + "-" + strconv.FormatInt(int64(code), 36)
}

// codeOf is the inverse of slug, and -1 for what is not one.
func codeOf(text string) int {
	code, err := strconv.ParseInt(text[strings.LastIndexByte(text, '-')+1:], 36, 32)
	if err != nil || code < 0 || slug(int(code)) != text {
		return -1
	}
	return int(code)
}

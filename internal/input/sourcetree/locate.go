package sourcetree

import (
	"slices"
	"strings"
)

// A Reference is all the places where one built page refers to one URL.
type Reference struct {
	// Page is the path of the built file inside the build.
	Page string
	// Target is the URL or the path that it refers to, and Base the path that the site is under.
	Target, Base string
	// Anchors has the text of each place, from top to bottom. It may be empty.
	Anchors []string
	// InTemplate is set if the places are in a part that pages share, such as the footer.
	InTemplate bool
}

// A Position is a line of a source. Its File is a path from the build's directory, and is empty if none was found.
type Position struct {
	File string
	Line int
}

// SourceOf returns the document that a built page was made from, if their paths leave no doubt.
func (t *Tree) SourceOf(page string) string {
	if t == nil {
		return ""
	}
	t.list.Do(t.listFiles)
	words := wordsOf(page)
	candidates := slices.DeleteFunc(slices.Clone(t.byName[last(words)]), func(f *file) bool {
		// Only a directory such as docs or content may stand before the page's own path.
		return !f.isDocument || !hasSuffix(f.words, words) || len(f.words) > len(words)+1
	})
	if len(words) == 0 || len(candidates) != 1 {
		return ""
	}
	return candidates[0].fromBuild
}

// Locate returns a position for each of a reference's Anchors, or nothing.
func (t *Tree) Locate(r Reference) []Position {
	if t == nil {
		return nil
	}
	t.list.Do(t.listFiles)
	target, page := parseAddress(r.Target), wordsOf(r.Page)
	inside := target.words
	if base := wordsOf(r.Base); len(base) <= len(inside) && slices.Equal(inside[:len(base)], base) {
		inside = inside[len(base):]
	}
	if !r.InTemplate {
		own, inDoubt := t.ownSource(page, target, inside)
		if inDoubt {
			return nil
		}
		if own != nil {
			return pair(own, own.mentionsOf(target, slices.Equal(inside, page)), r.Anchors)
		}
	}
	// A template, a summary or an included file has made it. A relative path means another URL there.
	t.index.Do(t.indexFiles)
	var found *file
	var mentions []mention
	for _, f := range t.referring[last(target.words)] {
		ofFile := slices.DeleteFunc(f.mentionsOf(target, false), func(m mention) bool {
			isWhole := slices.Equal(m.words, target.words) || slices.Equal(m.words, inside)
			return !isWhole || f.isDocument && (r.InTemplate || !m.isAbsolute)
		})
		if len(ofFile) > 0 && found != nil {
			return nil
		} else if len(ofFile) > 0 {
			found, mentions = f, ofFile
		}
	}
	if found == nil {
		return nil
	}
	return pair(found, mentions, r.Anchors)
}

func (t *Tree) indexFiles() {
	t.referring = map[string][]*file{}
	var size int64
	for _, f := range t.files {
		if size += f.size(); size > maxSearched {
			return // a match among some of the files might have a twin among the rest
		}
	}
	for _, f := range t.files {
		for word := range f.read() {
			t.referring[word] = append(t.referring[word], f)
		}
	}
}

// ownSource returns the file that is named like a page and mentions a target. Of several, as
// with translations, it takes the one whose path has the most of the page's words.
func (t *Tree) ownSource(page []string, target mention, targetInside []string) (own *file, inDoubt bool) {
	candidates := t.byName[last(page)]
	if len(page) == 0 { // the start page comes from an index in a directory such as docs
		candidates = slices.DeleteFunc(slices.Clone(t.files), func(f *file) bool {
			name := strings.ToLower(f.fromBuild[strings.LastIndexByte(f.fromBuild, '/')+1:])
			return len(f.words) > 1 || !strings.Contains(name, "index.")
		})
	}
	most := -1
	for _, f := range candidates {
		if len(f.mentionsOf(target, slices.Equal(targetInside, page))) == 0 {
			continue
		}
		switch shared := sharedWords(f.words, page); {
		case shared > most:
			own, most, inDoubt = f, shared, false
		case shared == most:
			inDoubt = true
		}
	}
	return own, inDoubt
}

// sharedWords counts the words of a page that a source's path has, perhaps inside a name such as version-1.0.
func sharedWords(source, page []string) (shared int) {
	var parts []string
	for _, word := range source {
		parts = append(append(parts, word), strings.FieldsFunc(word, func(r rune) bool { return r == '-' || r == '_' })...)
	}
	for _, word := range page {
		if slices.Contains(parts, word) {
			shared++
		}
	}
	return shared
}

// mentionsOf returns the file's mentions that could mean a target. isOwn says that the
// target is the file's own page, so that a fragment alone would name it.
func (f *file) mentionsOf(target mention, isOwn bool) (found []mention) {
	all := f.read()
	candidates := all[last(target.words)]
	if isOwn && target.fragment != "" && len(target.words) > 0 {
		candidates = slices.Concat(candidates, all[""])
		slices.SortStableFunc(candidates, func(a, b mention) int { return a.line - b.line })
	}
	for _, m := range candidates {
		if hasSuffix(target.words, m.words) && (target.fragment == "" || m.fragment == target.fragment) {
			found = append(found, m)
		}
	}
	return found
}

func hasSuffix(words, suffix []string) bool {
	return len(suffix) <= len(words) && slices.Equal(words[len(words)-len(suffix):], suffix)
}

// pair matches the places in a built page with the mentions in its source: in order if there
// are as many of each, and else by the text of their links.
func pair(f *file, mentions []mention, anchors []string) []Position {
	positions := make([]Position, len(anchors))
	for i, anchor := range anchors {
		at := i
		if len(mentions) != len(anchors) {
			at = slices.IndexFunc(mentions, func(m mention) bool { return anchor != "" && strings.Contains(m.lineText, anchor) })
		}
		if at < 0 && len(mentions) == 1 && !f.isDocument { // a template may use its one line many times
			at = 0
		}
		if at >= 0 {
			positions[i] = Position{f.fromBuild, mentions[at].line}
		}
	}
	return positions
}

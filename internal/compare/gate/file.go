package gate

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/linksonde/linksonde/internal/input/textfile"
	"github.com/linksonde/linksonde/internal/judge/rules"
)

const (
	// fact starts a line about the run. Any other line that starts with # is a comment.
	fact = "#:"
	// fileFormat is the one that is written. All earlier ones are read.
	fileFormat = 2
)

// digests are those of a baseline, by their names in the file.
func (c *coverage) digests() map[string]*digest {
	return map[string]*digest{
		"read": &c.read, "unread": &c.unread, "unsettled": &c.unsettled, "listed": &c.listed, "failed": &c.failed, "good": &c.good, "references": &c.references,
	}
}

// Write writes the baseline as text. The last line shows that a file is whole.
func (b *Baseline) Write(w io.Writer) error {
	out := bufio.NewWriter(w)
	put := func(words ...string) { _, _ = out.WriteString(strings.Join(words, " ") + "\n") } // Flush tells of an error
	put("# Known faults, which linksonde --fail-on new lets pass. Delete those that are fixed, or run --write-baseline again.")
	put(fact, "format", strconv.Itoa(b.format))
	if b.format > 1 {
		put(fact, "checks", strconv.Itoa(int(b.revision)))
		put(append([]string{fact, "digests"}, b.digestsInUse()...)...)
	}
	put(fact, "links", b.Links)
	put(fact, "list", map[bool]string{true: "yes", false: "no"}[b.hadList])
	put(fact, "pages", string(b.extent))
	put(append([]string{fact, "rules"}, slices.Sorted(slices.Values(b.rules))...)...)
	for _, l := range b.lines {
		put(l.String())
	}
	digests := b.digests()
	for _, name := range slices.Sorted(maps.Keys(digests)) {
		for _, text := range digests[name].lines() {
			put(fact, name, text)
		}
	}
	put(fact, "end")
	return out.Flush()
}

// digestsInUse lets a reader tell an empty digest from one whose lines were lost.
func (c *coverage) digestsInUse() (names []string) {
	for name, d := range c.digests() {
		if len(d.hashes) > 0 {
			names = append(names, name)
		}
	}
	slices.Sort(names)
	return names
}

// Open reads a baseline's file.
func Open(path string) (*Baseline, error) {
	file, err := os.Open(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("there is no baseline %s: check the path, or make one with --write-baseline", path)
	}
	var b *Baseline
	if err == nil {
		defer file.Close()
		b, err = Read(file)
	}
	if failure, ok := errors.AsType[*fs.PathError](err); ok {
		return nil, fmt.Errorf("cannot read the baseline %s: %w", path, failure.Err)
	} else if err != nil {
		return nil, fmt.Errorf("the baseline %s is damaged: %w; restore it, or make it again with --write-baseline", path, err)
	}
	return b, nil
}

// Read reads what [Baseline.Write] writes, however it was saved, and with its lines in any order.
func Read(r io.Reader) (*Baseline, error) {
	lines, err := textfile.NewReader(r)
	if err != nil {
		return nil, err
	}
	p := parser{Baseline: &Baseline{}, seen: map[string]bool{}, totals: map[string]int{}}
	for l, ok := lines.Next(); ok; l, ok = lines.Next() {
		if err := p.take(textfile.Trim(l.Text)); err != nil {
			return nil, fmt.Errorf("line %d, %s: %w", l.Number, textfile.Quote(l.Text), err)
		}
	}
	if err := lines.Err(); err != nil {
		return nil, err
	}
	return p.Baseline, p.finish()
}

type parser struct {
	*Baseline
	seen   map[string]bool // the facts, and the lines as they are spelled
	totals map[string]int  // of the digests
	needed []string        // the digests that the file says it has
}

var (
	ruleName       = regexp.MustCompile(`^[a-z][a-z0-9_-]*$`)
	conflictMarker = regexp.MustCompile(`^(<{7}|={7}|>{7}|\|{7})`)
)

func (p *parser) take(text string) error {
	switch rest, isFact := strings.CutPrefix(text, fact); {
	case isFact:
		return p.takeFact(strings.Fields(rest))
	case text == "" || text[0] == '#':
		return nil
	case conflictMarker.MatchString(text):
		return errors.New("a merge has left its conflict here")
	}
	words := strings.Fields(text)
	if comment := slices.IndexFunc(words, func(word string) bool { return word[0] == '#' }); comment > 0 {
		words = words[:comment]
	}
	l, ok := parseLine(words)
	if !ok {
		return errors.New("it is neither RULE PAGE nor RULE TARGET in PAGE")
	}
	if !p.seen[l.String()] {
		p.seen[l.String()], p.lines = true, append(p.lines, l)
	}
	return nil
}

func parseLine(words []string) (l line, ok bool) {
	l.rule, words = words[0], words[1:]
	if len(words) > 2 && words[1] == "in" && (isName(words[0]) || strings.HasPrefix(words[0], ownFragment)) {
		l.target, words = words[0], words[2:]
	}
	if len(words) == 0 || !ruleName.MatchString(l.rule) {
		return l, false
	}
	isPages := func(word string) bool { return isName(strings.TrimPrefix(word, "*")) }
	if l.where = words[0]; len(words) == 1 {
		return l, isPages(l.where) || l.where == inTemplate && l.target != ""
	}
	l.except = strings.Join(words[2:], " ")
	return l, isPattern(l.where) && words[1] == "except" && l.except != "" && !slices.ContainsFunc(words[2:], func(word string) bool { return !isPages(word) })
}

func (p *parser) takeFact(words []string) (err error) {
	if len(words) == 0 {
		return nil
	}
	name, value := words[0], strings.Join(words[1:], " ")
	revision, _ := strconv.Atoi(value)
	switch d := p.digests()[name]; {
	case name == "format":
		if p.format, _ = strconv.Atoi(value); p.format < 1 || p.format > fileFormat {
			return fmt.Errorf("this linksonde reads only formats 1 to %d", fileFormat)
		}
	case name == "checks" && revision > 0:
		p.revision = rules.Revision(revision)
	case name == "digests":
		p.needed = append(p.needed, words[1:]...)
	case name == "end":
	case name == "links" && value != "":
		p.Links = value
	case name == "list" && (value == "yes" || value == "no"):
		p.hadList = value == "yes"
	case name == "pages" && slices.Contains([]extent{wholeSite, wholeList, somePages}, extent(value)):
		p.extent = extent(value)
	case name == "rules":
		p.rules = append(p.rules, words[1:]...)
	case d != nil:
		p.totals[name], err = d.addLine(words[1:])
	default:
		return errors.New("linksonde writes no such line")
	}
	p.seen[name] = true
	return err
}

func (p *parser) finish() error {
	if !p.seen["format"] {
		return fmt.Errorf("it lacks the line \"%s format %d\", so it is empty or no baseline", fact, fileFormat)
	}
	if !p.seen["end"] {
		return fmt.Errorf("it lacks its last line, \"%s end\", so it was cut short", fact)
	}
	needed := slices.Concat([]string{"links", "list", "pages", "rules"}, p.needed)
	if p.format == 1 {
		p.revision = rules.FirstRevision
	} else {
		needed = append(needed, "checks", "digests")
	}
	if p.Partial() {
		needed = append(needed, "read")
	}
	for _, name := range needed {
		if !p.seen[name] {
			return fmt.Errorf("it lacks the line \"%s %s\"", fact, name)
		}
	}
	for name, d := range p.digests() {
		if slices.Sort(d.hashes); len(d.hashes) != p.totals[name] {
			return errDigest
		}
	}
	return nil
}

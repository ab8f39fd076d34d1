package configs

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"unicode/utf8"

	"go.yaml.in/yaml/v3"

	"github.com/linksonde/linksonde/internal/input/textfile"
	"github.com/linksonde/linksonde/internal/weburl"
)

const maxFileSize = 1 << 20

// ApplyFile changes the settings that a YAML file gives, or none if it has a
// fault. Relative paths in the file start from its directory.
func (s *Settings) ApplyFile(path string) error { return ReadFile(path)(s) }

// ReadFile reads a file once, and returns a function that does what
// [Settings.ApplyFile] would. It can be called again though the file was a pipe.
func ReadFile(path string) (apply func(*Settings) error) {
	text, readErr := readText(path)
	return func(s *Settings) error {
		err := readErr
		if e, ok := errors.AsType[*fs.PathError](err); ok {
			return fmt.Errorf("cannot read the config file %s: %w; check its name and permissions", path, e.Err)
		}
		if err == nil {
			err = s.apply(text, filepath.Dir(path))
		}
		if err != nil {
			return fmt.Errorf("config file %s: %w", path, err)
		}
		return nil
	}
}

func readText(path string) (string, error) {
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer func() { _ = file.Close() }()
	lines, err := textfile.NewReader(file)
	if err != nil {
		return "", err
	}
	var text strings.Builder
	for line, ok := lines.Next(); ok; line, ok = lines.Next() {
		// There is no way to warn from here, so only the usual code page is trusted.
		setting, _, _ := strings.Cut(line.Text, "#")
		if guess := lines.Guessed(); guess != "" && guess != textfile.Western && utf8.RuneCountInString(setting) < len(setting) {
			return "", fmt.Errorf("line %d is not UTF-8 (perhaps %s); save the file as UTF-8", line.Number, guess)
		}
		if strings.HasPrefix(line.Text, "```") { // copied from Markdown
			line.Text = ""
		}
		// YAML forbids tabs in indentation, and takes a no-break space for a letter.
		rest := strings.TrimLeft(line.Text, " \t\u00a0")
		indent := strings.NewReplacer("\t", "    ", "\u00a0", " ").Replace(line.Text[:len(line.Text)-len(rest)])
		text.WriteString(indent + strings.Replace(rest, ":\u00a0", ": ", 1) + "\n")
		if text.Len() > maxFileSize {
			return "", errors.New("it is larger than the limit of 1 MiB; give a list of URLs with --urls")
		}
	}
	return text.String(), lines.Err()
}

func (s *Settings) apply(text, dir string) error {
	pairs, err := parseYAML(text)
	if err != nil {
		return err
	}
	next, lineOf := *s, map[string]int{}
	for i := 0; i+1 < len(pairs); i += 2 {
		name, line := strings.ToLower(textfile.Trim(pairs[i].Value)), pairs[i].Line
		if first, repeated := lineOf[name]; repeated {
			return fmt.Errorf("line %d: %s was already given on line %d; keep one, with a list for several values",
				line, name, first)
		}
		lineOf[name] = line
		if err := next.setFromFile(name, followAlias(pairs[i+1]), dir); err != nil {
			return fmt.Errorf("line %d: %w", line, err)
		}
	}
	*s = next
	return nil
}

// YAML takes a password that starts with * for an anchor, and its error would print it.
var anchorName = regexp.MustCompile(`anchor '.*'`)

// parseYAML returns the file's one mapping as a list: a key, its value, the next key, and so on.
func parseYAML(text string) ([]*yaml.Node, error) {
	var pairs []*yaml.Node
	for decoder := yaml.NewDecoder(strings.NewReader(text)); ; {
		var document yaml.Node
		if err := decoder.Decode(&document); errors.Is(err, io.EOF) {
			return pairs, nil
		} else if err != nil {
			return nil, fmt.Errorf("it is not valid YAML (%s); write 'key: value' lines, and quote values that start with * or hold ': '",
				anchorName.ReplaceAllString(strings.TrimPrefix(err.Error(), "yaml: "), "anchor"))
		}
		for _, root := range document.Content {
			switch {
			case isNull(root):
			case root.Kind != yaml.MappingNode:
				return nil, fmt.Errorf("line %d is no setting; write 'key: value' lines, such as 'budget: 2000'", root.Line)
			case pairs != nil:
				return nil, fmt.Errorf("line %d starts a second YAML document; remove the --- above it", root.Line)
			default:
				pairs = root.Content
			}
		}
	}
}

func isNull(n *yaml.Node) bool { return n.Kind == yaml.ScalarNode && n.ShortTag() == "!!null" }

func followAlias(n *yaml.Node) *yaml.Node {
	if n.Kind == yaml.AliasNode {
		return n.Alias
	}
	return n
}

func (s *Settings) setFromFile(name string, node *yaml.Node, dir string) error {
	field, ok := s.field(name)
	if !ok {
		return unknownKey(name)
	}
	if isNull(node) {
		return nil
	}
	switch p := field.Addr().Interface().(type) {
	case *[]Rule:
		return readRecords(name, node, p)
	case *[]Platform:
		return readRecords(name, node, p)
	}
	items, err := itemsOf(name, node)
	if err != nil {
		return err
	}
	for i := range items {
		items[i] = foldCase(name, resolvePath(name, items[i], dir))
	}
	if name == "urls" {
		s.setURLFiles(items)
		return nil
	}
	if list, ok := field.Addr().Interface().(*[]string); ok {
		*list = items
		return nil
	}
	if node.Kind != yaml.ScalarNode && name != "fail-on" && name != "check" {
		return fmt.Errorf("%s has a list; give it one value", name)
	}

	text := strings.Join(items, ",")
	switch p := field.Addr().Interface().(type) {
	case *string:
		*p = text
	case *bool:
		*p, err = parseBool(text)
	default:
		err = s.parser(name).Set(text)
	}
	if err != nil {
		return fmt.Errorf("%s cannot be %s; %w", name, textfile.Quote(text), err)
	}
	return nil
}

// itemsOf returns a value, or the values of a list.
func itemsOf(name string, node *yaml.Node) ([]string, error) {
	nodes := []*yaml.Node{node}
	if node.Kind == yaml.SequenceNode {
		nodes = node.Content
	}
	var items []string
	for _, n := range nodes {
		switch n = followAlias(n); {
		case isNull(n):
		case n.Kind == yaml.ScalarNode && name == "basic-auth":
			items = append(items, n.Value) // a password may end in a space
		case n.Kind == yaml.ScalarNode:
			items = append(items, textfile.Trim(n.Value))
		case n.Kind == yaml.MappingNode && name == "header":
			// Without quotes, YAML reads "Name: value" as a mapping.
			for i := 0; i+1 < len(n.Content); i += 2 {
				v := followAlias(n.Content[i+1])
				if v.Kind != yaml.ScalarNode {
					return nil, errors.New("a header's value is not text; put quotes around it")
				}
				items = append(items, n.Content[i].Value+": "+v.Value)
			}
		default:
			return nil, fmt.Errorf("%s has keys or lists inside it; give plain values, in quotes if they hold ': '", name)
		}
	}
	return items, nil
}

// foldCase puts in lower case a value that is a keyword. Paths, patterns and selectors keep their case.
func foldCase(name, text string) string {
	switch name {
	case "format", "undecided", "assume", "check", "platform", "skip-rule", "fail-on", "severity", "name":
		return strings.ToLower(text)
	case "links":
		view, _, _ := strings.Cut(text, ":")
		return strings.ToLower(view) + text[len(view):]
	}
	return text
}

// resolvePath joins a relative path to dir, if the named setting is one that takes a file.
func resolvePath(name, text, dir string) string {
	var isPath bool
	switch name {
	case "cache", "report", "baseline", "write-baseline", "cookies", "ca-cert", "nats-creds", "nats-ca", "nats-cert", "nats-key", "urls", "traffic", "sitemap":
		isPath = text != "" && text != "-" && !strings.Contains(text, "://")
	case "source":
		isPath = text != "" && text != "none"
	case "browser": // a bare name is looked up on PATH
		isPath = strings.ContainsAny(text, `/\`)
	}
	// A URL with a password stays as it is. Joined to a directory, it would no longer be redacted.
	if !isPath || weburl.RedactAll(text) != text || filepath.IsAbs(text) || strings.HasPrefix(text, "/") {
		return text
	}
	if rest, ok := strings.CutPrefix(text, "~/"); ok {
		if home, err := os.UserHomeDir(); err == nil {
			return filepath.Join(home, rest)
		}
	}
	path := filepath.Join(dir, text)
	if name == "browser" && filepath.Base(path) == path {
		return "." + string(filepath.Separator) + path
	}
	return path
}

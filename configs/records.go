package configs

import (
	"fmt"
	"reflect"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/linksonde/linksonde/internal/input/textfile"
)

// readRecords reads a list of mappings, or a single one, in place of what list holds.
func readRecords[T Rule | Platform](name string, node *yaml.Node, list *[]T) error {
	nodes := []*yaml.Node{node}
	if node.Kind == yaml.SequenceNode {
		nodes = node.Content
	}
	var records []T
	for _, n := range nodes {
		if n = followAlias(n); isNull(n) {
			continue
		}
		if n.Kind != yaml.MappingNode {
			return fmt.Errorf("%s has a plain value on line %d; give a list whose entries start with '- name: ...'", name, n.Line)
		}
		var record T
		if err := readRecord(n.Content, reflect.ValueOf(&record).Elem()); err != nil {
			return fmt.Errorf("in %s, %w", name, err)
		}
		records = append(records, record)
	}
	*list = records
	return nil
}

// readRecord fills a struct whose fields are text or lists of text.
func readRecord(pairs []*yaml.Node, record reflect.Value) error {
	var keys []string
	fields := map[string]reflect.Value{}
	for f, v := range record.Fields() {
		keys = append(keys, f.Tag.Get("yaml"))
		fields[f.Tag.Get("yaml")] = v
	}
	for i := 0; i+1 < len(pairs); i += 2 {
		key, line := strings.ToLower(textfile.Trim(pairs[i].Value)), pairs[i].Line
		field, ok := fields[key]
		if !ok {
			return fmt.Errorf("line %d has the unknown key %s; the keys are %s", line, textfile.Quote(key), strings.Join(keys, ", "))
		}
		items, err := itemsOf(key, followAlias(pairs[i+1]))
		switch {
		case err != nil:
			return fmt.Errorf("line %d: %w", line, err)
		case !field.IsZero():
			return fmt.Errorf("line %d gives %s again; start each entry with a dash", line, key)
		case field.Kind() == reflect.Slice:
			field.Set(reflect.ValueOf(items))
		case len(items) > 1:
			return fmt.Errorf("line %d: %s has a list; give it one value, in quotes if it starts with [", line, key)
		case len(items) == 1 && followAlias(pairs[i+1]).Kind == yaml.SequenceNode:
			return fmt.Errorf("line %d: YAML reads the value of %s as a list; put quotes around it", line, key)
		case len(items) == 1:
			field.SetString(foldCase(key, items[0]))
		}
	}
	return nil
}

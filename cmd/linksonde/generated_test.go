package main

import (
	"encoding/json"
	"flag"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/linksonde/linksonde/internal/judge/rules"
)

var update = flag.Bool("update", false, "rewrite the parts of the manual that are made from the code")

var generatedPart = regexp.MustCompile(`(?s)(<!-- generated: (\S+) -->\n).*?(<!-- end -->\n)`)

// go generate ./cmd/linksonde brings them up to date.
func TestGeneratedDocsAreCurrent(t *testing.T) {
	docs := filepath.Join("..", "..", "docs")
	tables := map[string]string{
		"measures": ruleTable(true), "rules": ruleTable(false), "commands": commandTable(), "flags": flagTables(),
	}
	current := map[string]string{filepath.Join(docs, "schema", "rules.schema.json"): ruleSchema(t)}
	pages, err := filepath.Glob(filepath.Join(docs, "*.md"))
	must(t, err)
	for _, page := range pages {
		current[page] = generatedPart.ReplaceAllStringFunc(readFile(t, page), func(part string) string {
			match := generatedPart.FindStringSubmatch(part)
			defer delete(tables, match[2])
			return match[1] + tables[match[2]] + match[3]
		})
	}
	for name := range tables {
		t.Errorf("no page of the manual has the table of %s", name)
	}
	for path, want := range current {
		if got, _ := os.ReadFile(path); *update {
			must(t, os.WriteFile(path, []byte(want), 0o644))
		} else if string(got) != want {
			t.Errorf("%s is out of date: run go generate ./cmd/linksonde", path)
		}
	}
}

func tableRow(cells ...string) string {
	for i, cell := range cells {
		cells[i] = strings.NewReplacer("|", `\|`, "<", `\<`).Replace(cell)
	}
	return "| " + strings.Join(cells, " | ") + " |\n"
}

func tableHead(cells ...string) string {
	return tableRow(cells...) + strings.Repeat("|---", len(cells)) + "|\n"
}

func ruleTable(measures bool) string {
	table := tableHead("Name", "Severity", "What counts")
	for _, rule := range rules.All() {
		if meaning := rule.Meaning; rule.Measure > 0 == measures {
			if rule.Source != "" {
				meaning += " (" + rule.Source + ")"
			}
			table += tableRow("`"+rule.Name+"`", string(rule.Severity), meaning)
		}
	}
	return table
}

func commandTable() string {
	table := tableHead("Command", "What it does")
	for _, cmd := range newRoot().Commands() {
		table += tableRow("`"+cmd.Use+"`", cmd.Short)
	}
	return table
}

// flagTables describes each flag once, as the first command that has it does.
func flagTables() string {
	root := newRoot()
	crawl, _, _ := root.Find([]string{"crawl"})
	rows := map[string]string{}
	var titles []string
	for _, cmd := range append([]*cobra.Command{crawl}, root.Commands()...) {
		cmd.Flags().VisitAll(func(f *pflag.Flag) {
			title := "`" + cmd.Name() + "`"
			if i := slices.IndexFunc(flagSections, func(s flagSection) bool { return slices.Contains(s.names, f.Name) }); i >= 0 && cmd == crawl {
				title = flagSections[i].title
			}
			value, usage := pflag.UnquoteUsage(f)
			if !slices.Contains([]string{"", "0", "false", "[]"}, f.DefValue) {
				usage += " (default " + f.DefValue + ")"
			}
			row := tableRow("`"+strings.TrimSpace("--"+f.Name+" "+value)+"`", usage)
			if slices.ContainsFunc(titles, func(title string) bool { return strings.Contains(rows[title], row) }) {
				return
			}
			if rows[title] == "" {
				titles, rows[title] = append(titles, title), "\n### "+title+"\n\n"+tableHead("Flag", "Meaning")
			}
			rows[title] += row
		})
	}
	tables := ""
	for _, title := range titles {
		tables += rows[title]
	}
	return tables
}

func ruleSchema(t *testing.T) string {
	var measures, others []string
	for _, rule := range rules.All() {
		entry, err := json.Marshal(map[string]string{"const": rule.Name, "description": rule.Meaning})
		if must(t, err); rule.Measure > 0 {
			measures = append(measures, string(entry))
		} else {
			others = append(others, string(entry))
		}
	}
	others = append(others, `{"type":"string","description":"A rule of the user's own."}`)
	list := func(entries []string) string {
		return `{"anyOf": [` + "\n      " + strings.Join(entries, ",\n      ") + "\n    ]}"
	}
	return `{
  "$schema": "https://json-schema.org/draft/2020-12/schema",
  "title": "The names of linksonde's measures and rules",
  "$comment": "Generated from the code. Later releases may add names.",
  "$defs": {
    "measure-name": ` + list(measures) + `,
    "rule-name": ` + list(others) + `
  }
}
`
}

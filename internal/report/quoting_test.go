package report

import (
	"encoding/csv"
	"os/exec"
	"strings"
	"testing"
)

func TestNoSeparatorMakesAFormula(t *testing.T) {
	for cell, want := range map[string]string{
		"=1+1": "'=1+1", "\u00a0-1": "'\u00a0-1", "＝1": "'＝1", "a;=1+1;@b": "a;'=1+1;'@b", `a; "+1`: `a;' "+1`, "a|=1": "a|'=1", "a\t=1": `a\t=1`,
		"/a;b=1": "/a;b=1", "A - B | C": "A - B | C", "a,=1": "a,=1",
	} {
		var out strings.Builder
		table := sheet{csv.NewWriter(&out)}
		table.row("first", cell)
		table.Flush()
		if row, err := csv.NewReader(strings.NewReader(out.String())).Read(); err != nil || row[1] != want {
			t.Errorf("%q: got %q, %v", cell, row, err)
		}
	}
}

func TestGraphvizReadsWhatWasWritten(t *testing.T) {
	if _, err := exec.LookPath("gvpr"); err != nil {
		t.Skip("needs Graphviz")
	}
	long := strings.Repeat(`\a"\\`, 9000)
	for text, want := range map[string]string{`/?a\b\\c`: `/?a\b\\c`, `"a" \\"`: `"a" \\"`, `a\`: `a\\`, `a\\\" ];`: `a\\\\" ];`, long: long} {
		reader := exec.Command("gvpr", "N { print(name) }")
		reader.Stdin = strings.NewReader("digraph { " + dotText(text) + " }")
		if got, err := reader.CombinedOutput(); err != nil || string(got) != want+"\n" {
			t.Errorf("%.40s: got %.80s, %v", text, got, err)
		}
	}
}

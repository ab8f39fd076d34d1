package configs

import (
	"fmt"
	"reflect"
	"strings"

	"github.com/linksonde/linksonde/internal/input/textfile"
)

func unknownKey(name string) error {
	switch name {
	case "preset", "config", "continue", "fresh":
		return fmt.Errorf("unknown key %q; give it on the command line, as --%s", name, name)
	}
	typed := strings.ToLower(name[:min(len(name), 64)])
	nearest, least := "", 0
	for f := range reflect.TypeFor[Settings]().Fields() {
		key := f.Tag.Get("yaml")
		if d := editDistance(typed, key); key != "-" && (nearest == "" || d < least) {
			nearest, least = key, d
		}
	}
	return fmt.Errorf("unknown key %s; the nearest is %q, and the keys are the names of the flags", textfile.Quote(name), nearest)
}

// editDistance counts the bytes to insert, delete or replace to turn a into b.
func editDistance(a, b string) int {
	row := make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range len(a) {
		diagonal := row[0]
		row[0] = i + 1
		for j := range len(b) {
			if a[i] != b[j] {
				diagonal++
			}
			diagonal, row[j+1] = row[j+1], min(diagonal, row[j]+1, row[j+1]+1)
		}
	}
	return row[len(b)]
}

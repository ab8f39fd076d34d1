package main

import (
	"strings"
	"testing"

	"github.com/spf13/pflag"
)

func TestHelpShowsEveryFlagOnceAndAnExample(t *testing.T) {
	t.Parallel()
	for _, cmd := range newRoot().Commands() {
		help := invoke(t, cmd.Name(), "--help").exits(0).stdout
		examples, flags, _ := strings.Cut(help, "\nFlags:")
		if !strings.Contains(examples, "\n  linksonde "+cmd.Name()+" ") {
			t.Errorf("the help of %s has no example", cmd.Name())
		}
		cmd.Flags().VisitAll(func(f *pflag.Flag) {
			start := "\n      --" + f.Name + " "
			if f.Shorthand != "" {
				start = "\n  -" + f.Shorthand + ", --" + f.Name + " "
			}
			if count := strings.Count(flags, start); count != 1 {
				t.Errorf("the help of %s shows --%s %d times", cmd.Name(), f.Name, count)
			}
		})
	}
}

package configs

import (
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/spf13/pflag"
)

func TestURLsIsRepeatable(t *testing.T) {
	dir := t.TempDir()
	file := filepath.Join(dir, "c.yaml")
	if err := os.WriteFile(file, []byte("urls: [a, b]"), 0o600); err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct{ args, want []string }{
		{nil, []string{filepath.Join(dir, "a"), filepath.Join(dir, "b")}},
		{[]string{"--urls=x"}, []string{"x"}},
		{[]string{"--urls=x", "--urls=y", "--urls=z"}, []string{"x", "y", "z"}},
	} {
		s, given, flags := Defaults(), Defaults(), pflag.NewFlagSet("", pflag.ContinueOnError)
		given.Bind(flags, "urls")
		if err := flags.Parse(c.args); err != nil {
			t.Fatal(err)
		}
		if err := s.ApplyFile(file); err != nil {
			t.Fatal(err)
		}
		s.Overlay(&given, flags.Changed)
		if s.URLs != c.want[0] || !slices.Equal(s.URLFiles(), c.want) {
			t.Errorf("%q: got %q", c.args, s.URLFiles())
		}
	}
}

package configs

import (
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

func names(platforms []Platform) string {
	var all []string
	for _, p := range platforms {
		if !p.HasSigns() {
			all = append(all, p.Name)
		}
	}
	return strings.Join(all, " ")
}

func TestChoosingAPlatform(t *testing.T) {
	s := Defaults()
	s.Platforms = BuiltinPlatforms()
	if err := s.Check(); err != nil {
		t.Fatal(err)
	}
	if err := s.ApplyFile(write(t, "platforms:\n  - name: Own\n    generator: Own*\n    machinery: [/Admin/, '*.{a,b}']\n")); err != nil || s.Check() != nil {
		t.Fatal(err, s.Check())
	}
	const hosts = "cloudflare netlify vercel"
	for chosen, want := range map[string]string{"": hosts, "none": "", "own": "own " + hosts, "WordPress": hosts + " wordpress"} {
		if s.Platform = chosen; names(s.PossiblePlatforms()) != want {
			t.Errorf("%q: %q apply, want %q", chosen, names(s.PossiblePlatforms()), want)
		}
	}
	s.Platform = "wordpres"
	wantError(t, s.Check(), `"wordpres"`, "own, ", "wordpress")
	s.Platforms[0].Broken = []string{"/{a"}
	wantError(t, s.Check(), "platform own", "braces")
}

func TestPlatformsAreOnlyData(t *testing.T) {
	err := filepath.WalkDir("..", func(path string, _ fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(path, ".go") || strings.HasSuffix(path, "_test.go") {
			return err
		}
		if filepath.Base(filepath.Dir(path)) == "host" {
			return nil // it parses the settings files of hosts
		}
		source, err := os.ReadFile(path)
		for _, p := range BuiltinPlatforms() {
			if text := strings.ToLower(string(source)); strings.Contains(text, p.Name) && regexp.MustCompile(`\b`+p.Name+`\b`).MatchString(text) {
				t.Errorf("%s names %s", path, p.Title)
			}
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
}

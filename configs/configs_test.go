package configs

import (
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/spf13/pflag"
	"golang.org/x/text/encoding/unicode"
)

func write(t *testing.T, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "site.yaml")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func bindAll(s *Settings) *pflag.FlagSet {
	flags := pflag.NewFlagSet("test", pflag.ContinueOnError)
	for f := range reflect.TypeFor[Settings]().Fields() {
		if name := f.Tag.Get("yaml"); name != "-" && name != "rules" && name != "sections" && name != "platforms" {
			s.Bind(flags, name)
		}
	}
	return flags
}

func wantError(t *testing.T, err error, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if err == nil || !strings.Contains(err.Error(), part) || strings.Contains(err.Error(), "\n") {
			t.Errorf("got %v, want one line with %q", err, part)
		}
	}
}

func TestFlagsBeatTheFileAndTheFileBeatsThePreset(t *testing.T) {
	given := Defaults()
	flags := bindAll(&given)
	// 16 is the default, and must still win for having been given.
	err := flags.Parse([]string{"--concurrency=16", "--seed=0", "--allow=/a,b", "--allow=/c", "--budget=2,000", "--insecure=false"})
	if err != nil {
		t.Fatal(err)
	}
	got := Defaults()
	if err := got.ApplyPreset("polite"); err != nil {
		t.Fatal(err)
	}
	if err := got.ApplyFile(write(t, "concurrency: 4\nrate: 0\nallow: /z\ninsecure: yes\n")); err != nil {
		t.Fatal(err)
	}
	got.Overlay(&given, flags.Changed)

	want := Defaults()
	want.Timeout, want.Rate, want.Seed = time.Minute, new(0.0), new(uint64(0))
	want.Allow, want.Budget = []string{"/a,b", "/c"}, 2000
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v\nwant %+v", got, want)
	}
}

func TestAFileHoweverItIsSaved(t *testing.T) {
	const clean = `budget: all
confidence: 99%
timeout: 45
sitemap: [https://example.com/s.xml, maps/é.xml]
urls: "-"
cache: out/site.linksonde
browser: chromium
degree:
fail-on:
  - unreachable>2%
  - broken-links>0
header:
  - X-Token: abc
  - "X-Other: 1"
`
	utf16, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(clean)
	for name, text := range map[string]string{
		"clean": clean, "UTF-16": utf16, "BOM and CR": "\uFEFF" + strings.ReplaceAll(clean, "\n", "\r"),
		"windows-1252": strings.ReplaceAll(clean, "é", "\xe9"), "tabs": strings.ReplaceAll(clean, "  -", "\t-"),
		"fenced":         "```yaml\n" + clean + "```\n",
		"document marks": "---\n" + clean + "---\n",
	} {
		path, got, want := write(t, text), Defaults(), Defaults()
		want.Budget, want.Confidence, want.Timeout = All, 0.99, 45*time.Second
		want.Sitemaps = []string{"https://example.com/s.xml", filepath.Join(filepath.Dir(path), "maps", "é.xml")}
		want.URLs, want.Browser, want.Cache = "-", "chromium", filepath.Join(filepath.Dir(path), "out", "site.linksonde")
		want.FailOn, want.Headers = "unreachable>2%,broken-links>0", []string{"X-Token: abc", "X-Other: 1"}
		if err := got.ApplyFile(path); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %+v, %v\nwant %+v", name, got, err, want)
		}
	}
}

func TestAFaultyFileChangesNothing(t *testing.T) {
	for text, parts := range map[string][]string{
		"rate: 1\nbugdet: 5":                   {"line 2", `"bugdet"`, `"budget"`},
		"fail_on: x":                           {`"fail-on"`},
		"preset: ci":                           {"--preset"},
		"budget: 0":                            {"line 1", `"0"`, "at least 1"},
		"budget: 2.000":                        {`"2.000"`},
		"degree: 0":                            {"degree", "at least 1"},
		"seed: -1":                             {`"-1"`},
		"epsilon: 0,05":                        {`"0,05"`, "point"},
		"timeout: soon":                        {"30s"},
		"render: perhaps":                      {"true or false"},
		"rate: 1\nrate: 2":                     {"line 2", "line 1"},
		"links: [all, next]":                   {"one value"},
		"allow: {a: b}":                        {"plain values"},
		"allow: &a [*a]":                       {"plain values"},
		"allow: *.html":                        {"not valid YAML", "quote"},
		"allow: /\xed\xee\xe2\xee\xf1\xf2\xe8": {"line 1", "UTF-8"},
		"budget=5":                             {"key: value"},
		"rate: 1\n---\nbudget: 5":              {"second YAML document"},
		"PK\x03\x04":                           {"workbook"},
		strings.Repeat("# .\n", 300000):        {"1 MiB"},
	} {
		s := Defaults()
		wantError(t, s.ApplyFile(write(t, text)), append(parts, "site.yaml")...)
		if !reflect.DeepEqual(s, Defaults()) {
			t.Errorf("%.40q changed the settings", text)
		}
	}
	wantError(t, new(Settings).ApplyFile(filepath.Join(t.TempDir(), "none.yaml")), "cannot read", "none.yaml")
}

func TestCheck(t *testing.T) {
	for want, change := range map[string]func(*Settings){
		"epsilon 0 ":        func(s *Settings) { s.Epsilon = 0 },
		"epsilon NaN":       func(s *Settings) { s.Epsilon = math.NaN() },
		"such as 0.9":       func(s *Settings) { s.Confidence = 90 },
		"confidence 1 ":     func(s *Settings) { s.Confidence = 1 },
		"budget -1":         func(s *Settings) { s.Budget = -1 },
		"degree -2":         func(s *Settings) { s.Degree = -2 },
		"rate -1":           func(s *Settings) { s.Rate = new(-1.0) },
		"rate NaN":          func(s *Settings) { s.Rate = new(math.NaN()) },
		"concurrency 0":     func(s *Settings) { s.Concurrency = 0 },
		"timeout 0s":        func(s *Settings) { s.Timeout = 0 },
		`format "xml"`:      func(s *Settings) { s.Format = "xml" },
		"exit or pass":      func(s *Settings) { s.Undecided = "fail" },
		"header number 1":   func(s *Settings) { s.Headers = []string{"secret"} },
		"USER:PASSWORD":     func(s *Settings) { s.BasicAuth = "secret" },
		"cert and nats-key": func(s *Settings) { s.NATSKey = "key.pem" },
	} {
		s := Defaults()
		change(&s)
		err := s.Check()
		if wantError(t, err, want); err != nil && strings.Contains(err.Error(), "secret") {
			t.Errorf("%v shows a credential", err)
		}
	}
}

func TestPresets(t *testing.T) {
	for _, name := range Presets() {
		s := Defaults()
		if err := s.ApplyPreset(name); err != nil || s.Check() != nil || reflect.DeepEqual(s, Defaults()) {
			t.Errorf("%s: %+v, %v, %v", name, s, err, s.Check())
		}
	}
	wantError(t, new(Settings).ApplyPreset("fast"), `"fast"`, "polite, local, ci")
}

func TestHelpShowsOnlyTrueDefaults(t *testing.T) {
	s := Defaults()
	flags := bindAll(&s)
	flags.VisitAll(func(f *pflag.Flag) {
		if help(f.Name) == "" {
			t.Errorf("--%s has no help", f.Name)
		}
	})
	usage := flags.FlagUsages()
	for text, want := range map[string]bool{
		"(default 0.05)": true, "(default 30s)": true, "(default 16)": true,
		"(default 0)": false, "(default )": false, "(default [])": false,
	} {
		if strings.Contains(usage, text) != want {
			t.Errorf("%q in the help: want %t\n%s", text, want, usage)
		}
	}
}

func TestJSONKeepsAllButCredentials(t *testing.T) {
	for _, budget := range []Budget{0, 7, All} {
		want := Defaults()
		want.Budget, want.Seed = budget, new(uint64(math.MaxUint64))
		s := want
		s.Headers, s.BasicAuth, s.Cookies, s.NATS = []string{"A: secret"}, "a:secret", "secret", "nats://a:secret@h"
		s.NATSCreds, s.NATSCA, s.NATSCert, s.NATSKey = "secret", "secret", "secret", "secret"
		data, err := json.Marshal(s)
		if err != nil || strings.Contains(string(data), "secret") {
			t.Fatalf("%s, %v", data, err)
		}
		var got Settings
		if err := json.Unmarshal(data, &got); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("got %+v, %v from %s", got, err, data)
		}
	}
}

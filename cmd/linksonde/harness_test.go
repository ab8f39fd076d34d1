package main

import (
	"context"
	"encoding/json"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"go.uber.org/goleak"

	"github.com/linksonde/linksonde"
)

// asCommand, set in the environment, makes the test binary act as linksonde.
const asCommand = "LINKSONDE_TEST_AS_COMMAND"

func TestMain(m *testing.M) {
	if os.Getenv(asCommand) != "" {
		main()
	}
	goleak.VerifyTestMain(m)
}

// An outcome is all that a user sees of one command.
type outcome struct {
	t              testing.TB
	args           []string
	code           int
	stdout, stderr string
}

// invoke runs the command in this process. Give a crawl a --cache, such as
// newCache(t), or it leaves one in the working directory.
func invoke(t testing.TB, args ...string) outcome {
	return invokeWith(t.Context(), t, "", args...)
}

// invokeWith is invoke with standard input, and a context whose end is Ctrl-C.
func invokeWith(ctx context.Context, t testing.TB, stdin string, args ...string) outcome {
	var stdout, stderr strings.Builder
	code := run(ctx, args, strings.NewReader(stdin), &stdout, &stderr)
	return outcome{t: t, args: args, code: code, stdout: stdout.String(), stderr: stderr.String()}
}

// exits ends the test unless the command gave this exit code.
func (o outcome) exits(code exitCode) outcome {
	o.t.Helper()
	if o.code != int(code) {
		o.t.Fatalf("linksonde %q: exit %d, want %d\nstdout: %.2000s\nstderr: %.2000s", o.args, o.code, code, o.stdout, o.stderr)
	}
	return o
}

// refuses checks for exit 2, no result, and one line that holds each of the words.
func (o outcome) refuses(words ...string) {
	o.t.Helper()
	o.exits(exitCannotRun)
	if o.stdout != "" || strings.Count(o.stderr, "\n") != 1 {
		o.t.Errorf("linksonde %q: want one line on stderr alone\nstdout: %.2000s\nstderr: %s", o.args, o.stdout, o.stderr)
	}
	for _, word := range words {
		if !strings.Contains(o.stderr, word) {
			o.t.Errorf("linksonde %q: the message lacks %q: %s", o.args, word, o.stderr)
		}
	}
}

// decode parses what a command printed as JSON.
func decode[T any](o outcome) T {
	o.t.Helper()
	var value T
	if err := json.Unmarshal([]byte(o.stdout), &value); err != nil {
		o.t.Fatalf("linksonde %q: %v\nstdout: %.2000s\nstderr: %.2000s", o.args, err, o.stdout, o.stderr)
	}
	return value
}

// result parses the JSON of crawl or replay.
func (o outcome) result() linksonde.Result {
	o.t.Helper()
	return decode[linksonde.Result](o)
}

// sameAs checks that two commands printed the same JSON, "run" and the given fields aside.
func (o outcome) sameAs(want outcome, aside ...string) {
	o.t.Helper()
	got, wanted := decode[map[string]json.RawMessage](o), decode[map[string]json.RawMessage](want)
	for _, fields := range []map[string]json.RawMessage{got, wanted} {
		for name := range fields {
			if name != "run" && !slices.Contains(aside, name) && !reflect.DeepEqual(got[name], wanted[name]) {
				o.t.Fatalf("%q differs\nlinksonde %q: %.3000s\nlinksonde %q: %.3000s", name, o.args, got[name], want.args, wanted[name])
			}
		}
	}
}

// crawlJSON crawls into a cache with --format json, and leaves the exit code to the caller.
func crawlJSON(t testing.TB, target, cache string, flags ...string) outcome {
	return invoke(t, append([]string{"crawl", target, "--cache", cache, "--format", "json"}, flags...)...)
}

// replayJSON replays a cache with --format json, and leaves the exit code to the caller.
func replayJSON(t testing.TB, cache string, flags ...string) outcome {
	return invoke(t, append([]string{"replay", cache, "--format", "json"}, flags...)...)
}

// newCache returns the name of a cache that does not exist yet.
func newCache(t testing.TB) string { return filepath.Join(t.TempDir(), "site.linksonde") }

// writeFiles makes a directory of files, whose names may hold slashes.
func writeFiles(t testing.TB, files map[string]string) string {
	t.Helper()
	dir := t.TempDir()
	for name, content := range files {
		path := filepath.Join(dir, filepath.FromSlash(name))
		must(t, os.MkdirAll(filepath.Dir(path), 0o755))
		must(t, os.WriteFile(path, []byte(content), 0o644))
	}
	return dir
}

// writeFile makes one file in a new directory, and returns its path.
func writeFile(t testing.TB, name, content string) string {
	t.Helper()
	return filepath.Join(writeFiles(t, map[string]string{name: content}), name)
}

func readFile(t testing.TB, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	must(t, err)
	return string(content)
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// A process is the command in a process of its own, for signals and the
// environment. It is killed when the test ends.
type process struct {
	*exec.Cmd
	t              testing.TB
	stdout, stderr strings.Builder
}

// newProcess prepares a process in an empty working directory. Set its Env or
// Dir if need be, and then call start.
func newProcess(t testing.TB, args ...string) *process {
	t.Helper()
	self, err := os.Executable()
	must(t, err)
	p := &process{Cmd: exec.CommandContext(t.Context(), self, args...), t: t}
	// The race detector would otherwise sleep for a second at exit.
	p.Env = append(os.Environ(), asCommand+"=1", "GORACE=atexit_sleep_ms=0")
	p.Dir, p.Stdout, p.Stderr = t.TempDir(), &p.stdout, &p.stderr
	return p
}

func (p *process) start() *process {
	p.t.Helper()
	must(p.t, p.Start())
	p.t.Cleanup(func() { _ = p.Wait() }) // an error only says that the test has waited already
	return p
}

// wait returns the outcome, whose code is -1 if a signal killed the process.
func (p *process) wait() outcome {
	p.t.Helper()
	if err := p.Wait(); err != nil && !errors.As(err, new(*exec.ExitError)) {
		p.t.Fatal(err)
	}
	return outcome{t: p.t, args: p.Args[1:], code: p.ProcessState.ExitCode(), stdout: p.stdout.String(), stderr: p.stderr.String()}
}

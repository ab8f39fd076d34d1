package main

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"go.yaml.in/yaml/v3"
)

func projectFile(t *testing.T, name string) string {
	t.Helper()
	return readFile(t, filepath.Join("..", "..", filepath.FromSlash(name)))
}

func projectYAML[T any](t *testing.T, name string) (value T) {
	t.Helper()
	must(t, yaml.Unmarshal([]byte(projectFile(t, name)), &value))
	return value
}

// A job is a team's repository, with a built site and its baseline, in which scripts find linksonde on the path.
type job struct {
	t        *testing.T
	dir, bin string
}

func newJob(t *testing.T) job {
	t.Helper()
	if _, err := exec.LookPath("bash"); err != nil {
		t.Skip("there is no bash")
	}
	self, err := os.Executable()
	must(t, err)
	j := job{t: t, bin: t.TempDir(), dir: writeFiles(t, map[string]string{
		".git/HEAD": "", "public/index.html": anchors("a.html", "old.html"), "public/a.html": anchors("/"),
	})}
	must(t, os.Symlink(self, filepath.Join(j.bin, "linksonde")))
	j.run("linksonde crawl public --write-baseline linksonde.baseline").exits(0)
	return j
}

// run runs a script as GitHub's "shell: bash" does.
func (j job) run(script string, env ...string) outcome {
	j.t.Helper()
	var stdout, stderr strings.Builder
	cmd := exec.CommandContext(j.t.Context(), "bash", "--noprofile", "--norc", "-eo", "pipefail", "-c", script)
	cmd.Env = append(append(os.Environ(), asCommand+"=1", "PATH="+j.bin+string(os.PathListSeparator)+os.Getenv("PATH")), env...)
	cmd.Dir, cmd.Stdout, cmd.Stderr = j.dir, &stdout, &stderr
	if err := cmd.Run(); !errors.As(err, new(*exec.ExitError)) {
		must(j.t, err)
	}
	return outcome{t: j.t, args: []string{script}, code: cmd.ProcessState.ExitCode(), stdout: stdout.String(), stderr: stderr.String()}
}

// breakLink adds a broken link at public/a.html:2:10.
func (j job) breakLink() {
	must(j.t, os.WriteFile(filepath.Join(j.dir, "public", "a.html"), []byte(anchors("/", "typo.html")), 0o644))
}

func TestTheActionGatesABuild(t *testing.T) {
	t.Parallel()
	action := projectYAML[struct {
		Inputs map[string]struct{ Default string }
		Runs   struct {
			Steps []struct {
				Run string
				Env map[string]string
			}
		}
	}](t, "action.yml")
	for _, step := range action.Runs.Steps {
		if strings.Contains(step.Run, "${{") {
			t.Errorf("an expression is pasted into a script:\n%s", step.Run)
		}
	}
	j, step := newJob(t), action.Runs.Steps[len(action.Runs.Steps)-1]
	check := func(with map[string]string) (_ outcome, summary, outputs string) {
		temp := writeFiles(t, map[string]string{"summary": "", "outputs": ""})
		env := []string{"RUNNER_TEMP=" + temp, "GITHUB_STEP_SUMMARY=" + filepath.Join(temp, "summary"), "GITHUB_OUTPUT=" + filepath.Join(temp, "outputs")}
		for variable, expression := range step.Env {
			input := regexp.MustCompile(`inputs\.([a-z-]+)`).FindStringSubmatch(expression)[1]
			value, given := with[input]
			if !given {
				value = action.Inputs[input].Default
			}
			env = append(env, variable+"="+value)
		}
		return j.run(step.Run, env...), readFile(t, filepath.Join(temp, "summary")), readFile(t, filepath.Join(temp, "outputs"))
	}

	ran, _, outputs := check(map[string]string{"site": "public"})
	holdsAll(t, ran.exits(0).stdout+outputs, "Gate new: passed", "exit-code=0\n")
	j.breakLink()
	ran, summary, outputs := check(map[string]string{"site": "public"})
	holdsAll(t, ran.exits(exitFailed).stdout+outputs, "::error file=public/a.html,line=2,col=10,", "exit-code=1\n")
	holdsAll(t, summary, "public/a.html:2:10")

	ran, _, _ = check(map[string]string{"site": "public", "args": "--allow '/typo*'\n--allow \"/$(touch made) *\" --skip-rule all"})
	ran.exits(0)
	ran, _, _ = check(map[string]string{"site": "public", "baseline": "", "fail-on": "broken-links>2"})
	ran.exits(0)
	ran, _, outputs = check(map[string]string{"site": "public", "baseline": "$(touch made)"})
	holdsAll(t, ran.exits(exitCannotRun).stderr+outputs, "there is no baseline $(touch made)", "exit-code=2\n")
	if _, err := os.Stat(filepath.Join(j.dir, "made")); err == nil {
		t.Error("an input was run as a command")
	}
}

func TestTheExampleWorkflowPassesActionlint(t *testing.T) {
	t.Parallel()
	workflow := projectFile(t, "docs/examples/github-workflow.yml")
	holdsAll(t, projectFile(t, "docs/ci.md"), workflow)
	if _, err := exec.LookPath("actionlint"); err != nil {
		t.Skip("there is no actionlint")
	}
	// Only as a local action is action.yml checked too, and the workflow's inputs against it.
	j := job{t: t, dir: writeFiles(t, map[string]string{
		".git/HEAD": "", "linksonde/action.yml": projectFile(t, "action.yml"), ".github/workflows/example.yml": workflow,
		".github/workflows/local.yml": strings.Replace(workflow, "OWNER/linksonde@main", "./linksonde", 1),
	})}
	j.run("actionlint").exits(0)
}

func TestTheHookGatesACommit(t *testing.T) {
	t.Parallel()
	hook := projectYAML[[]struct {
		Entry string
		Args  []string
	}](t, ".pre-commit-hooks.yaml")[0]
	j, command := newJob(t), hook.Entry+" "+strings.Join(hook.Args, " ")
	j.run(command).exits(0)
	j.breakLink()
	holdsAll(t, j.run(command).exits(exitFailed).stdout, "public/a.html:2:10")
}

func TestTheGitLabExampleGatesABuild(t *testing.T) {
	t.Parallel()
	example := projectYAML[map[string]struct {
		Script    []string
		Artifacts struct{ Reports struct{ Junit string } }
	}](t, "docs/examples/gitlab-ci.yml")["links"]
	j, script := newJob(t), strings.Join(example.Script, "\n")
	j.run(script).exits(0)
	j.breakLink()
	j.run(script).exits(exitFailed)
	failures := failuresIn(t, readFile(t, filepath.Join(j.dir, example.Artifacts.Reports.Junit)))
	if got := failures["linksonde.broken-links /typo.html"]; got.File != "public/a.html" || got.Line != 2 {
		t.Errorf("the failures are %+v", failures)
	}
}

// Command linksonde crawls a site on a budget, and tests its link graph as it goes.
//
//go:generate go test -run TestGeneratedDocsAreCurrent -update
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/linksonde/linksonde/internal/headroom"
	"github.com/linksonde/linksonde/internal/report"
	"github.com/linksonde/linksonde/internal/version"
	"github.com/linksonde/linksonde/internal/weburl"
)

// An exitCode is an error that needs no message: the output has said it all.
type exitCode int

const (
	exitFailed      exitCode = 1
	exitCannotRun   exitCode = 2
	exitUndecided   exitCode = 3
	exitInterrupted exitCode = 130
)

func (code exitCode) Error() string { return fmt.Sprintf("exit status %d", int(code)) }

func main() {
	headroom.Keep()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second Ctrl-C ends the program at once
	os.Exit(run(ctx, os.Args[1:], os.Stdin, os.Stdout, os.Stderr))
}

func run(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	root := newRoot()
	root.SetArgs(args)
	root.SetIn(stdin)
	root.SetOut(stdout)
	root.SetErr(stderr)
	err := root.ExecuteContext(ctx)
	if err == nil {
		return 0
	}
	if code, ok := errors.AsType[exitCode](err); ok {
		return int(code)
	}
	if ctx.Err() != nil {
		notify(root, "linksonde: interrupted")
		return int(exitInterrupted)
	}
	notify(root, "linksonde: "+strings.Join(strings.Fields(err.Error()), " "))
	return int(exitCannotRun)
}

func newRoot() *cobra.Command {
	root := &cobra.Command{
		Use:   "linksonde",
		Short: "Audit a site of any size in 1,000 fetches",
		Long: `linksonde audits a site of any size in 1,000 fetches: orphans, broken links, and
faults in its pages. It says what is certain, what is likely, and what it cannot
tell yet.

Exit codes: 0 done or accepted, 1 a gate failed or a test rejected, 2 could not
run, 3 undecided within the budget, 130 interrupted.`,
		Example: `  linksonde demo
  linksonde crawl https://example.com --report report.html
  linksonde crawl public/ --fail-on 'broken-links>0'
  linksonde path https://example.com /old-offer`,
		Version:       version.String(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.SetFlagErrorFunc(func(cmd *cobra.Command, err error) error {
		return fmt.Errorf("%w (see %s --help)", err, cmd.CommandPath())
	})
	root.AddCommand(newCrawl(), newReport(), newRedirects(), newPath(), newDiff(), newHistory(), newReplay(), newDemo(), newTest(), newEstimate(), newWorker())
	sectionHelp(root)
	return root
}

// notify writes a line that is no part of the result. It may quote an address that was given with its password.
func notify(cmd *cobra.Command, message string) {
	cmd.PrintErrln(report.Plain(weburl.RedactAll(message)))
}

// takes checks the number of arguments, and shows the usage if it is wrong.
func takes(least, most int) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		if len(args) < least || len(args) > most {
			return fmt.Errorf("wrong number of arguments: the usage is %s", cmd.UseLine())
		}
		return nil
	}
}

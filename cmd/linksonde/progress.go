package main

import (
	"cmp"
	"io"
	"os"
	"strconv"

	"github.com/dustin/go-humanize"
	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/report"
)

// terminal returns stderr, if lines can be redrawn there.
func terminal(cmd *cobra.Command) (*os.File, bool) {
	screen, ok := cmd.ErrOrStderr().(*os.File)
	return screen, ok && term.IsTerminal(int(screen.Fd())) && os.Getenv("TERM") != "dumb"
}

// showListing keeps a count on the screen while a long list is read, and then erases it.
func showListing(cmd *cobra.Command, p result.Progress) {
	if _, ok := terminal(cmd); !ok || p.Consulted > 0 {
		return
	}
	cmd.PrintErr("\r\x1b[K")
	if p.Listing {
		cmd.PrintErr("Reading the list: ", humanize.Comma(int64(p.Listed)), " URLs")
	}
}

// showProgress starts the live display, if there is a terminal, and returns what ends it.
func (o *openSite) showProgress(cmd *cobra.Command) (end func()) {
	screen, ok := terminal(cmd)
	if !ok {
		return func() {}
	}
	width := func() int {
		columns, _, _ := term.GetSize(int(screen.Fd()))
		return cmp.Or(columns, 80)
	}
	o.display = report.NewDisplay(screen, width, int(o.Settings.Budget), o.Settings.Confidence)
	return o.display.Close
}

// widthOf is the width of the window that w writes to, or zero if it writes to none. COLUMNS overrides it.
func widthOf(w io.Writer) int {
	if columns, err := strconv.Atoi(os.Getenv("COLUMNS")); err == nil {
		return columns
	}
	if screen, ok := w.(*os.File); ok {
		columns, _, _ := term.GetSize(int(screen.Fd())) // a file or a pipe has no size
		return max(columns, 0)
	}
	return 0
}

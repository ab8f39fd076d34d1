package report

import (
	"fmt"
	"io"
	"strings"
	"sync"
	"time"

	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/prose"
)

const (
	redrawEvery = 200 * time.Millisecond
	// rateSpan is how many redraws the rate is averaged over.
	rateSpan = 50
	barWidth = 24
)

// A Display shows a crawl's progress on a terminal, redrawn in place.
type Display struct {
	out        io.Writer
	width      func() int
	budget     int
	confidence float64

	mu     sync.Mutex
	latest result.Progress

	recent []int // pages consulted at the latest redraws
	lines  int   // on the screen now
	stop   chan struct{}
	done   sync.WaitGroup
}

// NewDisplay starts a display on a terminal of the given width. Close it when done.
func NewDisplay(out io.Writer, width func() int, budget int, confidence float64) *Display {
	d := &Display{out: out, width: width, budget: budget, confidence: confidence, stop: make(chan struct{})}
	d.done.Go(func() {
		ticker := time.NewTicker(redrawEvery)
		defer ticker.Stop()
		for {
			select {
			case <-ticker.C:
				d.replace(d.frame())
			case <-d.stop:
				d.replace("")
				return
			}
		}
	})
	return d
}

// Update takes the latest progress.
func (d *Display) Update(latest result.Progress) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.latest = latest
}

// Close takes the display off the screen.
func (d *Display) Close() {
	close(d.stop)
	d.done.Wait()
}

func (d *Display) frame() string {
	d.mu.Lock()
	latest := d.latest
	d.mu.Unlock()
	consulted, goal := latest.Consulted, max(min(d.budget, latest.Found), latest.Consulted, 1)

	d.recent = append(d.recent[max(0, len(d.recent)-rateSpan):], consulted)
	filled := barWidth * consulted / goal
	status := fmt.Sprintf("[%s%s] %s of %s", strings.Repeat("#", filled), strings.Repeat("-", barWidth-filled), prose.Number(consulted), prose.Counted(goal, "page"))
	if pages := consulted - d.recent[0]; pages > 0 {
		rate := float64(pages) / (float64(len(d.recent)-1) * redrawEvery.Seconds())
		left := time.Duration(float64(goal-consulted) / rate * float64(time.Second))
		status += fmt.Sprintf(", %.1f/s, %v left", rate, left.Round(time.Second))
	}
	var p printer
	p.line("%s", status)
	p.gap()
	p.table(measureRows(latest.Measures, latest.Listed, d.confidence))
	return p.String()
}

// replace draws a frame over the last. Lines are cut to the terminal's width,
// as one that wrapped could not be erased.
func (d *Display) replace(frame string) {
	var screen strings.Builder
	if d.lines > 0 {
		fmt.Fprintf(&screen, "\r\x1b[%dA\x1b[J", d.lines)
	}
	d.lines = 0
	width := max(d.width()-1, 1)
	for line := range strings.Lines(frame) {
		line = strings.TrimSuffix(line, "\n")
		screen.WriteString(line[:min(len(line), width)] + "\n")
		d.lines++
	}
	_, _ = io.WriteString(d.out, screen.String()) // progress is not worth failing a crawl for
}

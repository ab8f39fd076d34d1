package report

import (
	"bufio"
	"context"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/compare/history"
	"github.com/linksonde/linksonde/internal/findings"
)

var _ = register(&Format{Name: "prometheus", Commands: History, IsData: true, write: func(_ context.Context, out *bufio.Writer, s *Subject) error {
	writePrometheus(out, s.History)
	return nil
}})

var labelEscaper = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "\n", `\n`)

// A gaugeWriter writes Prometheus's text format. Every sample has the site as a label.
type gaugeWriter struct {
	out        *bufio.Writer
	site, name string
}

func (w *gaugeWriter) gauge(name, help string) {
	w.name = "linksonde_" + name
	put(w.out, "# HELP ", w.name, " ", help, "\n# TYPE ", w.name, " gauge\n")
}

// sample takes the names and the values of more labels in turn.
func (w *gaugeWriter) sample(value string, labels ...string) {
	var pairs []string
	for pair := range slices.Chunk(append([]string{"site", w.site}, labels...), 2) {
		pairs = append(pairs, pair[0]+`="`+labelEscaper.Replace(strings.ToValidUTF8(pair[1], "?"))+`"`)
	}
	put(w.out, w.name, "{", strings.Join(pairs, ","), "} ", value, "\n")
}

// writePrometheus gives the state after the last run. Prometheus keeps the trend itself, and its text files allow no timestamps.
func writePrometheus(out *bufio.Writer, h *history.History) {
	w := &gaugeWriter{out: out, site: h.Site}
	if len(h.Runs) > 0 {
		last := h.Runs[len(h.Runs)-1]
		w.gauge("last_run_timestamp_seconds", "When the last crawl began.")
		w.sample(strconv.FormatInt(last.Started.Unix(), 10))
		w.gauge("last_run_state", "1 for the way in which the last crawl ended.")
		for _, state := range []findings.State{findings.Finished, findings.Unfinished, findings.Down} {
			w.sample(map[bool]string{true: "1", false: "0"}[state == last.State], "state", string(state))
		}
	}
	run := h.Latest()
	if run == nil {
		return
	}
	w.gauge("listed_urls", "URLs on the list, at the last finished crawl.")
	w.sample(strconv.Itoa(run.Listed))
	w.gauge("consulted_urls", "URLs that the last finished crawl read.")
	w.sample(strconv.Itoa(run.Consulted))
	w.gauge("regressions", "Regressions that the last finished crawl found.")
	w.sample(strconv.Itoa(len(run.Regressions)))

	w.gauge("faults", "The ends of the certain and the likely interval for the faults of a rule on the whole site.")
	for _, rule := range slices.Sorted(maps.Keys(run.Bounds)) {
		w.interval(rule, "certain", run.Bounds[rule].Certain)
		w.interval(rule, "likely", run.Bounds[rule].Likely)
	}
	open := map[string]int{}
	for _, f := range h.Open {
		open[f.Rule]++
	}
	w.gauge("open_faults", "Faults that some crawl proved, and no later one has shown to be gone.")
	for _, rule := range slices.Sorted(maps.Keys(open)) {
		w.sample(strconv.Itoa(open[rule]), "rule", rule)
	}
}

func (w *gaugeWriter) interval(rule, kind string, i result.Interval) {
	high := strconv.Itoa(i.High)
	if i.High == result.Unbounded {
		high = "+Inf"
	}
	w.sample(strconv.Itoa(i.Low), "rule", rule, "interval", kind, "end", "low")
	w.sample(high, "rule", rule, "interval", kind, "end", "high")
}

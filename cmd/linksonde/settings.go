package main

import (
	"slices"
	"strings"
	"sync"

	"github.com/spf13/cobra"

	"github.com/linksonde/linksonde/configs"
	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/report"
	"github.com/linksonde/linksonde/internal/survey/session"
)

// The settings that commands offer as flags, in the order of their help.
var (
	questionFlags = []string{"budget", "links", "allow", "epsilon", "confidence", "degree", "seed"}
	ruleFlags     = []string{"check", "skip-rule", "max-depth", "source", "assume"}
	gateFlags     = []string{"fail-on", "undecided"}
	scopeFlags    = []string{"sitemap", "urls", "url-column", "base-url", "include", "exclude", "host", "drop-param", "ignore-robots", "as-spelled", "platform"}
	trafficFlags  = []string{"traffic", "traffic-column", "agent"}
	requestFlags  = []string{"rate", "concurrency", "timeout", "user-agent", "header", "basic-auth", "cookies", "ca-cert", "insecure"}
	renderFlags   = []string{"render", "browser", "render-host"}
	queueFlags    = []string{"nats", "nats-creds", "nats-ca", "nats-cert", "nats-key"}
	fetchFlags    = slices.Concat([]string{"cache"}, scopeFlags, requestFlags, renderFlags, queueFlags)
)

// flagChoices are offered by shell completion.
var flagChoices = map[string][]string{
	"budget":    {"all"},
	"links":     {"all", "follow", "content", "next", "css:"},
	"format":    report.Crawl.Formats(),
	"undecided": {"exit", "pass"},
	"assume":    {"none", "pagers"},
	"check":     {"assets", "fragments", "external", "none"},
}

// bindSettings gives cmd flags for the named settings, and --preset and
// --config. The request that it returns lays them over a base, flags on top.
func bindSettings(cmd *cobra.Command, groups ...[]string) *session.Request {
	flags, given := cmd.Flags(), configs.Defaults()
	names := slices.Concat(groups...)
	flags.SortFlags = false
	given.Bind(flags, names...)
	file := flags.String("config", "", "read settings from this YAML `FILE`; flags beat it")
	preset := flags.String("preset", "", "start from the settings called `NAME`: "+strings.Join(configs.Presets(), ", "))
	offer(cmd, "preset", configs.Presets()...)
	if offline := slices.Contains(names, "budget") && !slices.Contains(names, "cache"); offline {
		describeFlag(cmd, "budget", "consult at most `N` of the run's pages, or all (default: the run's budget)")
		describeFlag(cmd, "seed", "the `NUMBER` that fixes the sample (default: the run's)")
	}
	for _, name := range names {
		if choices, ok := flagChoices[name]; ok {
			offer(cmd, name, choices...)
		}
	}

	// The settings are laid over more than one base, and the file may be a pipe.
	config := sync.OnceValue(func() func(*configs.Settings) error { return configs.ReadFile(*file) })
	tell := func(message string) { notify(cmd, message) }
	return &session.Request{
		Stdin:    lazyStdin{cmd},
		Notify:   tell,
		Via:      openVia(tell),
		Progress: func(p result.Progress) { showListing(cmd, p) },
		Settings: func(settings configs.Settings) (configs.Settings, error) {
			if *preset != "" {
				if err := settings.ApplyPreset(*preset); err != nil {
					return settings, err
				}
			}
			if *file != "" {
				if err := config()(&settings); err != nil {
					return settings, err
				}
			}
			settings.Overlay(&given, func(name string) bool { return slices.Contains(names, name) && flags.Changed(name) })
			return settings, settings.Check()
		},
	}
}

// lazyStdin is a command's input, which is not set until the command runs.
type lazyStdin struct{ cmd *cobra.Command }

func (in lazyStdin) Read(p []byte) (int, error) { return in.cmd.InOrStdin().Read(p) }

func bindRunChoice(cmd *cobra.Command, r *session.Request) {
	cmd.Flags().IntVar(&r.Run, "run", 0, "read run `N` of the cache, counting from 1 (default: the last)")
}

func bindResumption(cmd *cobra.Command, r *session.Request) {
	cmd.Flags().BoolVar(&r.Continue, "continue", false, "extend the last run to a larger budget, and try its unknown pages again")
	cmd.Flags().BoolVar(&r.Fresh, "fresh", false, "start a new run even if the last is unfinished, and choose its pages without the help of earlier runs")
}

// offer has shell completion suggest values for a flag.
func offer(cmd *cobra.Command, flag string, values ...string) {
	cobra.CheckErr(cmd.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(values, cobra.ShellCompDirectiveNoFileComp)))
}

package main

import (
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

const helpWidth = 110

// A flagSection is flags that most users can read past.
type flagSection struct {
	title string
	names []string
}

var flagSections = []flagSection{
	{"Failing a build", slices.Concat(gateFlags, baselineFlags)},
	{"The list and the scope", scopeFlags},
	{"Traffic", trafficFlags},
	{"Statistics", []string{"confidence", "assume", "seed", "epsilon", "degree"}},
	{"Requests", requestFlags},
	{"Rendering", renderFlags},
	{"Workers", queueFlags},
}

func init() {
	cobra.EnableCommandSorting = false // the commonest come first
	cobra.AddTemplateFunc("flagsBySection", flagsBySection)
}

// sectionHelp has the help show root's commands, and their flags, under headings.
func sectionHelp(root *cobra.Command) {
	const audit, algorithms = "audit", "algorithms"
	root.AddGroup(&cobra.Group{ID: audit, Title: "Audit a site:"}, &cobra.Group{ID: algorithms, Title: "Graph algorithms:"})
	for _, cmd := range root.Commands() {
		switch cmd.Name() {
		case "test", "estimate":
			cmd.GroupID = algorithms
		case "worker":
		default:
			cmd.GroupID = audit
		}
	}
	root.SetUsageTemplate(strings.Replace(root.UsageTemplate(), ".LocalFlags.FlagUsages", "flagsBySection .Flags", 1))
}

func flagsBySection(flags *pflag.FlagSet) string {
	if flags.Lookup("sitemap") == nil {
		return flags.FlagUsagesWrapped(helpWidth) // they are few
	}
	var text strings.Builder
	for i := -1; i < len(flagSections); i++ {
		section := &pflag.FlagSet{}
		flags.VisitAll(func(f *pflag.Flag) {
			if i == slices.IndexFunc(flagSections, func(s flagSection) bool { return slices.Contains(s.names, f.Name) }) {
				section.AddFlag(f)
			}
		})
		if i >= 0 && section.HasFlags() {
			text.WriteString("\n" + flagSections[i].title + ":\n")
		}
		text.WriteString(section.FlagUsagesWrapped(helpWidth))
	}
	return text.String()
}

// describeFlag replaces the help of a flag that means something else to cmd.
func describeFlag(cmd *cobra.Command, name, usage string) { cmd.Flags().Lookup(name).Usage = usage }

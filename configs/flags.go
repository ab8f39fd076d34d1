package configs

import (
	"strconv"
	"time"

	"github.com/spf13/pflag"
)

// Bind registers the named settings as flags that write into s. What s holds
// now is shown as their defaults. It panics on a name that is no flag's,
// which is a mistake in the program.
//
// Deprecated: It serves linksonde's own packages. It keeps working, but a program should not need it.
func (s *Settings) Bind(flags *pflag.FlagSet, names ...string) {
	for _, name := range names {
		field, ok := s.field(name)
		if !ok || help(name) == "" {
			panic("configs: no flag is named " + name)
		}
		if name == "urls" {
			flags.Var(&urlFiles{settings: s}, name, help(name)+" (repeatable)")
			continue
		}
		switch p := field.Addr().Interface().(type) {
		case *string:
			flags.StringVar(p, name, *p, help(name))
		case *[]string:
			flags.StringArrayVar(p, name, *p, help(name)+" (repeatable)")
		case *bool:
			flags.BoolVar(p, name, *p, help(name))
		default:
			flags.Var(s.parser(name), name, help(name))
		}
	}
}

// parser returns what parses a setting that is not text, a list or a switch.
func (s *Settings) parser(name string) pflag.Value {
	return map[string]pflag.Value{
		"budget":          value[Budget]{&s.Budget, "budget", parseBudget, nil},
		"external-budget": value[Budget]{&s.ExternalBudget, "budget", parseBudget, Budget.String},
		"epsilon":         value[float64]{&s.Epsilon, "share", parseShare, showFloat},
		"confidence":      value[float64]{&s.Confidence, "share", parseShare, showFloat},
		"degree":          value[int]{&s.Degree, "int", parseDegree, nil},
		"max-depth":       value[int]{&s.MaxDepth, "int", parseMaxDepth, strconv.Itoa},
		"keep":            value[int]{&s.Keep, "int", parseKeep, nil},
		"seed":            value[*uint64]{&s.Seed, "uint64", parseSeed, nil},
		"rate":            value[*float64]{&s.Rate, "float64", parseRate, nil},
		"concurrency":     value[int]{&s.Concurrency, "int", parseInt, strconv.Itoa},
		"timeout":         value[time.Duration]{&s.Timeout, "duration", parseDuration, time.Duration.String},
	}[name]
}

// help describes a setting. pflag shows the word in backquotes as its value.
func help(name string) string {
	return map[string]string{
		"budget":     "consult at most `N` URLs, or all (default 1000 for a site, all for a directory or a file)",
		"sitemap":    "list the site's pages from the sitemap at this `URL` or in this file",
		"urls":       "list the site's pages from `FILE`: text, a table, a workbook or an access log; - is stdin",
		"url-column": "the `COLUMN` of --urls that holds the URLs, by name or number",

		"max-depth": "count pages more than `N` clicks from the start as too deep",
		"source":    "name faults at their place in the site's sources, which are in `DIR`, or none (default: found beside a build)",

		"traffic":        "weigh faults by the visits in `FILE`: an analytics export or an access log",
		"traffic-column": "the `COLUMN` of --traffic that holds the visits, by name or number",
		"agent":          "keep only a log's requests whose user agent matches `PATTERN`, such as Googlebot",

		"links":      "the `VIEW` of links that count: all, follow, content, next or css:SELECTOR",
		"epsilon":    "call a graph far from a property when more than this `SHARE` of links must change",
		"confidence": "the `SHARE` of runs in which a likely interval or a verdict must be right",
		"degree":     "assume that no page has more than `D` links in or out",
		"seed":       "the `NUMBER` that fixes the sample (default: a new one for each run)",
		"fail-on":    "exit 1 if one of these `GATES` fails, as in 'unreachable>2%,broken-links>0', or regression",
		"undecided":  "the `ACTION` for a gate that the budget cannot decide: exit (with 3) or pass",
		"allow":      "keep URLs that match `PATTERN` out of the measures and verdicts",
		"assume":     "the `ASSUMPTION` that likely intervals may rest on: none, or pagers (no pager has a gap)",

		"check":           "also check these `KINDS` of reference: assets, fragments, external, or none",
		"external-budget": "ask at most `N` URLs on other sites, or all, with --check external",
		"skip-rule":       "do not apply the rule called `NAME`; all leaves only the measures",
		"baseline":        "compare with the faults recorded in `FILE`; gate with --fail-on new",
		"write-baseline":  "record today's faults in `FILE`",

		"rate":        "send each host at most `N` requests a second; 0 is no limit (default 5, or 0 on loopback)",
		"concurrency": "keep at most `N` requests in flight",
		"timeout":     "give up on a response after this `TIME`",

		"format": "print the result in this `FORMAT`: text, json, github or junit",
		"cache":  "keep the crawl in `FILE` (default HOST.linksonde)",
		"keep":   "drop the pages of all but the last `N` runs, and keep their summaries (default: keep all)",
		"report": "also write a report to `FILE`, in the format of its extension",

		"base-url":      "the `URL` at which this directory or copy of a site is published, so that links to there count",
		"include":       "crawl only URLs that match `PATTERN`",
		"exclude":       "leave out URLs that match `PATTERN`",
		"host":          "also crawl `HOST`",
		"drop-param":    "remove the query parameter `NAME` from every URL",
		"ignore-robots": "do not obey robots.txt; only for a site of your own",
		"as-spelled":    "take every URL as it is spelled, and guess no base URL",
		"platform":      "leave out the machinery of the platform called `NAME`, or of none (default: recognise it)",

		"user-agent": "send `TEXT` as the User-Agent",
		"header":     "send this `HEADER` to the site, as 'Name: value'",
		"basic-auth": "log in to the site as `USER:PASSWORD`",
		"cookies":    "send the cookies in `FILE`, a Netscape cookies.txt",
		"ca-cert":    "also trust the PEM certificates in `FILE`",
		"insecure":   "do not check the site's TLS certificate",

		"render":      "load pages in headless Chromium, to find links that scripts build",
		"browser":     "the `PROGRAM` that --render runs (default: Chromium or Chrome on PATH)",
		"render-host": "let rendered pages load scripts and data from `HOST`",

		"nats":       "the `URL` of the NATS server that joins a crawl and its workers",
		"nats-creds": "log in to NATS with the credentials in `FILE`",
		"nats-ca":    "trust the PEM certificates in `FILE` for NATS",
		"nats-cert":  "show NATS the client certificate in `FILE`",
		"nats-key":   "the `FILE` with the key of --nats-cert",
	}[name]
}

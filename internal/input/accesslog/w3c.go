package accesslog

import (
	"cmp"
	"slices"
	"strings"
)

const fieldsDirective = "#Fields:"

// w3c is the W3C extended format, as IIS and CloudFront write it. A line that
// starts with #Fields: names the columns of the lines below it.
type w3c struct {
	names, values []string
	cloudFront    bool
}

var (
	// CloudFront escapes a URL's own percent signs once more.
	cloudFrontEscapes = strings.NewReplacer("%25", "%")
	agentEscapes      = strings.NewReplacer("%2520", " ", "%20", " ")
)

func (f *w3c) Parse(line string) (r Request, ok bool) {
	if names, isDirective := strings.CutPrefix(line, fieldsDirective); isDirective {
		f.names = strings.Fields(strings.ToLower(names))
		f.cloudFront = slices.ContainsFunc(f.names, func(name string) bool { return strings.HasPrefix(name, "x-edge-") })
		return r, false
	}
	f.values = slices.AppendSeq(f.values[:0], strings.FieldsSeq(line))
	if len(f.values) != len(f.names) || IsRemark(line) {
		return r, false
	}
	query, status := "", "200"
	for i, value := range f.values {
		if value == "-" {
			continue
		}
		switch f.names[i] {
		case "cs-method":
			r.Method = value
		case "cs-uri-stem":
			r.Target = value
		case "cs-uri-query":
			query = "?" + value
		case "sc-status":
			status = value
		case "cs-host", "x-host-header":
			r.Host = value
		case "cs(user-agent)":
			r.Agent = value
		case "cs(referer)":
			r.Referred = true
		}
	}
	r.Method, r.Target = cmp.Or(r.Method, "GET"), r.Target+query
	if f.cloudFront {
		r.Target, r.Agent = cloudFrontEscapes.Replace(r.Target), agentEscapes.Replace(r.Agent)
	} else {
		r.Agent = strings.ReplaceAll(r.Agent, "+", " ")
	}
	r.Status, ok = parseStatus(status)
	return r, ok
}

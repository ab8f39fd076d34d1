package accesslog

import (
	"cmp"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/linksonde/linksonde/internal/input/textfile"
)

// jsonLines is a log with an object on each line. Its fields are gjson's paths
// to the parts of a request, and are empty for a part that the log lacks.
type jsonLines struct {
	target, query, requestLine, method, status, host, agent, referrer string
	cloudFront                                                        bool
}

// learnJSON finds the parts of a request by the names that Caddy, the CDNs
// and the variables of nginx give them. Earlier names are preferred.
func learnJSON(sample []textfile.Line) *jsonLines {
	paths := map[string]string{}
	for _, line := range sample {
		notePaths(paths, gjson.Parse(objectIn(line.Text)), "", "", 0)
	}
	find := func(names ...string) string {
		for _, name := range names {
			if path, ok := paths[name]; ok {
				return path
			}
		}
		return ""
	}
	f := &jsonLines{
		target:      find("requesturi", "clientrequesturi", "csuristem", "requesturl", "httprequestrequesturl"),
		requestLine: find("request", "requestline"),
		method:      find("requestmethod", "clientrequestmethod", "csmethod", "method", "httpmethod", "httprequestrequestmethod"),
		status:      find("edgeresponsestatus", "scstatus", "status", "statuscode", "responsestatus", "downstreamstatus", "httprequeststatus"),
		host:        find("requesthost", "clientrequesthost", "xhostheader", "httphost", "host"),
		agent: find("requestheadersuseragent", "clientrequestuseragent", "csuseragent", "httpuseragent", "useragent",
			"requestuseragent", "httprequestuseragent", "agent"),
		referrer: find("requestheadersreferer", "clientrequestreferer", "csreferer", "httpreferer", "httpreferrer", "referer", "referrer",
			"httprequestreferer"),
		cloudFront: find("csuristem") != "" && find("xedgelocation", "xedgerequestid", "xedgeresulttype", "xhostheader") != "",
	}
	if f.target == "" && f.requestLine == "" { // these may have been rewritten, or lack the query
		f.target = find("uri", "url", "path", "requestpath", "clientrequestpath")
	}
	f.query = find("csuriquery", "args", "querystring", "query")
	return f
}

// notePaths records the path to each value, under its keys' letters.
func notePaths(paths map[string]string, object gjson.Result, name, path string, depth int) {
	const maxDepth, maxPaths = 3, 10_000
	if !object.IsObject() || depth == maxDepth {
		return
	}
	for key, value := range object.ForEach {
		name, path := name+textfile.ColumnName(key.Str), path+gjson.Escape(key.Str)
		switch {
		case len(paths) > maxPaths:
			return
		case value.IsObject():
			notePaths(paths, value, name, path+".", depth+1)
		case value.IsArray(): // Caddy's headers
			paths[name] = path + ".0"
		default:
			paths[name] = path
		}
	}
}

// objectIn allows for a prefix, which Caddy's console format and syslog add.
func objectIn(line string) string {
	line = strings.TrimRight(line, " \t,")
	start := strings.IndexByte(line, '{')
	if start < 0 || !strings.HasSuffix(line, "}") {
		return ""
	}
	return line[start:]
}

func (f *jsonLines) Parse(line string) (r Request, ok bool) {
	object := objectIn(line)
	get := func(path string) string {
		if path == "" {
			return ""
		}
		return gjson.Get(object, path).String()
	}
	if r.Status, ok = parseStatus(get(f.status)); !ok {
		return r, false
	}
	r.Method, r.Target = cmp.Or(get(f.method), "GET"), get(f.target)
	if r.Target == "" {
		r.Method, r.Target = splitRequestLine(get(f.requestLine))
	}
	if r.Host, r.Target = splitURL(r.Target); r.Host == "" {
		r.Host = get(f.host)
	}
	if query := get(f.query); isGiven(query) && !strings.Contains(r.Target, "?") {
		r.Target += "?" + strings.TrimPrefix(query, "?")
	}
	r.Agent, r.Referred = get(f.agent), isGiven(get(f.referrer))
	if f.cloudFront {
		r.Target, r.Agent = cloudFrontEscapes.Replace(r.Target), agentEscapes.Replace(r.Agent)
	}
	return r, r.Target != ""
}

package accesslog

import "strings"

// parseCommon reads the common and combined formats of nginx and Apache,
// whatever stands before the request:
//
//	192.0.2.1 - - [10/Oct/2024:13:55:36 +0000] "GET /a HTTP/1.1" 200 512 "-" "agent"
func parseCommon(line string) (r Request, ok bool) {
	before, rest, found := strings.Cut(line, `] "`)
	if !found { // a custom format has moved the date
		protocol := strings.Index(line, " HTTP/")
		quote := strings.LastIndexByte(line[:max(protocol, 0)], '"')
		if quote < 0 {
			return r, false
		}
		before, rest = line[:quote], line[quote+1:]
	}
	request, rest, _ := strings.Cut(rest, `" `)
	status, rest, _ := strings.Cut(rest, " ")
	r.Method, r.Target = splitRequestLine(request)
	if strings.Contains(r.Target, `\`) {
		r.Target = serverEscapes.Replace(r.Target)
	}
	r.Host = virtualHost(before)
	_, rest, _ = strings.Cut(rest, `"`)
	referrer, rest, _ := strings.Cut(rest, `" "`)
	r.Agent, _, _ = strings.Cut(rest, `"`)
	r.Referred = isGiven(referrer) && rest != ""
	r.Status, ok = parseStatus(status)
	return r, ok
}

// serverEscapes turns the escapes of nginx and Apache into those of URLs.
var serverEscapes = strings.NewReplacer(`\\`, "%5C", `\"`, "%22", `\x`, "%")

// virtualHost returns the name that Apache's vhost_combined puts before the client's address.
func virtualHost(before string) string {
	first, rest, _ := strings.Cut(before, " ")
	if strings.HasPrefix(rest, "- ") || first == "" || first[0] < 'a' || !strings.Contains(first, ".") || strings.Count(before, " ") != 5 {
		return ""
	}
	return first
}

// parseLoadBalancer reads the logs of AWS's application and classic load
// balancers. In both, the balancer's status is the fourth field before the request:
//
//	... 0.001 200 200 34 366 "GET https://example.com:443/a HTTP/1.1" "agent" ...
func parseLoadBalancer(line string) (r Request, ok bool) {
	before, rest, _ := strings.Cut(line, ` "`)
	if fields := strings.Count(before, " ") + 1; fields != 11 && fields != 12 || !strings.Contains(before, "Z ") {
		return r, false
	}
	for range 3 {
		before = before[:strings.LastIndexByte(before, ' ')]
	}
	request, rest, _ := strings.Cut(rest, `" "`)
	method, url := splitRequestLine(request)
	r.Method = method
	r.Host, r.Target = splitURL(url)
	r.Agent, _, _ = strings.Cut(rest, `"`)
	r.Status, ok = parseStatus(before[strings.LastIndexByte(before, ' ')+1:])
	return r, ok && r.Host != ""
}

// parseBunny reads bunny.net's log, which has no method:
//
//	cache|status|time|bytes|zone|address|referrer|URL|edge|agent|id|country
func parseBunny(line string) (r Request, ok bool) {
	var fields [10]string
	for i := range fields {
		var more bool
		if fields[i], line, more = strings.Cut(line, "|"); !more {
			return r, false
		}
	}
	r.Method, r.Referred, r.Agent = "GET", isGiven(fields[6]), fields[9]
	r.Host, r.Target = splitURL(fields[7])
	r.Status, ok = parseStatus(fields[1])
	return r, ok && r.Host != ""
}

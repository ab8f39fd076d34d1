package weburl

import (
	"net/netip"
	"strconv"
	"strings"
	"unicode/utf8"
)

// resolvePlain resolves the references that nearly all pages and sitemaps
// hold, many times faster than the standard's state machine. It declines the
// rest. A fuzz test holds it to resolveStandard.
func (b Base) resolvePlain(ref string) (string, bool) {
	ref, _, _ = strings.Cut(ref, "#")
	if ref == "" {
		return b.url, b.url != ""
	}
	origin, dir, target := b.origin, b.dir, ref
	absolute := strings.HasPrefix(ref, "http://") || strings.HasPrefix(ref, "https://")
	if absolute {
		origin = Origin(ref)
		target = ref[len(origin):]
		if origin != b.origin && !plainOrigin(origin) {
			return "", false
		}
		if target == "" {
			return origin + "/", true
		}
	} else if origin == "" || !plainRelative(ref) {
		return "", false
	}

	target, ok := plainTarget(target)
	if !ok {
		return "", false
	}
	if target[0] == '/' {
		dir, target = "/", target[1:]
	}
	for {
		if rest, up := strings.CutPrefix(target, "../"); up {
			target = rest
			if dir != "/" {
				dir = dir[:strings.LastIndexByte(dir[:len(dir)-1], '/')+1]
			}
		} else if target, ok = strings.CutPrefix(target, "./"); !ok {
			break
		}
	}
	if strings.HasPrefix(target, ".") || strings.Contains(target, "/.") {
		return "", false
	}
	if absolute && len(ref) == len(origin)+1+len(target) && strings.HasSuffix(ref, target) {
		return ref, true
	}
	return origin + dir + target, true
}

// plainRelative reports whether ref is a path, with no scheme and no host.
func plainRelative(ref string) bool {
	if ref[0] == '?' || strings.HasPrefix(ref, "//") {
		return false
	}
	for i := 0; i < len(ref) && ref[i] != '/' && ref[i] != '?'; i++ {
		if ref[i] == ':' {
			return false
		}
	}
	return true
}

var ordinary = func() (table [256]bool) {
	for c := range table {
		table[c] = unreserved(byte(c)) || c == '/'
	}
	return table
}()

// plainTarget escapes a path and query, unless they hold something that the
// standard strips or rewrites.
func plainTarget(target string) (string, bool) {
	clean := true
	for i := range len(target) {
		switch c := target[i]; {
		case ordinary[c]:
		case c <= ' ' || c == '\\' || c == '|':
			return "", false
		case c >= 0x7f || strings.IndexByte("%\"<>`{}'", c) >= 0:
			clean = false
		}
	}
	if clean {
		return target, true
	}
	// An escaped dot may be part of a dot segment.
	if !utf8.ValidString(target) || strings.Contains(target, "%2e") || strings.Contains(target, "%2E") {
		return "", false
	}
	return Escape(target), true
}

// plainOrigin reports whether an origin is in normal form as it stands.
func plainOrigin(origin string) bool {
	scheme, host, _ := strings.Cut(origin, "://")
	host, port, hasPort := strings.Cut(host, ":")
	if hasPort {
		n, err := strconv.ParseUint(port, 10, 16)
		if err != nil || port[0] == '0' || scheme == "http" && n == 80 || scheme == "https" && n == 443 {
			return false
		}
	}
	for i := range len(host) {
		if c := host[i]; (c < 'a' || c > 'z') && (c < '0' || c > '9') && c != '.' && c != '-' {
			return false
		}
	}
	last := host[strings.LastIndexByte(host, '.')+1:]
	if last == "" || last[0] == '-' || strings.Contains(host, "xn--") {
		return false
	}
	if '0' <= last[0] && last[0] <= '9' {
		_, err := netip.ParseAddr(host)
		return err == nil
	}
	return true
}

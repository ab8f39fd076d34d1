package folder

import (
	"net/http"
	"os"
	"path"
	"slices"
	"strings"

	"github.com/linksonde/linksonde/crawl/internal/host"
	"github.com/linksonde/linksonde/internal/weburl"
)

// UseHost puts a host's rules in force. No other method may be running.
func (s *Site) UseHost(h *host.Host) {
	s.host = h
	s.vertices.Clear()
}

// A ruleOutcome is what the host's rules make of a URL. The zero ruleOutcome leaves it to the files.
type ruleOutcome struct {
	status int
	// target is empty if a program answers.
	target string
	// byQuery is set if the rule looked at the query.
	byQuery bool
	// unsure names the file of an earlier rule that may answer the URL, and may not.
	unsure string
}

// ruleFor applies the rules to a URL under the mount. file is the one that the URL names, if any.
func (s *Site) ruleFor(u, file string) (r ruleOutcome) {
	if len(s.host.Files) == 0 || file != "" && !s.host.Overrides {
		return r
	}
	for _, m := range s.matches(u, file) {
		target := ""
		if m.Target != "" {
			resolved, err := weburl.NewBase(s.mount).Resolve(m.Target)
			if err != nil {
				continue
			}
			target = s.dealias(resolved)
		}
		switch {
		case m.Status == 0 && file != "":
			return r
		case m.Status == 0, file != "" && (!m.Forced || m.Unsure || s.fileOf(target) == file):
		case !m.Unsure:
			r.status, r.target, r.byQuery = m.Status, target, m.ReadsQuery()
			return r
		case r.unsure == "" && m.Status < http.StatusBadRequest && s.mayBeAlive(target):
			r.unsure = m.File
		}
	}
	return r
}

// mayBeAlive reports whether a rule's target may be alive, by a file or by another rule.
func (s *Site) mayBeAlive(target string) bool {
	if target == "" || !s.Holds(target) || s.Has(target) {
		return true
	}
	return slices.ContainsFunc(s.matches(target, ""), func(m host.Match) bool { return !m.Unsure })
}

// matches returns the rules that match a URL, in order.
func (s *Site) matches(u, file string) []host.Match {
	u, query, _ := strings.Cut(u, "?")
	found := s.matchPath(u, query)
	// A link to /docs/ is read as /docs/index.html, which a rule for /docs/:page is not meant for.
	if dir, isIndex := strings.CutSuffix(u, "/index.html"); isIndex && file != "" {
		ofDir := s.matchPath(dir+"/", query)
		found = slices.DeleteFunc(found, func(m host.Match) bool {
			return !m.IsLiteral() && !slices.ContainsFunc(ofDir, func(other host.Match) bool { return other.Rule == m.Rule })
		})
	}
	return found
}

func (s *Site) matchPath(u, query string) []host.Match {
	whole, within := unescape(weburl.Path(u)), "/"+unescape(u[min(len(u), len(s.mount)):])
	found := slices.Collect(s.host.Matches(whole, query, escapeName))
	if whole == within {
		return found
	}
	// Under a base path, some hosts want it in each rule and others do not.
	for m := range s.host.Matches(within, query, escapeName) {
		if strings.HasPrefix(m.Target, "/") {
			m.Target = s.mount + m.Target[1:]
		}
		found = append(found, m)
	}
	slices.SortStableFunc(found, func(a, b host.Match) int { return a.Order - b.Order })
	return slices.CompactFunc(found, func(a, b host.Match) bool { return a.Order == b.Order })
}

// IsRedirected reports whether a rule hides the file at a URL, by any of its names.
func (s *Site) IsRedirected(u string) bool {
	if !s.host.Overrides {
		return false
	}
	file, pretty := s.fileOf(u), strings.TrimSuffix(strings.TrimSuffix(u, "index.html"), ".html")
	return s.ruleFor(u, file).status != 0 || s.ruleFor(pretty, file).status != 0
}

// Unsure says why a URL under the mount may be alive though the build has nothing for it, or returns "".
func (s *Site) Unsure(u string) string {
	if s.Has(u) {
		return ""
	}
	r := s.ruleFor(u, "")
	switch {
	case r.status != 0 && r.status < http.StatusBadRequest:
		return ""
	case r.unsure != "":
		return "the build lacks it, but a rule in " + r.unsure + " that has a condition or cannot be read may answer it"
	case s.mayBeOtherProject(u) && !isPageName(weburl.Path(u)):
		return "the build lacks it, but GitHub Pages may serve it from another repository"
	}
	return ""
}

// mayBeOtherProject reports whether a URL is USER.github.io/PROJECT/, for a PROJECT that the build lacks.
func (s *Site) mayBeOtherProject(u string) bool {
	if !strings.HasSuffix(s.mount, ".github.io/") || weburl.Path(s.mount) != "/" {
		return false
	}
	first, _, isFolder := strings.Cut(unescape(weburl.Path(u)[1:]), "/")
	_, exists := slices.BinarySearch(s.namesIn("."), first)
	return !exists && (isFolder || path.Ext(first) == "")
}

func isPageName(name string) bool { return path.Ext(name) == "" || isHTML(name) }

// LeavesForProject reports whether a URL is taken for a page of another repository's site, and notes it.
func (s *Site) LeavesForProject(u string) bool {
	leaves := s.mayBeOtherProject(u) && isPageName(weburl.Path(u)) && !s.MayAnswer(u)
	if leaves {
		first, _, _ := strings.Cut(weburl.Path(u)[1:], "/")
		s.projects.Store(first, true)
	}
	return leaves
}

// Projects returns the names of those repositories so far, in order.
func (s *Site) Projects() (names []string) {
	for name := range s.projects.Range {
		names = append(names, name.(string))
	}
	slices.Sort(names)
	return names
}

// FallsBack reports whether the build lacks a URL, and a rule answers it with an HTML page.
func (s *Site) FallsBack(u string) bool {
	if len(s.host.Files) == 0 || !s.Holds(u) || s.Has(u) {
		return false
	}
	r := s.ruleFor(u, "")
	return r.status == http.StatusOK && isHTML(s.fileOf(r.target))
}

// IsMoved reports whether a rule redirects a URL that has no file.
func (s *Site) IsMoved(u string) bool { return s.ruleFor(u, "").status/100 == 3 }

// MayAnswer reports whether a file or a rule may answer a URL under the mount with anything but an error.
func (s *Site) MayAnswer(u string) bool {
	if s.Has(u) || s.Unsure(u) != "" {
		return true
	}
	status := s.ruleFor(u, "").status
	return status != 0 && status < http.StatusBadRequest
}

// AccessFiles returns the names of the directory's .htaccess files.
func (s *Site) AccessFiles() (names []string) {
	for dirs := []string{"."}; len(dirs) > 0; dirs = dirs[1:] {
		entries, _ := os.ReadDir(s.path(dirs[0])) // Pages reports a failure
		for _, entry := range entries {
			if entry.IsDir() && entry.Name() != ".git" {
				dirs = append(dirs, path.Join(dirs[0], entry.Name()))
			} else if entry.Name() == ".htaccess" {
				names = append(names, path.Join(dirs[0], entry.Name()))
			}
		}
	}
	return names
}

package crawl

import (
	"regexp"
	"slices"

	"github.com/linksonde/linksonde/internal/weburl"
)

const logoutWords = `(?:log|sign)[-_ ]?(?:out|off)|abmelden|d[eé]connexion|uitloggen|cerrar[-_ ]sesi[oó]n`

var (
	// The word is a whole segment, parameter or value, so /blog/logout-tips is a page.
	logoutURL  = regexp.MustCompile(`(?i)[/?&=:](?:user|customer-|\w+_)?(?:` + logoutWords + `)(?:\.(?:html?|php|aspx?|jsp|do|cgi|action))?(?:$|[/?&=;])`)
	logoutText = regexp.MustCompile(`(?i)^(?:` + logoutWords + `)$`)
)

// logouts say which links would end the session of a crawl with credentials.
type logouts struct {
	Avoid bool `json:"avoid,omitempty"`
	// Named are the start page's links that only their text gives away.
	Named []string `json:"named,omitempty"`
}

func (o Options) hasCredentials() bool { return o.BasicAuth+o.CookieFile != "" || len(o.Header) > 0 }

func (s *Scope) avoidLogouts(home Page) {
	s.stored.Logouts.Avoid = true
	said := false
	for _, link := range home.Links {
		url := s.Vertex(link.URL)
		if logoutText.MatchString(link.Anchor) && !s.logsOut(url) && weburl.Origin(url) == weburl.Origin(s.Root) {
			s.stored.Logouts.Named = append(s.stored.Logouts.Named, url)
		}
		if !said && s.logsOut(url) {
			said = true
			s.guess("logout", "Links that log out, such as %.100s, are not followed, as the crawl has credentials%s", weburl.Path(url), asSpelled)
		}
	}
}

func (s *Scope) logsOut(url string) bool {
	l := s.stored.Logouts
	return l.Avoid && (slices.Contains(l.Named, url) || logoutURL.MatchString(weburl.Target(url))) && !slices.Contains(s.Start, url)
}

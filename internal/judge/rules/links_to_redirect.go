package rules

import (
	"github.com/linksonde/linksonde/crawl/result"
)

// LinksToRedirect counts the pages that link to a redirect.
var LinksToRedirect = register(&Rule{
	Name: "links-to-redirect", Title: "Links to a redirect", Severity: result.Notice,
	Meaning: "These pages link to a URL of the site that redirects, which costs each visitor another request.",
	Remedy:  "Link to where the redirect ends.",
	Says:    "{links|link} to a URL that redirects",
	Source:  "RFC 9110",
	Pages:   func(s *Site) Judge { return s.judgeLinks(Redirected.Pages(s)) },
})

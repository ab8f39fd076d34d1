package rules

import (
	"github.com/linksonde/linksonde/crawl/result"
)

var _ = register(&Rule{
	Name: "links-to-redirect", Title: "Links to a redirect", Severity: result.Notice,
	Meaning: "These pages link to a URL of the site that redirects, which costs each visitor another request.",
	Remedy:  "Link to where the redirect ends.",
	Source:  "RFC 9110",
	Pages:   func(s *Site) Judge { return s.judgeLinks(Redirected.Pages(s)) },
})

package rules

import (
	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
)

var _ = register(&Rule{
	Name: "nofollow-internal", Title: "Nofollow on links to listed pages", Severity: result.Notice,
	Meaning:   "These pages tell search engines not to follow a link to a page that the list offers them.",
	Remedy:    "Remove the nofollow from the link or the robots meta tag, or take its target off the list.",
	Says:      "{has|have} nofollow on links to listed pages",
	InContent: true,
	SaysOf:    "{has|have} nofollow on the link to {target}",
	Do:        "Remove it.",
	OfList:    true,
	Source:    `Google, "Robots meta tag"`,
	Pages: byPage(func(s *Site, v sitegraph.Vertex, p *crawl.Page) Judgement {
		var evidence []Evidence
		var followed map[string]bool // a second link to one of these hides nothing
		for i := range p.Links {
			link := &p.Links[i]
			if !p.NoFollow && link.Rel == "" || !sitegraph.All.Keeps(p, link) || sitegraph.Follow.Keeps(p, link) {
				continue
			}
			if to := s.Graph.Find(link.URL); to != sitegraph.None && to != v && s.Graph.Counts(to) {
				if p.NoFollow {
					return faultyIf(true, Evidence{Detail: "the whole page is nofollow"})
				}
				if followed == nil {
					followed = followedURLs(p)
				}
				if !followed[link.URL] {
					evidence = append(evidence, atLink(p, i, s.Graph.URL(to), "nofollow"))
				}
			}
		}
		return faultyAt(evidence)
	}),
})

func followedURLs(p *crawl.Page) map[string]bool {
	urls := map[string]bool{}
	for i := range p.Links {
		if link := &p.Links[i]; sitegraph.Follow.Keeps(p, link) {
			urls[link.URL] = true
		}
	}
	return urls
}

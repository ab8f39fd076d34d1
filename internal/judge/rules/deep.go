package rules

import (
	"cmp"
	"fmt"

	"github.com/linksonde/linksonde/configs"
	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
)

// Deep counts the listed pages whose shortest path from home is longer than --max-depth.
//
// A long path that was found proves nothing, as an unread page may hold a short one.
// So a page is deep only once every page nearer home than the limit has been read.
var Deep = register(&Rule{
	Name: "deep", Title: "Too many clicks from home", Severity: result.Notice,
	Meaning: "These listed pages are more clicks from the start than --max-depth, so visitors and search engines seldom get to them. Orphans are not counted.",
	Remedy:  "Link to them from nearer the start. In a long list, link to page numbers as well as to the next page.",
	ByPaths: true, OfList: true,
	Pages: func(s *Site) Judge {
		g, limit := s.Graph, int32(s.MaxDepth())
		return func(v sitegraph.Vertex) Judgement {
			depths := g.Depths()
			switch depth := depths.Depth[v]; {
			case !depths.Reaches(v) && g.Closed(), depths.Reaches(v) && depth <= limit:
				return faultyIf(false)
			case !depths.Reaches(v) || depths.Settled < limit:
				return unjudged
			case depth > depths.Settled+1:
				return faulty(func() []Evidence { return []Evidence{{Detail: fmt.Sprintf("over %d clicks from home", limit)}} })
			default:
				return faulty(func() []Evidence { return []Evidence{{Detail: fmt.Sprintf("%d clicks from home", depth)}} })
			}
		}
	},
})

// MaxDepth is the most clicks from home that a page may be. A run of an older release has no such setting.
func (s *Site) MaxDepth() int { return cmp.Or(s.Settings.MaxDepth, configs.Defaults().MaxDepth) }

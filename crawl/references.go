package crawl

import (
	"slices"
	"strings"

	"github.com/linksonde/linksonde/internal/weburl"
)

// PlaceAsset is [Scope.Place] for a URL that a page loads. That is Inside anywhere
// on the site's origins, unless it is excluded, machinery or logs out. external is set if
// it is on another site, and is not excluded.
//
// Deprecated: It serves linksonde's own packages. It keeps working, but a program should not need it.
func (s *Scope) PlaceAsset(url string) (_ Placement, external bool) {
	origin := weburl.Origin(url)
	switch {
	case s.excludes(url) || s.excludes(s.Key(url)):
		return Outside, false
	case !strings.HasPrefix(s.Root, origin+"/") && !slices.Contains(s.stored.Origins, origin):
		return Outside, true
	case s.logsOut(url) || s.isMachinery(s.Key(url)):
		return Outside, false
	case !s.mayAsk(url):
		return Blocked, false
	}
	return Inside, false
}

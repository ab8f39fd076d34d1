package crawl

import (
	"github.com/linksonde/linksonde/crawl/internal/robots"
	"github.com/linksonde/linksonde/internal/weburl"
)

// RobotsFor returns what the stored robots.txt lets another crawler read. That
// crawler obeys the group for the first of its names that has one, and else the group for *.
//
// Crawlers with the same key obey the same groups. known is false if some robots.txt could not be read.
func (s *Scope) RobotsFor(names ...string) (allows func(url string) bool, key string, known bool) {
	files, groups := map[string]robots.File{}, map[string]bool{}
	for origin, text := range s.stored.Robots {
		file := robots.Parse(text, "*")
		for _, name := range names {
			if own := robots.Parse(text, name); own.Named {
				file, groups[name] = own, true
				break
			}
		}
		files[origin] = file
	}
	for _, name := range names {
		if groups[name] {
			key += name + " "
		}
	}
	allows = func(url string) bool {
		return len(files) == 0 || files[weburl.Origin(url)].Allows(weburl.Target(url))
	}
	return allows, key, !s.stored.RobotsUnread
}

package access

import (
	"encoding/json"
	"fmt"
	"testing"

	"github.com/linksonde/linksonde/crawl"
)

func TestEachCrawlerObeysItsOwnGroup(t *testing.T) {
	const robots = "User-agent: *\nDisallow: /a\n\nUser-agent: googlebot\nDisallow: /b\nDisallow: /c\n\nUser-agent: GPTBot\nDisallow: /\n\nUser-agent: bingbot\nDisallow: /c"
	stored, _ := json.Marshal(map[string]any{"root": "https://h.test/", "robots": map[string][]byte{"https://h.test": []byte(robots)}})
	var scope crawl.Scope
	if err := json.Unmarshal(stored, &scope); err != nil {
		t.Fatal(err)
	}
	c := NewCounter(&scope)
	for _, path := range []string{"/", "/a1", "/a2", "/a3", "/b", "/c"} {
		c.Add("https://h.test" + path)
	}
	table, allowed := c.Table(), map[string]int{}
	for _, row := range table.Crawlers {
		allowed[row.Name] = row.Allowed
	}
	for name, want := range map[string]int{"Googlebot": 4, "Applebot": 4, "Bingbot": 5, "GPTBot": 0, "ClaudeBot": 3, "Google-Extended": 3} {
		if allowed[name] != want {
			t.Errorf("%s may read %d of %d, want %d", name, allowed[name], table.Listed, want)
		}
	}
	const want = "map[https://h.test/b:forbidden to Googlebot https://h.test/c:forbidden to Googlebot and Bingbot]"
	if got := fmt.Sprint(table.Blocked.Reasons); got != want {
		t.Errorf("blocked: %s", got)
	}
}

package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// advised matches a command at the end of a line, or the flags that a sentence says to crawl with.
var advised = regexp.MustCompile(`(?m): (linksonde .*)$|(?:[Gg]ive|crawl again with|crawl with) (--continue --budget \d+|--[a-z-]+ '[^']*'|--ignore-robots|--render)`)

// menuSite lists 40 pages. Its home page names each in the way that spell says.
func menuSite(t *testing.T, robots string, spell func(path string) string) string {
	r := routes{"/robots.txt": plainText(robots)}
	listed, menu := []string{"/"}, ""
	for i := range 40 {
		path := fmt.Sprintf("/p%d", i)
		listed, menu = append(listed, path), menu+anchors(spell(path))
		r[path], r["/by"+path] = htmlPage("<title>"+path+"</title>"+anchors("/")), linksTo(path)
	}
	r["/"], r["/sitemap.xml"] = htmlPage(menu), sitemapOf(listed...)
	return serve(t, r).URL
}

func TestAdviceWorksAsPrinted(t *testing.T) {
	t.Parallel()
	shell, err := exec.LookPath("sh")
	if err != nil {
		t.Skip("the advice is for a POSIX shell")
	}
	self, err := os.Executable()
	must(t, err)
	bin := t.TempDir()
	must(t, os.Symlink(self, filepath.Join(bin, "linksonde")))

	scripted := map[string]string{"index.html": `<script src="menu.js"></script>`, "menu.js": ""}
	for i := range 40 {
		scripted[fmt.Sprintf("p%d.html", i)] = anchors("index.html")
	}
	for name, c := range map[string]struct{ source, flags, want string }{
		"a small budget":     {menuSite(t, "", func(path string) string { return "/by" + path }), "--budget 25", "--continue"},
		"links with a query": {menuSite(t, "", func(path string) string { return path + "?from=menu" }), "--as-spelled", "--drop-param"},
		"a blocked index":    {menuSite(t, "User-agent: *\nDisallow: /by/", func(path string) string { return "/by" + path }), "", "--ignore-robots"},
		"a scripted build":   {writeFiles(t, scripted), "", "linksonde report"},
	} {
		t.Run(name, func(t *testing.T) {
			dir := t.TempDir()
			inShell := func(command string) string {
				t.Helper()
				process := exec.CommandContext(t.Context(), shell, "-c", command)
				process.Dir, process.Env = dir, append(os.Environ(), asCommand+"=1", "COLUMNS=1000", "PATH="+bin)
				out, err := process.CombinedOutput()
				if err != nil {
					t.Fatalf("%s: %v\n%s", command, err, out)
				}
				return string(out)
			}
			crawl := fmt.Sprintf(`linksonde crawl '%s' --rate 0 --cache "Ann's site.linksonde" %s`, c.source, c.flags)
			out, tried := inShell(crawl), ""
			for _, match := range advised.FindAllStringSubmatch(out, -1) {
				command := match[1]
				if command == "" {
					command = crawl + " " + match[2]
				}
				inShell(command)
				tried += match[0] + "\n"
			}
			if !strings.Contains(tried, c.want) {
				t.Errorf("%s was not advised:\n%s", c.want, out)
			}
		})
	}
}

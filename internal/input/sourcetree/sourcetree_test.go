package sourcetree_test

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/linksonde/linksonde/internal/input/sourcetree"
	"github.com/linksonde/linksonde/internal/survey/surveytest"
)

func TestLocate(t *testing.T) {
	root := surveytest.Files{
		"mkdocs.yml": "site_name: Docs", "site/index.html": "",
		"docs/index.md":                      "# Home\n[a](gone.md)",
		"docs/guide/01-Start.md":             "\ufeff# Start\r\n```\r\n[in code](../gone.md)\r\n```\r\nThe word gone.\r\n[one](../gone.md) and\r\n[two]: /docs/gone/\r\n[up](#nowhere)",
		"docs/api.rst":                       "API\n===\n\nSee `this <missing.html>`_.\n\n.. image:: img/lost.png",
		"docs/twin.md":                       "[a](/docs/twice/)",
		"versioned_docs/version-1.0/twin.md": "\n[a](/docs/twice/)",
		"docs/2020-05-01-post.md":            "\n\n[summary](/docs/in-summary/)",
		"overrides/footer.html":              "<footer>\n<a href=\"/docs/offer/\">Offer</a>",
		"node_modules/theme/footer.html":     `<a href="/docs/offer/">`,
	}.Write(t)
	tree := sourcetree.Find(filepath.Join(root, "site"))
	for _, c := range []struct {
		page, target, anchors string
		inTemplate            bool
		want                  string
	}{
		{"index.html", "/docs/gone/", "a", false, "docs/index.md:2"},
		{"guide/start/index.html", "/docs/gone/", "one two", false, "docs/guide/01-Start.md:6 docs/guide/01-Start.md:7"},
		{"guide/start/index.html", "/docs/gone/", "theme one two", false, ":0 docs/guide/01-Start.md:6 docs/guide/01-Start.md:7"},
		{"guide/start/index.html", "/docs/guide/start/index.html#nowhere", "up", false, "docs/guide/01-Start.md:8"},
		{"api.html", "/docs/missing.html", "this", false, "docs/api.rst:4"},
		{"api.html", "/docs/img/lost.png", "-", false, "docs/api.rst:6"},
		{"1.0/twin/index.html", "/docs/twice/", "a", false, "versioned_docs/version-1.0/twin.md:2"},
		{"page/2/index.html", "/docs/in-summary/", "summary", false, "docs/2020-05-01-post.md:3"},
		{"api.html", "/docs/offer/", "Offer", true, "overrides/footer.html:2"},
		// These are in doubt.
		{"twin/index.html", "/docs/twice/", "a", false, ""},
		{"index.html", "/docs/gone/", "a", true, ""},
		{"other/index.html", "/docs/missing.html", "this", false, ""},
	} {
		var got []string
		for _, p := range tree.Locate(sourcetree.Reference{Page: c.page, Target: c.target, Base: "/docs/", Anchors: strings.Fields(c.anchors), InTemplate: c.inTemplate}) {
			got = append(got, fmt.Sprint(strings.TrimPrefix(p.File, "../"), ":", p.Line))
		}
		if strings.Join(got, " ") != c.want {
			t.Errorf("%s to %s: %q, want %q", c.page, c.target, got, c.want)
		}
	}
	for page, want := range map[string]string{"guide/start/index.html": "../docs/guide/01-Start.md", "start/index.html": "", "tags/index.html": ""} {
		if got := tree.SourceOf(page); got != want {
			t.Errorf("%s was made from %q, want %q", page, got, want)
		}
	}
}

func TestSourcesAreOnlyFoundBesideAGeneratorsSettings(t *testing.T) {
	root := surveytest.Files{"docs/index.md": "[a](gone.md)", "site/index.html": ""}.Write(t)
	build := filepath.Join(root, "site")
	if tree := sourcetree.Find(build); tree != nil {
		t.Errorf("found %+v", tree)
	}
	tree, err := sourcetree.Open(filepath.Join(root, "docs"), build)
	if at := tree.Locate(sourcetree.Reference{Page: "index.html", Target: "/gone/", Anchors: []string{"a"}}); err != nil || len(at) != 1 || at[0].File != "../docs/index.md" {
		t.Errorf("with --source: %v, %v", at, err)
	}
	if _, err := sourcetree.Open(filepath.Join(root, "missing"), build); err == nil || !strings.Contains(err.Error(), "--source") {
		t.Errorf("a missing directory gave %v", err)
	}
}

package crawl

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/linksonde/linksonde/configs"
	"github.com/linksonde/linksonde/internal/weburl"
)

// Wikis have this in common: each page links to actions on itself, and two of those edit it and show its past.
var (
	editActions    = []string{"edit", "source", "viewsource"}
	historyActions = []string{"history", "revisions", "diff", "info", "versions", "changes", "recent", "backlink", "backlinks"}
	// otherActions need not be linked from the start page. In a path they might be names of pages.
	otherActions = []string{"index", "all", "allpages", "list", "sitemap", "create", "new", "raw", "print", "search", "login", "register", "upload"}
	viewActions  = []string{"show", "view", "browse", "read", "display"}
	// pageParameters choose a page, and never an action.
	pageParameters = []string{"id", "n", "name", "p", "page", "title", "topic"}

	plainWord = regexp.MustCompile(`^[\w-]{1,40}$`)
)

// generatedLists are what wikis call their lists of all pages.
const generatedLists = "*{/,=,.,:}{TitleIndex,WordIndex,PageIndex,AllPages,RecentChanges,AllRecentChanges,OrphanedPages,WantedPages}{,/}"

// IsWiki reports whether the site was seen to be a wiki whose missing pages may answer 200.
func (s *Scope) IsWiki() bool {
	for i := range s.stored.Platforms {
		if s.stored.Platforms[i].Wiki {
			return true
		}
	}
	return false
}

// adoptWiki recognises a wiki that no platform describes, by the actions on its start page.
func (s *Scope) adoptWiki(home Page) {
	isDescribed := func(p configs.Platform) bool { return p.Wiki || len(p.Broken) > 0 }
	if slices.ContainsFunc(s.stored.Platforms, isDescribed) {
		return
	}
	pattern, example := actionsOf(home)
	if pattern == "" {
		return
	}
	s.stored.Platforms = append(s.stored.Platforms, configs.Platform{Name: "wiki", Title: "the wiki", Wiki: true, Machinery: []string{pattern, generatedLists}})
	s.guess("platform wiki", "The site is read as a wiki: actions such as %s and generated lists are left out, and red links are broken (--platform none turns this off).", example)
}

// actionsOf returns a pattern for the URLs of a wiki's actions, and one of those, if a page has them.
func actionsOf(p Page) (pattern, example string) {
	type subject struct{ page, parameter string } // the parameter is empty for an action that ends the path
	actions := map[subject]map[string]bool{}
	var subjects []subject
	note := func(s subject, action string) {
		if actions[s] == nil {
			actions[s], subjects = map[string]bool{}, append(subjects, s)
		}
		if plainWord.MatchString(action) && !slices.Contains(viewActions, action) {
			actions[s][action] = true
		}
	}
	for _, link := range p.Links {
		path, query, hasQuery := strings.Cut(link.URL, "?")
		if weburl.Origin(path) != weburl.Origin(p.URL) {
			continue
		}
		if slash := strings.LastIndexByte(path, '/'); !hasQuery && slash > len(weburl.Origin(path)) {
			note(subject{page: path[:slash]}, path[slash+1:])
		}
		params := strings.Split(query, "&")
		for i, param := range params[:min(len(params), maxActionParams)] {
			if name, value, _ := strings.Cut(param, "="); plainWord.MatchString(name) && !slices.Contains(pageParameters, name) {
				note(subject{path + "?" + strings.Join(slices.Concat(params[:i], params[i+1:]), "&"), name}, value)
			}
		}
	}
	for _, s := range subjects {
		has := func(action string) bool { return actions[s][action] }
		edit := slices.IndexFunc(editActions, has)
		switch {
		case edit < 0 || !slices.ContainsFunc(historyActions, has):
		case s.parameter != "":
			names := slices.Sorted(maps.Keys(actions[s]))
			names = slices.Concat(names[:min(len(names), maxActions)], editActions, historyActions, otherActions)
			return fmt.Sprintf("*{?,&}%s={%s}{,&*}", s.parameter, strings.Join(names, ",")), "?" + s.parameter + "=" + editActions[edit]
		case has("edit") && (has("history") || has("revisions")) && s.page == strings.TrimSuffix(p.URL, "/"):
			return "*/{edit,history,revisions,diff,backlinks}", "/edit"
		}
	}
	return "", ""
}

// The limits on what is taken from one start page.
const (
	maxActionParams = 8
	maxActions      = 100
)

var actionParameter = regexp.MustCompile(`[?&][\w-]+=(?:edit|create|new)(?:&.*)?$|/(?:edit|new|create)$`)

// withRedLinksToPages makes a red link that leads to the editor lead to the missing page, so that it is checked.
func (s *Scope) withRedLinksToPages(p Page) Page {
	pages := map[string]string{}
	for _, url := range p.Details.RedLinks {
		if page := actionParameter.ReplaceAllString(url, ""); page != url && s.Place(url) == Outside && s.Place(page) == Inside {
			pages[url] = page
		}
	}
	if len(pages) == 0 {
		return p
	}
	return p.respelled(func(url string) string {
		if page, isRed := pages[url]; isRed {
			return page
		}
		return url
	})
}

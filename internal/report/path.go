package report

import (
	"io"

	"github.com/linksonde/linksonde/internal/findings/answer"
	"github.com/linksonde/linksonde/internal/prose"
)

// triedLines is the most pages that text names of those tried. JSON has all.
const triedLines = 10

// PathText writes the answer of the command path for a person.
func PathText(w io.Writer, a *answer.Path) error {
	var p printer
	if a.Status >= 400 {
		p.line("The URL itself answers %d.", a.Status)
	}
	switch a.Answer {
	case answer.PathFound:
		if len(a.Steps) == 1 {
			p.line("%s is the start page.", a.URL)
			break
		}
		p.line("A path of %s leads to %s:", prose.Counted(len(a.Steps)-1, "step"), a.URL)
		for _, step := range a.Steps {
			switch {
			case step.By == "start":
				p.line("  %s", step.URL)
			case step.Text != "":
				p.line("  -> %s  \"%s\"", step.URL, step.Text)
			case step.By == "link":
				p.line("  -> %s  (a link with no text)", step.URL)
			default:
				p.line("  -> %s  (%s)", step.URL, step.By)
			}
		}
	case answer.PathNone:
		p.line("No path of links leads to %s: all that the start leads to has been read.", a.URL)
		p.pathNotes(a)
	default:
		p.line("No path to %s was found in the %s read, but there may be one.", a.URL, prose.Counted(a.Consulted, "URL"))
		p.pathNotes(a)
		p.urlList("Read as likely to link to it:", a.Tried, len(a.Tried))
		if a.Live {
			p.line("The other fetches went to the pages near the start, and to those that list many others.")
		}
		if a.Unknown > 0 {
			p.line("%s could not be read, and may hide a path.", prose.Counted(a.Unknown, "page"))
		}
		if a.Spent || !a.Live {
			p.line("To look further, %s.", furtherPath(a))
		}
	}
	p.cost(a.Common)
	return p.flush(w)
}

func furtherPath(a *answer.Path) string {
	if a.Live {
		return extension(a.Common, "N") + ", or ask the cache of a complete crawl"
	}
	return "name the site itself in place of its cache"
}

func (p *printer) pathNotes(a *answer.Path) {
	if a.Twin != "" {
		p.line("The links spell it %s, which has a path.", a.Twin)
	}
	p.urlList("These lead to it, but no known path leads to them:", a.Sources.URLs, a.Sources.Count)
	p.urlList("Not followed, as robots.txt forbids them:", a.Blocked.URLs, a.Blocked.Count)
}

func (p *printer) urlList(heading string, urls []string, count int) {
	if count == 0 {
		return
	}
	p.line("%s", heading)
	shown := urls[:min(len(urls), triedLines)]
	for _, url := range shown {
		p.line("  %s", url)
	}
	if count > len(shown) {
		p.line("  and %s more", prose.Number(count-len(shown)))
	}
}

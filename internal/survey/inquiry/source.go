package inquiry

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/linksonde/linksonde/internal/findings/answer"

	"github.com/linksonde/linksonde/cache"
	"github.com/linksonde/linksonde/configs"
	"github.com/linksonde/linksonde/crawl/result"
	"github.com/linksonde/linksonde/internal/input/edgelist"
	"github.com/linksonde/linksonde/internal/judge/measure"
	"github.com/linksonde/linksonde/internal/judge/rules"
	"github.com/linksonde/linksonde/internal/site/sitegraph"
	"github.com/linksonde/linksonde/internal/survey/catalog"
	"github.com/linksonde/linksonde/internal/survey/feed"
	"github.com/linksonde/linksonde/internal/survey/session"
	"github.com/linksonde/linksonde/oracle"
	"github.com/linksonde/linksonde/testers"
)

// A source is a graph under a budget, with what an answer needs to know of it.
type source struct {
	settings configs.Settings
	graph    func(joinHome bool) oracle.Graph
	// either is the undirected view that keeps every link.
	either func(context.Context) (oracle.Graph, error)
	name   func(oracle.Vertex) string
	// withoutAliases removes from a witness the edges that only join home's aliases.
	withoutAliases func(testers.Result) testers.Result
	sample         func(rank int) oracle.Vertex
	ignore         func(oracle.Vertex) bool
	maxWeight      int
	// sets returns the vertices that match a pattern, and then any sections.
	sets func(pattern string) ([]catalog.Set, error)
	// wholeCost, if set, forecasts the cost of reading everything, unlisted pages included.
	wholeCost func() int
	// view is the undirected view that the question took, if any.
	view, defaultView string
	// unlisted is set for a site without a list.
	unlisted bool
	// surveyed is the verdict of a survey, if one has answered the question.
	surveyed *result.Test
	// rehearsal is set if nothing can be read, and only an error is of interest.
	rehearsal bool
}

type question func(context.Context, *source) error

// ask opens a source of whatever kind, and puts a question to it.
func ask(ctx context.Context, from string, o Options, q question) (answer.Common, error) {
	var s *session.Session
	var err error
	switch {
	case from == "-" || isStream(from):
		return askEdgeList(ctx, from, o, q)
	case isFile(from):
		if s, err = session.Replay(ctx, from, o.Request); errors.Is(err, cache.ErrNotCache) && filepath.Ext(from) != ".linksonde" {
			return askEdgeList(ctx, from, o, q)
		}
	case looksLikeFile(from):
		err = noSuchFile(from)
	case o.Undirected == "either" && !isDirectory(from):
		err = errors.New("--undirected either needs every in-link, and so a complete cache: run crawl --budget all and name its cache, or use --undirected mutual")
	default:
		o.Vet = func(s *session.Session) error { return rehearse(ctx, s, q) }
		s, err = session.Live(ctx, from, o.Request)
	}
	if err != nil {
		return answer.Common{}, err
	}
	askIt := askSite
	if o.wantsSurvey(s) {
		askIt = askSurvey
	} else if o.Question == rules.Sequences {
		askIt = askOfLists
	}
	common, err := askIt(ctx, s, q)
	common.Live = !isFile(from)
	return common, cmp.Or(err, s.Close())
}

func noSuchFile(name string) error {
	return fmt.Errorf("there is no file %s: check its name, or for a site write https:// first", name)
}

func isFile(path string) bool {
	info, err := os.Stat(path)
	return err == nil && !info.IsDir()
}

// isStream reports whether path is a pipe or the like, which can be read only once.
func isStream(path string) bool {
	info, err := os.Stat(path)
	return err == nil && !info.IsDir() && !info.Mode().IsRegular()
}

func isDirectory(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}

// looksLikeFile keeps the name of a missing file from being looked up as a host.
func looksLikeFile(name string) bool {
	extensions := []string{".linksonde", ".txt", ".tsv", ".csv", ".gz", ".edges", ".edgelist", ".el", ".dat"}
	return !strings.Contains(name, "://") && !isDirectory(name) && slices.Contains(extensions, strings.ToLower(filepath.Ext(name)))
}

func readEdgeList(path string, stdin io.Reader) (*edgelist.Graph, error) {
	if path != "-" {
		file, err := os.Open(path)
		if err != nil {
			return nil, err
		}
		defer func() { _ = file.Close() }() // only read
		stdin = file
	}
	list, err := edgelist.Read(stdin)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return list, nil
}

func askEdgeList(ctx context.Context, path string, o Options, q question) (answer.Common, error) {
	settings, err := o.Settings(configs.Defaults())
	if err != nil {
		return answer.Common{}, err
	}
	if o.Continue || o.Fresh || o.Run != 0 {
		return answer.Common{}, errors.New("an edge list has no runs: leave out --continue, --fresh and --run")
	}
	if flag := session.UnusedOffSite(settings); flag != "" {
		o.Notify(fmt.Sprintf("Warning: --%s is for sites, and is ignored for an edge list.", flag))
	}
	settings.Budget = cmp.Or(settings.Budget, configs.All)
	settings.Seed = cmp.Or(settings.Seed, new(session.NewSeed()))
	list, err := readEdgeList(path, o.Stdin)
	if err != nil {
		return answer.Common{}, err
	}
	budget := oracle.Limit(list.Memory, int(settings.Budget))
	src := &source{
		settings: settings,
		graph:    func(bool) oracle.Graph { return budget },
		either: func(ctx context.Context) (oracle.Graph, error) {
			// The file is at hand, so the budget counts queries of the view.
			view, err := oracle.Either(ctx, list.Memory)
			budget = oracle.Limit(view, int(settings.Budget))
			return budget, err
		},
		name:           func(v oracle.Vertex) string { return list.Names[v] },
		withoutAliases: func(r testers.Result) testers.Result { return r },
		maxWeight:      list.MaxWeight,
		defaultView:    "either",
		sets:           func(name string) ([]catalog.Set, error) { return vertexSet(list.Names, name) },
	}
	err = q(ctx, src)
	reply := src.common(budget.N(), budget.Consulted())
	reply.Warnings = append(reply.Warnings, list.Notes...)
	return reply, err
}

func (src *source) common(listed, consulted int) answer.Common {
	settings := src.settings
	return answer.Common{
		Format: result.Format, Seed: *settings.Seed, Listed: listed, Consulted: consulted,
		Confidence: settings.Confidence, Undirected: src.view, Warnings: []string{},
		AsJSON: settings.Format == "json", Spent: consulted >= int(settings.Budget),
	}
}

// siteSource shows a session's graph, whose pages come from supply.
func siteSource(s *session.Session, supply sitegraph.Supply) *source {
	g := s.Graph
	src := &source{
		settings: s.Settings, name: g.URL, ignore: g.Ignore(), withoutAliases: g.WithoutAliases,
		sample:    measure.NewOrder(g, *s.Settings.Seed).At,
		maxWeight: sitegraph.MaxWeight, defaultView: "mutual", unlisted: g.Listed() == 0,
	}
	src.sets = func(pattern string) ([]catalog.Set, error) { return siteSets(g, s.SectionNames(), pattern) }
	src.wholeCost = func() int { return g.Listed() + 2*(g.Len()-g.Listed()) }
	src.graph = func(joinHome bool) oracle.Graph {
		if src.unlisted {
			return sitegraph.Oracle{Graph: g, Supply: sitegraph.AsIs, JoinHome: joinHome, ListAll: true}
		}
		return sitegraph.Oracle{Graph: g, Supply: supply, JoinHome: joinHome}
	}
	src.either = func(ctx context.Context) (oracle.Graph, error) { return oracle.Either(ctx, src.graph(false)) }
	return src
}

// rehearse puts a question to a site with no budget, so that one which cannot
// be answered is refused before a run is stored for it.
func rehearse(ctx context.Context, s *session.Session, q question) error {
	src := siteSource(s, func(context.Context, []oracle.Vertex) (int, error) { return 0, oracle.ErrBudget })
	src.rehearsal, src.sample = true, nil
	src.either = func(context.Context) (oracle.Graph, error) { return oracle.Mutual(src.graph(false)), nil }
	return q(ctx, src)
}

func askSite(ctx context.Context, s *session.Session, q question) (answer.Common, error) {
	g, pages := s.Graph, s.Feed(ctx)
	// An interruption ends the budget, so that the question still answers from what it has.
	supply := func(_ context.Context, vs []oracle.Vertex) (int, error) {
		if ctx.Err() == nil {
			if have, err := pages.Supply(ctx, vs); ctx.Err() == nil {
				return have, err
			}
		}
		if have := slices.IndexFunc(vs, func(v oracle.Vertex) bool { return g.Page(v) == nil }); have >= 0 {
			return have, oracle.ErrBudget
		}
		return len(vs), nil
	}
	src := siteSource(s, supply)

	err := pages.ReadHome(ctx, func(feed.Arrival) {})
	if err == nil && src.unlisted {
		err = readAlongLinks(ctx, g, supply)
	}
	if err == nil {
		err = cmp.Or(q(context.WithoutCancel(ctx), src), context.Cause(ctx))
	}
	err = cmp.Or(err, pages.Close())

	reply := src.common(g.Listed(), pages.Consulted())
	reply.Warnings, reply.ListIncomplete = append(reply.Warnings, s.Warnings()...), s.ListIncomplete()
	reply.Run = new(s.Facts(pages.Consulted(), pages.Missing()))
	return reply, s.End(ctx, err)
}

// readAlongLinks crawls breadth-first until the budget ends: all that can be done without a list.
func readAlongLinks(ctx context.Context, g *sitegraph.Graph, supply sitegraph.Supply) error {
	for read := 0; read < min(g.Len(), feed.MaxWithoutList); {
		var level []oracle.Vertex
		for ; read < min(g.Len(), feed.MaxWithoutList); read++ {
			level = append(level, oracle.Vertex(read))
		}
		if _, err := supply(ctx, level); errors.Is(err, oracle.ErrBudget) {
			break
		} else if err != nil {
			return err
		}
	}
	return nil
}

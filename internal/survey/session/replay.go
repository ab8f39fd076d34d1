package session

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"time"

	"github.com/linksonde/linksonde/cache"
)

// Replay opens a stored run, to answer from its pages alone.
func Replay(ctx context.Context, path string, r Request) (_ *Session, err error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	s := &Session{request: r, began: time.Now(), path: path}
	if err := s.openReadOnly(); err != nil {
		return nil, err
	}
	defer s.closeOnError(&err)

	switch runs := s.cache.Runs(); {
	case r.Continue || r.Fresh:
		return nil, errors.New("--continue and --fresh fetch pages, and a cache is read offline: give the site's URL, with the cache as --cache")
	case runs == 0:
		return nil, fmt.Errorf("%s holds no run yet: crawl the site first", path)
	case r.Run < 0 || r.Run > runs:
		return nil, fmt.Errorf("%s has no run %d: choose one from 1 to %d", path, r.Run, runs)
	case r.Run == 0:
		s.run, s.info, err = s.latestRun()
	default:
		s.run, s.info, err = s.readRun(r.Run)
	}
	if err != nil {
		return nil, err
	}
	if s.Settings, err = r.Settings(inherited(s.info.Settings)); err != nil {
		return nil, err
	}
	if err = s.openBaseline(); err != nil {
		return nil, err
	}
	if flag := scopeDifference(s.info.Settings, s.Settings); flag != "" {
		r.Notify(fmt.Sprintf("Warning: --%s is ignored, as a stored run keeps its scope and its list. A new crawl can change them.", flag))
	}
	if err = s.findSourceTree(s.cache.Site()); err != nil {
		return nil, err
	}
	s.reused.Store(int64(s.run.Len()))
	s.Graph, err = s.loadGraph()
	return s, err
}

func (s *Session) openReadOnly() (err error) {
	if s.cache, err = cache.OpenReadOnly(s.path); errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("there is no cache %s: linksonde crawl makes one", s.path)
	}
	return err
}

// Runs is the number of runs in the session's cache.
func (s *Session) Runs() int { return s.cache.Runs() }

// Site is the name of the site that the session's cache belongs to.
func (s *Session) Site() string { return s.cache.Site() }

func (s *Session) closeOnError(err *error) {
	if *err != nil {
		_ = s.Close() // the first error is the one to tell
	}
}

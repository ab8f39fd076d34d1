package turns

import (
	"math/rand/v2"
	"net/http"
	"slices"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/linksonde/linksonde/crawl"
)

const page = "https://site.test/"

// A log holds when requests started. The tests run on synctest's clock.
type log struct {
	sync.Mutex
	starts []time.Time
}

func (l *log) request(t *testing.T, d *Desk, ask Ask, delay func() time.Duration) {
	err := Await(t.Context(), ask, 0, func(ask Ask) (Turn, error) {
		turn := d.Answer(ask)
		time.Sleep(delay())
		return turn, nil
	})
	if err != nil {
		t.Error(err)
	}
	l.Lock()
	defer l.Unlock()
	l.starts = append(l.starts, time.Now())
}

func (l *log) span() time.Duration { return l.starts[len(l.starts)-1].Sub(l.starts[0]) }

// busiest returns the most requests in any one second.
func (l *log) busiest() (most int) {
	for i, start := range l.starts {
		end, _ := slices.BinarySearchFunc(l.starts, start.Add(time.Second), time.Time.Compare)
		most = max(most, end-i)
	}
	return most
}

func prompt() time.Duration { return 0 }

func TestACrowdKeepsTheRateAndReachesIt(t *testing.T) {
	for name, worst := range map[string]time.Duration{"prompt answers": 1, "answers that lag": 30 * time.Millisecond} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				const workers, each, rate = 32, 10, 20
				desk := NewDesk(new(float64(rate)))
				var seen log
				var crowd sync.WaitGroup
				for worker := range workers {
					random := rand.New(rand.NewPCG(1, uint64(worker)))
					crowd.Go(func() {
						for range each {
							seen.request(t, desk, Ask{URL: page}, func() time.Duration { return time.Duration(random.Int64N(int64(worst))) })
						}
					})
				}
				crowd.Wait()
				if reached := workers * each / seen.span().Seconds(); seen.busiest() > rate || reached < 0.7*rate {
					t.Errorf("%d requests in the busiest second, and %.1f on average", seen.busiest(), reached)
				}
				if desk.Extra() != workers*each {
					t.Errorf("counted %d requests, want %d", desk.Extra(), workers*each)
				}
			})
		})
	}
}

func TestEachHostHasItsOwnDefaultRate(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		desk := NewDesk(nil)
		for url, want := range map[string]int{page: 5, "https://other.test/": 5, "http://localhost/": 30} {
			var seen log
			for range 30 {
				seen.request(t, desk, Ask{URL: url}, prompt)
			}
			if seen.busiest() != want {
				t.Errorf("%s: %d requests in a second, want %d", url, seen.busiest(), want)
			}
		}
	})
}

func TestRetryAfterHoldsBackJobsAlreadyQueued(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		desk := NewDesk(new(0.0))
		var seen log
		_, err := desk.Attempt(t.Context(), page, func() (crawl.Response, error) {
			seen.request(t, desk, Ask{URL: page, IsPage: true}, prompt)
			return crawl.Response{Page: crawl.Page{Status: http.StatusTooManyRequests}, RetryAfter: 7 * time.Second}, nil
		})
		if seen.request(t, desk, Ask{URL: page}, prompt); err != nil || seen.span() != 7*time.Second {
			t.Errorf("the next request came after %v (%v)", seen.span(), err)
		}
	})
}

func TestACrawlDelayHoldsWhenJobsAreTakenTogether(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		const pages, delay = 5, 3 * time.Second
		desk, workerIsBack := NewDesk(new(0.0)), make(chan struct{})
		var seen log
		var attempts sync.WaitGroup
		for range pages {
			attempts.Go(func() {
				_, _ = desk.Attempt(t.Context(), page, func() (crawl.Response, error) {
					<-workerIsBack
					seen.request(t, desk, Ask{URL: page, IsPage: true}, prompt)
					return crawl.Response{}, nil
				})
			})
			time.Sleep(delay)
		}
		close(workerIsBack)
		if attempts.Wait(); seen.span() < (pages-1)*delay || desk.Extra() != 0 {
			t.Errorf("%d pages in %v, and %d extra requests", pages, seen.span(), desk.Extra())
		}
	})
}

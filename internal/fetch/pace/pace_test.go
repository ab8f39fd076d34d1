package pace

import (
	"context"
	"sync"
	"testing"
	"testing/synctest"
	"time"
)

// gap returns how long a request waits after the one before it.
func gap(t *testing.T, h *Host) time.Duration {
	_ = h.Wait(t.Context())
	start := time.Now()
	_ = h.Wait(t.Context())
	return time.Since(start)
}

func TestAPauseHoldsThoseWhoWait(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		h, start := NewHost(time.Second), time.Now()
		times := make(chan time.Duration, 4)
		var wg sync.WaitGroup
		for range cap(times) {
			wg.Go(func() {
				_ = h.Wait(t.Context())
				times <- time.Since(start)
			})
		}
		time.Sleep(1500 * time.Millisecond)
		h.Pause(8500 * time.Millisecond)
		wg.Wait()
		for _, want := range []time.Duration{0, 1, 10, 11} {
			if got := <-times; got != want*time.Second {
				t.Errorf("a request at %v, want %d s", got, want)
			}
		}
	})
}

func TestStrainAndRecovery(t *testing.T) {
	const interval = 200 * time.Millisecond
	synctest.Test(t, func(t *testing.T) {
		h, together := NewHost(interval), time.Now()
		time.Sleep(time.Second)
		for range 10 {
			h.Strained(Sign{URL: "a", Started: together})
		}
		if got := gap(t, h); got != 2*interval {
			t.Errorf("after one round of refusals: %v", got)
		}
		h.Strained(Sign{URL: "a", Started: time.Now(), Retry: true})
		if got := gap(t, h); got != 2*interval {
			t.Errorf("after one page's retry: %v", got)
		}
		for range 50 {
			h.Strained(Sign{Started: time.Now()})
		}
		if got := gap(t, h); got != (1+maxSteps)*interval {
			t.Errorf("after many: %v", got)
		}
		for range 80 {
			h.Answered(time.Now(), time.Millisecond)
		}
		if got := gap(t, h); got != interval {
			t.Errorf("after recovery: %v", got)
		}
	})
}

func TestLatency(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		h := NewHost(0)
		answer := func(n int, latency time.Duration) {
			for range n {
				h.Answered(time.Now(), latency)
			}
		}
		for range 10 {
			answer(20, 50*time.Millisecond)
			answer(1, 2*time.Second)
		}
		if got := gap(t, h); got != 0 {
			t.Errorf("a slow page here and there: %v", got)
		}
		if answer(12, 2*time.Second); gap(t, h) == 0 {
			t.Error("rising latency does not slow the pace")
		}
		if answer(200, 2*time.Second); gap(t, h) != 0 {
			t.Error("a lasting latency does not become the usual")
		}
	})
}

func TestASiteThatIsAlwaysSlowKeepsItsPace(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		h := NewHost(0)
		for i := range 40 {
			latency := 2 * time.Second
			if i < 3 { // robots.txt and sitemaps
				latency = time.Millisecond
			}
			if h.Answered(time.Now(), latency); gap(t, h) != 0 {
				t.Fatalf("slowed at answer %d", i)
			}
		}
	})
}

func TestAFloodOfSlowAnswersDoesNotBecomeTheUsual(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		const interval = 10 * time.Millisecond
		h := NewHost(interval)
		round := func(latency time.Duration) {
			started := time.Now()
			time.Sleep(latency)
			for range 64 {
				h.Answered(started, latency)
			}
		}
		round(time.Millisecond)
		for range 5 {
			round(time.Second)
		}
		if got := gap(t, h); got != (1+slowSteps)*interval {
			t.Errorf("under load: %v", got)
		}
		if round(time.Millisecond); gap(t, h) != interval {
			t.Error("the pace does not recover")
		}
	})
}

func TestWaitEndsWithItsContext(t *testing.T) {
	h := NewHost(0)
	h.Pause(time.Hour)
	ctx, cancel := context.WithTimeout(t.Context(), time.Millisecond)
	defer cancel()
	if h.Wait(ctx) == nil {
		t.Error("no error")
	}
}

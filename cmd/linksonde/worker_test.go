package main

import (
	"bytes"
	"context"
	"encoding/base64"
	"fmt"
	"io"
	"net/http"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/linksonde/linksonde/internal/fetch/queue/queuetest"
	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
)

// A readiness is a worker's stderr. It is done at the first line, which says
// either that the worker is ready or why it is not.
type readiness chan string

func (r readiness) Write(line []byte) (int, error) {
	select {
	case r <- string(line):
	default:
	}
	return len(line), nil
}

func (r readiness) await(t testing.TB) {
	t.Helper()
	if line := <-r; !strings.HasPrefix(line, "Ready") {
		t.Fatalf("the worker said: %s", line)
	}
}

// startWorker runs a worker in this process until the test ends.
func startWorker(t *testing.T, queue *queuetest.Server, flags ...string) {
	t.Helper()
	ready, ended := make(readiness, 1), make(chan int, 1)
	args := append([]string{"worker", "--nats", queue.ClientURL()}, flags...)
	go func() { ended <- run(t.Context(), args, nil, io.Discard, ready) }()
	ready.await(t)
	t.Cleanup(func() {
		if code := <-ended; code != 0 {
			t.Errorf("a worker that was asked to stop gave exit %d", code)
		}
	})
}

func startWorkerProcess(t testing.TB, queue *queuetest.Server, slots int) *process {
	t.Helper()
	p, ready := newProcess(t, "worker", "--nats", queue.ClientURL(), "--concurrency", fmt.Sprint(slots)), make(readiness, 1)
	p.Stderr = ready
	p.start()
	ready.await(t)
	return p
}

func TestWorkersGiveTheLocalResultWhateverFails(t *testing.T) {
	t.Parallel()
	const slots = 3 * 4
	for name, mishap := range map[string]func(*queuetest.Server, []*process){
		"nothing":                         nil,
		"two workers are killed":          func(_ *queuetest.Server, w []*process) { _, _ = w[0].Process.Kill(), w[1].Process.Kill() },
		"the server restarts":             func(q *queuetest.Server, _ []*process) { q.Restart(true) },
		"the server restarts and forgets": func(q *queuetest.Server, _ []*process) { q.Restart(false) },
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			content, queue := shop(600), queuetest.Start(t)
			s, flags := serveHandler(t, content), []string{"--budget", "all", "--seed", "7", "--nats", queue.ClientURL()}
			local := crawlJSON(t, s.URL, newCache(t), flags[:4]...).exits(0)
			needed := len(s.hits())

			workers := []*process{startWorkerProcess(t, queue, 4), startWorkerProcess(t, queue, 4), startWorkerProcess(t, queue, 4)}
			var struck sync.Once
			if mishap != nil {
				s.set("*", atOnce(t, 400, slots, func() { struck.Do(func() { mishap(queue, workers) }) }, content))
			}
			shared := crawlJSON(t, s.URL, newCache(t), flags...).exits(0)
			shared.sameAs(local)

			// A turn may be granted to a worker that never uses it.
			served, counted := len(s.hits())-needed, shared.result().Run.Requests
			if counted < served || counted > served+2*slots || mishap == nil && counted != needed {
				t.Errorf("run.requests is %d, and the site served %d", counted, served)
			}
			if strings.Contains(name, "killed") && served <= needed {
				t.Errorf("%d requests, as in the local crawl: no fetch was lost and repeated", served)
			}
		})
	}
}

// atOnce lets some requests pass, and holds the next until so many are in flight
// together. It then calls act, and serves them. The test fails if that never happens.
// Use it well into a full crawl, which looks so far ahead that a held straggler cannot stall it.
func atOnce(t *testing.T, pass, together int64, act func(), next http.Handler) http.Handler {
	var count atomic.Int64
	held, release := context.WithCancel(t.Context())
	t.Cleanup(release)
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		switch n := count.Add(1); {
		case n == pass+together:
			act()
			release()
		case n > pass:
			select {
			case <-held.Done():
			case <-time.After(20 * time.Second):
				t.Errorf("%d requests were in flight, want %d", count.Load()-pass, together)
				release()
			}
		}
		next.ServeHTTP(w, r)
	})
}

func TestACrawlKeepsEveryWorkerBusyThoughTheyJoinLate(t *testing.T) {
	t.Parallel()
	queue, begun, joined := queuetest.Start(t), make(chan struct{}), make(chan struct{})
	startWorker(t, queue, "--concurrency", "8")
	s := serveHandler(t, atOnce(t, 1, 1, func() { close(begun); <-joined }, atOnce(t, 600, 4*8, func() {}, shop(1000))))
	crawl := newProcess(t, "crawl", s.URL, "--nats", queue.ClientURL(), "--budget", "all", "--seed", "1").start()
	select {
	case <-begun:
	case <-time.After(time.Minute):
		t.Error("the crawl did not begin")
	}
	for range 3 {
		startWorker(t, queue, "--concurrency", "8")
	}
	close(joined)
	crawl.wait().exits(0)
}

func TestWorkersShareOnePace(t *testing.T) {
	t.Parallel()
	queue := queuetest.Start(t)
	for range 4 {
		startWorker(t, queue, "--concurrency", "8")
	}
	s := serveHandler(t, shop(500))
	crawlJSON(t, s.URL, newCache(t), "--nats", queue.ClientURL(), "--budget", "60", "--rate", "20").exits(0)
	keepsRate(t, s.hits(), 20)
}

func TestTwoCrawlsWithPagesLargerThanAMessage(t *testing.T) {
	t.Parallel()
	queue := queuetest.Start(t, func(o *server.Options) { o.MaxPayload = 4 << 10 })
	startWorker(t, queue)
	startWorker(t, queue)
	for _, links := range []int{1500, 2000} {
		t.Run(fmt.Sprint(links), func(t *testing.T) {
			t.Parallel()
			var targets []string
			for i := range links {
				targets = append(targets, fmt.Sprint("/", i))
			}
			s := serve(t, routes{"/sitemap.xml": sitemapOf(append(targets, "/")...), "/robots.txt": plainText(""), "/": linksTo(targets...), "*": linksTo("/")})
			local, shared := newCache(t), newCache(t)
			want := crawlJSON(t, s.URL, local, "--budget", "100", "--seed", "1").exits(0)
			crawlJSON(t, s.URL, shared, "--budget", "100", "--seed", "1", "--nats", queue.ClientURL()).exits(0).sameAs(want)
			if got := strings.Count(stored(t, shared), s.URL); got != strings.Count(stored(t, local), s.URL) || got < 2*links {
				t.Errorf("the cache holds %d URLs, unlike the local one", got)
			}
		})
	}
}

// overhear returns all that has passed through the server so far, headers too.
func overhear(t *testing.T, queue *queuetest.Server) func() string {
	connection, err := nats.Connect(queue.ClientURL(), nats.Timeout(time.Minute))
	must(t, err)
	t.Cleanup(connection.Close)
	all, err := connection.SubscribeSync(">")
	must(t, err)
	must(t, connection.Flush())
	return func() string {
		must(t, connection.Flush())
		var heard bytes.Buffer
		for m, err := all.NextMsg(0); err == nil; m, err = all.NextMsg(0) {
			fmt.Fprintln(&heard, m.Subject, m.Header, string(m.Data))
		}
		return heard.String()
	}
}

func TestCredentialsStayOutOfTheQueue(t *testing.T) {
	t.Parallel()
	const session = "session-of-" + secret
	content := serve(t, routes{"/": linksTo("/loop"), "/behind": linksTo("/"), "/loop": http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if cookie, err := r.Cookie("seen"); err == nil && cookie.Value != session {
			t.Errorf("the site got back the cookie %q", cookie.Value)
		}
		needsCookie("/loop", "Set-Cookie", "seen="+session).ServeHTTP(w, r)
	})})
	private := serveHandler(t, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if _, password, _ := r.BasicAuth(); password != secret || r.Header.Get("X-Key") != secret {
			w.WriteHeader(http.StatusUnauthorized)
			return
		}
		content.ServeHTTP(w, r)
	}))
	credentials := []string{"--basic-auth", "me:" + secret, "--header", "X-Key: " + secret}
	queue := queuetest.Start(t)
	heard := overhear(t, queue)
	startWorker(t, queue) // it would see only 401s, and must get none of this site's jobs
	crawlJSON(t, private.URL, newCache(t), append(credentials, "--nats", queue.ClientURL())...).refuses("credentials", "--site "+private.URL)
	for range 2 {
		startWorker(t, queue, append(credentials, "--site", private.URL, "--concurrency", "2")...)
	}

	flags := append([]string{"--seed", "1"}, credentials...)
	want := crawlJSON(t, private.URL, newCache(t), flags...).exits(0)
	crawlJSON(t, private.URL, newCache(t), append(flags, "--nats", queue.ClientURL())...).exits(0).sameAs(want)
	traffic := heard()
	if !strings.Contains(traffic, "/behind") || !strings.Contains(traffic, "seen=") {
		t.Errorf("the crawl did not pass the cookie loop through the queue: %.2000s", traffic)
	}
	for _, form := range []string{secret, base64.StdEncoding.EncodeToString([]byte("me:" + secret))} {
		if strings.Contains(traffic, form) {
			t.Errorf("%q passed through the queue", form)
		}
	}

	other := serveHandler(t, shop(100))
	crawlJSON(t, other.URL, newCache(t), "--nats", queue.ClientURL(), "--budget", "50").exits(0)
	for _, h := range other.hits() {
		if h.header.Get("Authorization")+h.header.Get("X-Key") != "" {
			t.Fatalf("another site was sent the credentials, at %s", h.target)
		}
	}
}

func TestWhatIsMissingIsNamed(t *testing.T) {
	t.Parallel()
	s := serve(t, routes{"/": linksTo()})
	idle := queuetest.Start(t).ClientURL()
	bare := queuetest.Start(t, func(o *server.Options) { o.JetStream = false }).ClientURL()
	dead := strings.Replace(closedPort(t), "http://", "nats://me:"+secret+"@", 1)
	for _, c := range []struct{ args, words string }{
		{"crawl SITE --nats " + dead, "cannot connect|nats-server -js"},
		{"worker --nats " + dead, "cannot connect|nats-server -js"},
		{"crawl SITE --nats " + bare, "JetStream|nats-server -js"},
		{"crawl SITE --nats " + idle, "no worker|linksonde worker --nats"},
		{"crawl SITE --nats " + s.URL, "not the URL of a NATS server"},
		{"worker", "--nats"},
		{"worker --nats " + idle + " --basic-auth me:" + secret, "--site"},
		{"worker --nats " + idle + " --site " + s.URL, "--basic-auth"},
		{"worker --nats " + idle + " --nats-creds missing.creds", "--nats-creds|missing.creds"},
		{"worker --nats " + idle + " --browser no-such-browser", "no-such-browser|install"},
	} {
		o := invoke(t, strings.Fields(strings.Replace(c.args, "SITE", s.URL+" --cache "+newCache(t), 1))...)
		if o.refuses(strings.Split(c.words, "|")...); strings.Contains(o.stderr, secret) {
			t.Errorf("the message shows a password: %s", o.stderr)
		}
	}
	if hits := s.hits(); len(hits) > 0 {
		t.Errorf("the site was asked for %s", hits[0].target)
	}
}

// BenchmarkFourWorkers compares four worker processes of 8 connections with
// one, on a site that takes 100 ms to answer.
func BenchmarkFourWorkers(b *testing.B) {
	content := shop(50_000)
	s := serveHandler(b, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		time.Sleep(100 * time.Millisecond)
		content.ServeHTTP(w, r)
	}))
	seconds := func(b *testing.B, workers int, flags []string) float64 {
		queue := queuetest.Start(b)
		for range workers {
			startWorkerProcess(b, queue, 8)
		}
		return crawlJSON(b, s.URL, newCache(b), append(flags, "--nats", queue.ClientURL())...).exits(0).result().Run.Seconds
	}
	for _, flags := range []string{"--budget=1000", "--budget=1000 --seed=1"} {
		b.Run(flags, func(b *testing.B) {
			var one, four float64
			for b.Loop() {
				one, four = one+seconds(b, 1, strings.Fields(flags)), four+seconds(b, 4, strings.Fields(flags))
			}
			b.ReportMetric(one/float64(b.N), "s/one")
			b.ReportMetric(four/float64(b.N), "s/four")
			b.ReportMetric(one/four, "speed-up")
		})
	}
}

// Package queuetest embeds a NATS server in a test.
package queuetest

import (
	"net"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"
)

// A Server is a NATS server on loopback, which stops when the test ends.
type Server struct {
	*server.Server
	t       testing.TB
	options *server.Options
}

// Start starts a server with JetStream, once each of adjust has changed its options.
func Start(t testing.TB, adjust ...func(*server.Options)) *Server {
	t.Helper()
	s := &Server{t: t, options: &server.Options{
		Host: "127.0.0.1", Port: server.RANDOM_PORT, JetStream: true, StoreDir: t.TempDir(), NoLog: true, NoSigs: true,
		AuthTimeout: 30, TLSTimeout: 30, // seconds, for a busy machine
	}}
	for _, change := range adjust {
		change(s.options)
	}
	if !s.start() {
		t.FailNow()
	}
	s.options.Port = s.Addr().(*net.TCPAddr).Port
	t.Cleanup(s.stop)
	return s
}

// Restart brings the server back on its port, with its store or without. Any
// goroutine may call it.
func (s *Server) Restart(keepStore bool) {
	s.stop()
	if !keepStore {
		s.options.StoreDir += "/again"
	}
	s.start()
}

func (s *Server) start() bool {
	started, err := server.NewServer(s.options.Clone())
	if err != nil {
		s.t.Error(err)
		return false
	}
	s.Server = started
	s.Start()
	ready := s.ReadyForConnections(time.Minute)
	if !ready {
		s.t.Error("the NATS server did not start")
	}
	return ready
}

func (s *Server) stop() {
	s.Shutdown()
	s.WaitForShutdown()
}

// Package queue spreads a crawl's fetches over workers, through NATS.
//
// A [Coordinator] puts each attempt in a JetStream work queue. The worker that
// takes it asks the coordinator for a turn before every request, sends back the
// result, and only then acknowledges the job. JetStream gives the job of a
// worker that has gone silent to another.
package queue

import (
	"time"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/internal/fetch/queue/turns"
	"github.com/linksonde/linksonde/internal/weburl"
)

// version changes with the messages, and with what a worker reads from a page. A crawl
// gives no job to a worker of another version, whose answers would lack facts that
// the rules need. The first two releases send none.
const version = messagesVersion<<8 | crawl.Revision

const messagesVersion = 2

// The names stay the same in every version, so that a crawl can tell why a worker is of no use.
const (
	streamName   = "LINKSONDE_V1"
	consumerName = "workers"
	jobSubject   = "linksonde.v1.jobs"
	rollSubject  = "linksonde.v1.roll"
)

func turnSubject(crawl string) string   { return "linksonde.v1.crawl." + crawl + ".turn" }
func resultSubject(crawl string) string { return "linksonde.v1.crawl." + crawl + ".result" }
func rollReplies(crawl string) string   { return "linksonde.v1.crawl." + crawl + ".roll" }

const (
	// ackWait is how long a worker may be silent before its job goes to another.
	ackWait   = 4 * time.Second
	heartbeat = time.Second
	// replyWait is how long an answer over NATS is waited for, and retryWait is
	// the pause before asking again.
	replyWait = 3 * time.Second
	retryWait = 200 * time.Millisecond
	// patience is how long a crawl outlasts the loss of the server or of all workers.
	patience = 30 * time.Second
)

// Terms are the settings of a crawl that its workers follow. None is a secret.
type Terms struct {
	// Origin is the start URL's.
	Origin    string
	Timeout   time.Duration
	UserAgent string
	// LoggedIn is set if the crawl has credentials, which its workers must have too.
	LoggedIn    bool
	Render      bool
	RenderHosts []string
}

// A job is a message of the work queue.
type job struct {
	Crawl   string
	Number  uint64
	Terms   Terms
	Request crawl.Request
}

// A profile is a worker's answer to the roll call.
type profile struct {
	ID      string
	Version int
	Slots   int
	Renders bool
	// Site is the origin that it has credentials for, if any.
	Site string
}

func (p profile) logsInTo(origin string) bool {
	return p.Site != "" && weburl.SharesCredentials(p.Site, origin+"/")
}

// A turnRequest is a worker's request for a turn.
type turnRequest struct {
	Job    uint64
	Worker profile
	Ask    turns.Ask
}

// A turnReply answers a turnRequest.
type turnReply struct {
	Turn turns.Turn
	// Done is set if the job is no longer wanted, and Unfit if it is for another worker.
	Done, Unfit bool
}

// A result travels as JSON, cut into as many parts as the server's limit on a
// message calls for.
type result struct {
	Response crawl.Response
	Notices  []string
	// Error says why the worker cannot serve this crawl.
	Error string
}

// The headers of a part of a result. A job that is done twice has two deliveries.
const (
	headerJob      = "Job"
	headerDelivery = "Delivery"
	headerOffset   = "Offset"
	headerSize     = "Size"
)

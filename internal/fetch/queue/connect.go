package queue

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net/url"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

// A Server says how to reach NATS.
type Server struct {
	// URL may hold a password or a token, and may be a list parted by commas.
	URL string
	// Creds, CA, Cert and Key name files.
	Creds, CA, Cert, Key string
}

// A link is a connection to NATS, which mends itself.
type link struct {
	*nats.Conn
	js jetstream.JetStream
	// name is the server's address without credentials.
	name string
}

// name never quotes a URL that it cannot take apart, as a password may be anywhere in it.
func (s Server) name() (string, error) {
	var hosts []string
	for address := range strings.SplitSeq(s.URL, ",") {
		if address = strings.TrimSpace(address); !strings.Contains(address, "://") {
			address = "nats://" + address
		}
		u, err := url.Parse(address)
		if err != nil || u.Host == "" || strings.Contains(u.Path+u.RawQuery+u.Fragment, "@") || strings.HasPrefix(u.Scheme, "http") ||
			u.User == nil && len(hosts) == 0 && strings.Contains(s.URL, "@") {
			return "", errors.New("--nats is not the URL of a NATS server: write one such as nats://localhost:4222, with any special character of a password percent-encoded")
		}
		hosts = append(hosts, u.Host)
	}
	return strings.Join(hosts, ","), nil
}

func (s Server) options() ([]nats.Option, error) {
	for _, file := range [][2]string{{"creds", s.Creds}, {"ca", s.CA}, {"cert", s.Cert}, {"key", s.Key}} {
		if _, err := os.ReadFile(file[1]); file[1] != "" && err != nil {
			return nil, fmt.Errorf("cannot read --nats-%s (%w): check the path", file[0], err)
		}
	}
	options := []nats.Option{
		nats.Name("linksonde"), nats.Timeout(replyWait), nats.PingInterval(5 * time.Second),
		nats.MaxReconnects(-1), nats.ReconnectWait(retryWait), nats.ReconnectJitter(retryWait/2, retryWait/2),
		nats.ReconnectBufSize(-1), // turns held back during an outage would arrive together
		nats.NoCallbacksAfterClientClose(),
	}
	if s.Creds != "" {
		options = append(options, nats.UserCredentials(s.Creds))
	}
	if s.CA != "" {
		options = append(options, nats.RootCAs(s.CA))
	}
	if s.Cert != "" {
		options = append(options, nats.ClientCert(s.Cert, s.Key))
	}
	return options, nil
}

// connect reaches the server and makes the queue. It calls back after each outage.
func connect(ctx context.Context, s Server, notify func(string), back func()) (*link, error) {
	name, err := s.name()
	if err != nil {
		return nil, err
	}
	options, err := s.options()
	if err != nil {
		return nil, err
	}
	l := &link{name: name}
	l.Conn, err = nats.Connect(s.URL, append(options,
		nats.ErrorHandler(func(_ *nats.Conn, _ *nats.Subscription, err error) {
			if errors.Is(err, nats.ErrPermissionViolation) {
				notify(fmt.Sprintf("Warning: the NATS server at %s denies this user a subject: allow linksonde.>, $JS.> and _INBOX.>.", name))
			}
		}),
		nats.DisconnectErrHandler(func(*nats.Conn, error) { notify("Lost the NATS server at " + name + "; waiting for it.") }),
		nats.ReconnectHandler(func(*nats.Conn) {
			notify("The NATS server at " + name + " is back.")
			back()
		}))...)
	if err != nil {
		return nil, fmt.Errorf("cannot connect to NATS at %s (%w): %s", name, err, remedy(err))
	}
	if l.js, err = jetstream.New(l.Conn); err == nil {
		_, err = l.makeQueue(ctx)
	}
	if err != nil {
		l.Close()
		return nil, fmt.Errorf("cannot make the work queue on the NATS server at %s (%w): start it with nats-server -js, and let this user use JetStream", name, err)
	}
	return l, nil
}

func remedy(err error) string {
	_, untrusted := errors.AsType[*tls.CertificateVerificationError](err)
	switch text := strings.ToLower(err.Error()); {
	case untrusted:
		return "give its authority with --nats-ca"
	case errors.Is(err, nats.ErrSecureConnWanted):
		return "it has no TLS, so use nats:// and no --nats-ca"
	case strings.Contains(text, "certificate") || strings.Contains(text, "tls"):
		return "check --nats-ca, --nats-cert and --nats-key"
	case strings.Contains(text, "auth") || strings.Contains(text, "nkey") || strings.Contains(text, "jwt"):
		return "give valid credentials with --nats-creds, or in the URL"
	}
	return "check the address, or start a server with nats-server -js"
}

// A job takes under a kilobyte, and a crawl has two open for each connection of its workers.
const minQueueBytes, maxQueueBytes = 256 << 10, 64 << 20

func isAboutBounds(err error) bool {
	const storageExceeded, accountExceeded, boundRequired, boundTooLarge = 10047, 10002, 10113, 10122
	refusal, ok := errors.AsType[*jetstream.APIError](err)
	return ok && slices.Contains([]jetstream.ErrorCode{storageExceeded, accountExceeded, boundRequired, boundTooLarge}, refusal.ErrorCode)
}

// makeQueue makes the stream and its consumer if they are missing. One that an
// operator has tuned, with replicas say, is left as it is.
func (l *link) makeQueue(ctx context.Context) (jetstream.Consumer, error) {
	ctx, cancel := context.WithTimeout(ctx, 2*replyWait)
	defer cancel()
	consumer, err := l.js.Consumer(ctx, streamName, consumerName)
	if !errors.Is(err, jetstream.ErrStreamNotFound) && !errors.Is(err, jetstream.ErrConsumerNotFound) {
		return consumer, err
	}
	stream := jetstream.StreamConfig{Name: streamName, Subjects: []string{jobSubject}, Retention: jetstream.WorkQueuePolicy, MaxAge: time.Hour}
	_, err = l.js.CreateStream(ctx, stream)
	// An account may require a bound on each stream, and the bound must fit its storage.
	stream.Discard = jetstream.DiscardNew
	for stream.MaxBytes = maxQueueBytes; isAboutBounds(err) && stream.MaxBytes >= minQueueBytes; stream.MaxBytes /= 2 {
		_, err = l.js.CreateStream(ctx, stream)
	}
	if err != nil && !errors.Is(err, jetstream.ErrStreamNameAlreadyInUse) {
		return nil, err
	}
	consumer, err = l.js.CreateOrUpdateConsumer(ctx, streamName, jetstream.ConsumerConfig{
		Durable: consumerName, AckPolicy: jetstream.AckExplicitPolicy, AckWait: ackWait, MaxAckPending: -1, MaxWaiting: 1 << 16,
	})
	if err != nil { // another process may have been quicker
		if made, again := l.js.Consumer(ctx, streamName, consumerName); again == nil {
			return made, nil
		}
	}
	return consumer, err
}

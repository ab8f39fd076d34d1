package web

import (
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net"
	"net/http"
	"strings"
	"syscall"
	"time"

	"github.com/klauspost/compress/flate"
	"github.com/klauspost/compress/gzip"

	"github.com/linksonde/linksonde/internal/weburl"
)

// A permanent error is one that another attempt would meet again.
type permanent string

func (e permanent) Error() string { return string(e) }

const (
	errLongURL = permanent("its URL is longer than the limit of 8 KiB")
	errProxy   = permanent("the proxy variables name no http, https or socks5 proxy")
)

// ErrLargeBody is the error for a body past MaxBody.
const ErrLargeBody = permanent("it is larger than the limit of 32 MiB")

// Windows reports these in place of the errors that package syscall names. No other system has such numbers.
const (
	winsockReset   = syscall.Errno(10054)
	winsockRefused = syscall.Errno(10061)
)

var errDropped = errors.New("the connection was dropped")

// The starts of the descriptions that call for a remedy of their own.
const (
	TimedOut       = "it timed out"
	BadCertificate = "its TLS certificate is not trusted"
	NoTLS          = "the server does not speak https"
	NoSuchHost     = "its host name was not found"
	Refused        = "the connection was refused"
	Challenge      = "it answers with a challenge for bots"
)

// Answered puts a status in plain words.
func Answered(status int) string {
	return strings.TrimSpace(fmt.Sprintf("it answers %d %s", status, http.StatusText(status)))
}

type timeoutError time.Duration

func (e timeoutError) Error() string {
	return fmt.Sprintf("%s after %v", TimedOut, time.Duration(e))
}

// Describe puts a failed request in plain words, and says whether another
// attempt may go better. The words are fixed ones: the error's own text may
// hold a proxy's password, an echoed header, or a port that differs each run.
func Describe(err error) (problem string, transient bool) {
	if e, ok := errors.AsType[permanent](err); ok {
		return e.Error(), false
	}
	if e, ok := errors.AsType[timeoutError](err); ok {
		return e.Error(), true
	}
	if e, ok := errors.AsType[*net.OpError](err); ok && e.Op == "proxyconnect" {
		return "the proxy cannot be reached", true
	}
	if e, ok := errors.AsType[*net.DNSError](err); ok {
		return NoSuchHost, !e.IsNotFound
	}
	if _, ok := errors.AsType[*tls.CertificateVerificationError](err); ok {
		return BadCertificate, false
	}
	_, plain := errors.AsType[tls.RecordHeaderError](err)
	_, corrupt := errors.AsType[flate.CorruptInputError](err)
	switch e, _ := errors.AsType[net.Error](err); {
	case errors.Is(err, weburl.ErrGuarded):
		return weburl.ErrGuarded.Error(), false
	case plain || errors.Is(err, http.ErrSchemeMismatch):
		return NoTLS, false
	case corrupt || errors.Is(err, gzip.ErrHeader) || errors.Is(err, gzip.ErrChecksum):
		return "its gzip data is damaged", false
	case errors.Is(err, fs.ErrPermission):
		return "permission was denied", false
	case errors.Is(err, syscall.ECONNREFUSED) || errors.Is(err, winsockRefused):
		return Refused, true
	case errors.Is(err, io.ErrUnexpectedEOF):
		return "it was cut short", true
	case errors.Is(err, errDropped) || errors.Is(err, io.EOF) || errors.Is(err, syscall.ECONNRESET) || errors.Is(err, winsockReset):
		return errDropped.Error(), true
	case e != nil && e.Timeout():
		return TimedOut, true
	case strings.Contains(err.Error(), "malformed"): // net/http has no type for these
		return "the answer was not valid HTTP", true
	}
	return "the connection failed", true
}

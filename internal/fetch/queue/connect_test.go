package queue

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"net"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/jwt/v2"
	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nkeys"

	"github.com/linksonde/linksonde/internal/fetch/queue/queuetest"
)

// must is for set-up that fails only if the test is wrong.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func writeFile(t *testing.T, content []byte) string {
	path := filepath.Join(t.TempDir(), "file")
	if err := os.WriteFile(path, content, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// connects checks that a connection is made, or if advice is given that it is
// refused with that advice.
func connects(t *testing.T, s Server, advice string) {
	t.Helper()
	l, err := connect(t.Context(), s, func(string) {}, func() {})
	if err == nil {
		l.Close()
	}
	if (err == nil) != (advice == "") || err != nil && (!strings.Contains(err.Error(), advice) || strings.Contains(err.Error(), "s3cret")) {
		t.Errorf("%+v: got %v, want %q", s, err, advice)
	}
}

func TestPasswords(t *testing.T) {
	address := queuetest.Start(t, func(o *server.Options) { o.Username, o.Password = "me", "s3cret/" }).Addr().String()
	connects(t, Server{URL: "nats://me:s3cret%2F@" + address}, "")
	connects(t, Server{URL: "nats://me:s3cret/@" + address}, "percent-encoded")
	connects(t, Server{URL: "nats://me:s3cret@" + address}, "valid credentials")
	connects(t, Server{URL: address}, "valid credentials")
}

func TestCredentialsFile(t *testing.T) {
	operator, system, account, user := must(nkeys.CreateOperator()), must(nkeys.CreateAccount()), must(nkeys.CreateAccount()), must(nkeys.CreateUser())
	resolver := &server.MemAccResolver{}
	for _, key := range []nkeys.KeyPair{system, account} {
		claims := jwt.NewAccountClaims(must(key.PublicKey()))
		if key == account {
			claims.Limits.JetStreamLimits = jwt.JetStreamLimits{DiskStorage: -1, Streams: -1, Consumer: -1}
		}
		if err := resolver.Store(claims.Subject, must(claims.Encode(operator))); err != nil {
			t.Fatal(err)
		}
	}
	url := queuetest.Start(t, func(o *server.Options) {
		o.TrustedKeys, o.AccountResolver, o.SystemAccount = []string{must(operator.PublicKey())}, resolver, must(system.PublicKey())
	}).ClientURL()
	credsFrom := func(issuer nkeys.KeyPair) string {
		token := must(jwt.NewUserClaims(must(user.PublicKey())).Encode(issuer))
		return writeFile(t, must(jwt.FormatUserConfig(token, must(user.Seed()))))
	}
	connects(t, Server{URL: url, Creds: credsFrom(account)}, "")
	connects(t, Server{URL: url, Creds: credsFrom(must(nkeys.CreateAccount()))}, "--nats-creds")
	connects(t, Server{URL: url, Creds: writeFile(t, []byte("s3cret"))}, "--nats-creds")
	connects(t, Server{URL: url}, "--nats-creds")
}

func TestTLS(t *testing.T) {
	private := must(ecdsa.GenerateKey(elliptic.P256(), rand.Reader))
	template := &x509.Certificate{
		NotAfter: time.Now().Add(time.Hour), IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)}, IsCA: true, BasicConstraintsValid: true,
	}
	der := must(x509.CreateCertificate(rand.Reader, template, template, private.Public(), private))
	cert := writeFile(t, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: der}))
	key := writeFile(t, pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: must(x509.MarshalPKCS8PrivateKey(private))}))
	url := queuetest.Start(t, func(o *server.Options) {
		o.TLSConfig = must(server.GenTLSConfig(&server.TLSConfigOpts{CertFile: cert, KeyFile: key, CaFile: cert}))
		o.TLSConfig.ClientAuth = tls.RequireAndVerifyClientCert
	}).ClientURL()

	connects(t, Server{URL: url, CA: cert, Cert: cert, Key: key}, "")
	connects(t, Server{URL: url, CA: cert}, "--nats-cert")
	connects(t, Server{URL: url, Cert: cert, Key: key}, "--nats-ca")
	connects(t, Server{URL: url, CA: key}, "--nats-ca")
	connects(t, Server{URL: queuetest.Start(t).ClientURL(), CA: cert}, "it has no TLS")
}

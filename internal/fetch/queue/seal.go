package queue

import (
	"crypto/aes"
	"crypto/cipher"
	"crypto/pbkdf2"
	"crypto/sha256"
	"encoding/base64"
	"errors"
	"fmt"
	"os"
	"strings"
	"sync"

	"github.com/linksonde/linksonde/crawl"
	"github.com/linksonde/linksonde/internal/fetch/web"
)

// keyRounds makes it slow to guess a password from a sealed cookie.
const keyRounds = 600_000

var errOtherCredentials = errors.New("it has other credentials for the site than another worker: give all of them the same")

// A seal hides the values of the cookies that a site sets for a worker that is
// logged in, as they may be as good as its password. The coordinator needs only
// their names and scope, to send them back round a redirect loop. The key comes
// from the credentials, so any worker that shares them can open the seal.
type seal struct {
	cipher func() (cipher.AEAD, error)
}

// newSeal puts off making the key, as most crawls meet no such cookie.
func newSeal(o crawl.Options, crawlID string) (seal, error) {
	var cookies []byte
	var err error
	if o.CookieFile != "" {
		cookies, err = os.ReadFile(o.CookieFile)
	}
	secret := fmt.Sprintf("%q %q %q", o.Header, o.BasicAuth, cookies)
	return seal{sync.OnceValues(func() (cipher.AEAD, error) {
		key, err := pbkdf2.Key(sha256.New, secret, []byte(crawlID), keyRounds, sha256.Size)
		if err != nil {
			return nil, err
		}
		block, err := aes.NewCipher(key)
		if err != nil {
			return nil, err
		}
		return cipher.NewGCMWithRandomNonce(block)
	})}, err
}

// close seals Set-Cookie headers, and drops those that no cookie jar would take.
func (s seal) close(headers []string) ([]string, error) {
	var sealed []string
	for _, header := range headers {
		name, value, attributes, ok := web.SplitSetCookie(header)
		if !ok {
			continue
		}
		aead, err := s.cipher()
		if err != nil {
			return nil, err
		}
		sealed = append(sealed, name+"="+base64.RawURLEncoding.EncodeToString(aead.Seal(nil, nil, []byte(name+"="+value), nil))+attributes)
	}
	return sealed, nil
}

// open returns the Cookie header that a sealed one stands for.
func (s seal) open(header string) (string, error) {
	if header == "" {
		return "", nil
	}
	aead, err := s.cipher()
	if err != nil {
		return "", err
	}
	pairs := strings.Split(header, "; ")
	for i, pair := range pairs {
		_, value, _ := strings.Cut(pair, "=")
		box, err := base64.RawURLEncoding.DecodeString(value)
		if err == nil {
			box, err = aead.Open(nil, nil, box, nil)
		}
		if err != nil {
			return "", errOtherCredentials
		}
		pairs[i] = string(box)
	}
	return strings.Join(pairs, "; "), nil
}

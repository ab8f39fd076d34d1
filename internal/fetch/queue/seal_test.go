package queue

import (
	"errors"
	"net/http"
	"strings"
	"testing"

	"github.com/linksonde/linksonde/crawl"
)

func TestOnlyTheSameCredentialsOpenASeal(t *testing.T) {
	sealWith := func(password string) seal { return must(newSeal(crawl.Options{BasicAuth: "me:" + password}, "crawl")) }
	sealed := must(sealWith("right").close([]string{"id=s3cret; Path=/in; Max-Age=60", "no cookie", `note="s3cret too"`}))
	if len(sealed) != 2 || strings.Contains(strings.Join(sealed, ""), "s3cret") || !strings.HasSuffix(sealed[0], "; Path=/in; Max-Age=60") {
		t.Fatalf("sealed as %q", sealed)
	}
	header := "id=" + must(http.ParseSetCookie(sealed[0])).Value + "; " + sealed[1]
	if got, err := sealWith("right").open(header); got != `id=s3cret; note="s3cret too"` {
		t.Errorf("opened as %q, %v", got, err)
	}
	if got, err := sealWith("wrong").open(header); !errors.Is(err, errOtherCredentials) {
		t.Errorf("other credentials opened it as %q, %v", got, err)
	}
}

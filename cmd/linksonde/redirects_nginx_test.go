package main

import (
	"fmt"
	"net"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/linksonde/linksonde/internal/findings/redirectmap"
)

// migrationConfig has the old host, the new one, and a staging server that stands for both.
const migrationConfig = `daemon off; master_process off; pid nginx.pid; events {}
http {
	default_type text/html; access_log live.log;
	client_body_temp_path tmp; proxy_temp_path tmp; fastcgi_temp_path tmp; uwsgi_temp_path tmp; scgi_temp_path tmp;
	map $request_uri $moved {
		~^/products/(\d+)$ http://NEW/p/$1;
		/caf%C3%A9 http://NEW/p/cafe;  /item?id=7 http://NEW/p/7;
		/to-gone http://NEW/gone;      /loop-a /loop-b;  /loop-b /loop-a;
		/to-home http://NEW/;          /to-other http://NEW/p/other;  /to-old-host http://OLD/p/left;
		/to-noindex http://NEW/noindex;  /to-canonical http://NEW/canonical;  /to-blocked http://NEW/private/x;
		/two-hops /products/2;         /to-busy http://NEW/busy;
	}
	map $request_uri $lent { /found http://NEW/p/found; }
	server { listen OLD; include old.conf; location = /p/left { return 200 left; } location / { return 404; } }
	server { listen NEW; include new.conf; }
	server { listen STAGING; access_log staging.log; include old.conf; include new.conf; }
}`

const oldLocations = `if ($moved) { return 301 $moved; }
if ($lent) { return 302 $lent; }
location = /stays { return 200 stays; }
location = /refresh { return 200 '<meta http-equiv="refresh" content="0; url=http://NEW/p/refresh">'; }`

const newLocations = `location = / { return 200 home; }
location /p/ { return 200 product; }
location /private/ { return 200 private; }
location = /robots.txt { default_type text/plain; return 200 "User-agent: *\nDisallow: /private/"; }
location = /noindex { add_header X-Robots-Tag noindex; return 200 hidden; }
location = /canonical { return 200 '<link rel="canonical" href="http://NEW/p/1">'; }
location = /busy { return 408; }
location / { return 404; }`

func TestAMigrationBehindNginx(t *testing.T) {
	t.Parallel()
	if _, err := exec.LookPath("nginx"); err != nil {
		t.Skip("needs nginx")
	}
	var listeners []net.Listener
	var names []string
	for _, name := range []string{"OLD", "NEW", "STAGING"} {
		listener, err := net.Listen("tcp", "127.0.0.1:0")
		must(t, err)
		listeners, names = append(listeners, listener), append(names, name, listener.Addr().String())
	}
	fill := strings.NewReplacer(names...).Replace
	work := writeFiles(t, map[string]string{"nginx.conf": fill(migrationConfig), "old.conf": fill(oldLocations), "new.conf": fill(newLocations)})
	for _, listener := range listeners {
		must(t, listener.Close())
	}
	server := exec.CommandContext(t.Context(), "nginx", "-p", work, "-e", "error.log", "-c", "nginx.conf")
	must(t, server.Start())
	t.Cleanup(func() { _ = server.Wait() }) // it was killed
	staging := &nginx{url: fill("http://STAGING")}
	for deadline := time.Now().Add(20 * time.Second); staging.ping() != nil; time.Sleep(20 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("nginx did not start: ", readFile(t, filepath.Join(work, "error.log")))
		}
	}

	rows := []string{
		"/café /p/cafe right", "/item?id=7 /p/7 right", "/to-busy /busy unknown",
		"/forgotten /p/1 broken", "/to-gone /gone broken", "/loop-a /p/1 broken", "/stays /p/stays not-redirected",
		"/to-home /p/1 wrong-target", "/to-other /p/1 wrong-target", "/to-old-host /p/left wrong-target",
		"/to-noindex /noindex not-indexable", "/to-canonical /canonical not-indexable", "/to-blocked /private/x not-indexable",
		"/found /p/found temporary", "/refresh /p/refresh temporary", "/two-hops /p/2 chain",
	}
	for i := len(rows); i < 220; i++ {
		rows = append(rows, fmt.Sprintf("/products/%d /p/%[1]d right", i))
	}
	table := "Old URL,New URL\n"
	for _, row := range rows {
		fields := strings.Fields(row)
		table += fill("http://OLD" + fields[0] + ",http://NEW" + fields[1] + "\n")
	}
	file := writeFile(t, "map.csv", table)
	for _, flags := range [][]string{{"--site", staging.url}, nil, {"--site", fill("http://OLD")}} {
		printed := checkMap(t, file, flags...).exits(exitFailed)
		conforms(t, "redirects", printed)
		for i, row := range decode[redirectmap.Result](printed).Rows {
			if !strings.HasSuffix(rows[i], " "+string(row.Outcome)) {
				t.Errorf("with %q, %s: got %+v", flags, rows[i], row)
			}
		}
		if asked := readFile(t, filepath.Join(work, "live.log")); (asked == "") != slices.Contains(flags, staging.url) {
			t.Errorf("with %q, the live hosts were asked: %.300q", flags, asked)
		}
	}
}

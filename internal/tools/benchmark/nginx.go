//go:build linux

package main

import (
	"bytes"
	"context"
	"fmt"
	"html"
	"io/fs"
	"net"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"
)

const nginxConfig = `daemon off; master_process off; pid "%[1]s/nginx.pid"; events {}
http {
	types { text/html html; text/css css; text/xml xml; } default_type application/octet-stream;
	sendfile on; keepalive_requests 1000000;
	log_format uri '$request_uri'; access_log "%[1]s/access.log" uri;
	server {
		listen %[2]s; root "%[3]s";
		location = /sitemap.xml { root "%[1]s"; }
		location = /robots.txt { return 404; }
	}
}`

// An nginx serves a directory on loopback, with a sitemap of its HTML files.
type nginx struct {
	origin string
	// list is a file of the listed URLs, and html their size in all.
	list    string
	html    int64
	log     string
	process *exec.Cmd
}

func (b *bench) startNginx(ctx context.Context, dir string) (*nginx, error) {
	root, err := filepath.Abs(dir)
	if err != nil {
		return nil, err
	}
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return nil, err
	}
	address := listener.Addr().String()
	_ = listener.Close() // it only found a free port
	n := &nginx{origin: "http://" + address, list: filepath.Join(b.scratch, "urls.txt"), log: filepath.Join(b.scratch, "access.log")}

	var list, sitemap strings.Builder
	err = fs.WalkDir(os.DirFS(root), ".", func(path string, _ fs.DirEntry, err error) error {
		if info, missing := os.Stat(filepath.Join(root, path)); missing == nil && strings.HasSuffix(path, ".html") {
			n.html += info.Size()
			listed := n.origin + (&url.URL{Path: "/" + path}).EscapedPath()
			list.WriteString(listed + "\n")
			sitemap.WriteString("<url><loc>" + html.EscapeString(listed) + "</loc></url>\n")
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	for name, text := range map[string]string{
		"urls.txt":    list.String(),
		"sitemap.xml": `<urlset xmlns="http://www.sitemaps.org/schemas/sitemap/0.9">` + sitemap.String() + "</urlset>\n",
		"nginx.conf":  fmt.Sprintf(nginxConfig, b.scratch, address, root),
	} {
		if err := os.WriteFile(filepath.Join(b.scratch, name), []byte(text), 0o644); err != nil {
			return nil, err
		}
	}

	n.process = exec.CommandContext(ctx, "nginx", "-e", "stderr", "-c", filepath.Join(b.scratch, "nginx.conf"))
	if err := n.process.Start(); err != nil {
		return nil, fmt.Errorf("%w: install nginx", err)
	}
	for range 100 {
		if conn, err := net.Dial("tcp", address); err == nil {
			return n, conn.Close()
		}
		time.Sleep(50 * time.Millisecond)
	}
	n.stop()
	return nil, fmt.Errorf("nginx did not start on %s", address)
}

func (n *nginx) stop() {
	_ = n.process.Process.Kill()
	_ = n.process.Wait() // it reports the kill
}

// requests returns the number of requests since the last call.
func (n *nginx) requests() (int, error) {
	log, err := os.ReadFile(n.log)
	if err != nil {
		return 0, err
	}
	return bytes.Count(log, []byte("\n")), os.Truncate(n.log, 0)
}

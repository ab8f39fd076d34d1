// Package render reads a page's links from headless Chromium, once its scripts
// have run. The browser has no network: each of its requests is intercepted,
// and is either refused or made from here on the crawl's terms.
package render

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"sync"
	"time"

	"github.com/chromedp/chromedp"
)

const (
	// A tab mostly waits, for the network or for a timer.
	tabsPerCore = 2
	maxTabs     = 32
	// choreTimeout bounds work of the browser's that no page takes part in.
	choreTimeout = time.Minute
	closeTimeout = 5 * time.Second
)

// ErrNoBrowser is the error of [Find] when it is given no program and finds none.
var ErrNoBrowser = errors.New("--render needs Chromium or Chrome, and neither is on PATH: install one " +
	"(apt install chromium, brew install --cask google-chrome, winget install Google.Chrome), or name it with --browser")

// Find returns the path of the named browser, or with no name of an installed one.
func Find(program string) (string, error) {
	if program != "" {
		path, err := exec.LookPath(program)
		if err != nil {
			return "", fmt.Errorf("--browser %q is not a program that can be run: install Chromium or Chrome (apt install chromium), and give its path", program)
		}
		return path, nil
	}
	names := []string{"chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome", "chrome-headless-shell"}
	switch runtime.GOOS {
	case "darwin":
		names = append(names, "/Applications/Chromium.app/Contents/MacOS/Chromium", "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome")
	case "windows":
		for _, folder := range []string{"ProgramFiles", "ProgramFiles(x86)", "LocalAppData"} {
			names = append(names, filepath.Join(os.Getenv(folder), `Google\Chrome\Application\chrome.exe`))
		}
	}
	for _, name := range names {
		if path, err := exec.LookPath(name); err == nil {
			return path, nil
		}
	}
	return "", ErrNoBrowser
}

// A Browser is a Chromium with a pool of tabs, which any number of crawls may
// share. It starts when first needed, and again if it dies.
type Browser struct {
	path  string
	seats chan struct{} // one for each tab in use

	mu      sync.Mutex
	process context.Context // done once the process is gone; nil before the first
	kill    func()
	idle    []*tab
}

// NewBrowser returns a Browser for the program at path. Close it when done.
func NewBrowser(path string) *Browser {
	return &Browser{path: path, seats: make(chan struct{}, min(tabsPerCore*runtime.GOMAXPROCS(0), maxTabs))}
}

// Start starts the browser now, to find out whether it can be.
func (b *Browser) Start(ctx context.Context) error {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.start(ctx)
}

// Close ends the browser. Call it when no page is being rendered.
func (b *Browser) Close() {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.stop()
}

func (b *Browser) stop() {
	if b.process != nil {
		// Asked to close, it removes its temporary files. Killed, it does not.
		ctx, cancel := context.WithTimeout(b.process, closeTimeout)
		defer cancel()
		_ = chromedp.Cancel(ctx)
		b.kill()
	}
	b.process, b.idle = nil, nil
}

func (b *Browser) start(ctx context.Context) error {
	if b.process != nil && b.process.Err() == nil {
		return nil
	}
	b.stop()
	allocator, release := chromedp.NewExecAllocator(context.Background(), b.flags()...)
	silence := func(string, ...any) {}
	process, _ := chromedp.NewContext(allocator, chromedp.WithLogf(silence), chromedp.WithErrorf(silence))
	ctx, cancel := context.WithTimeout(ctx, choreTimeout)
	defer cancel()
	defer context.AfterFunc(ctx, release)()
	if err := chromedp.Do(process); err != nil {
		release()
		return fmt.Errorf("cannot start the browser %s (%.300s): check that it runs, or name another with --browser", b.path, err.Error())
	}
	b.process, b.kill = process, release
	return nil
}

func (b *Browser) flags() []chromedp.ExecAllocatorOption {
	options := []chromedp.ExecAllocatorOption{
		chromedp.ExecPath(b.path), chromedp.WindowSize(1280, 1024),
		chromedp.Flag("no-sandbox", os.Geteuid() == 0), // Chromium refuses to run as root with it

		// What escapes interception goes to a proxy that has no address.
		chromedp.ProxyServer("http://nowhere.invalid"),
		chromedp.Flag("proxy-bypass-list", "<-loopback>"),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND"),
		chromedp.Flag("force-webrtc-ip-handling-policy", "disable_non_proxied_udp"),
		chromedp.Flag("webrtc-ip-handling-policy", "disable_non_proxied_udp"),

		chromedp.Flag("disable-features", "BackForwardCache,RenderDocument,Translate,MediaRouter,OptimizationHints,Prerender2,HttpsUpgrades,"+
			"WebRtcHideLocalIpsWithMdns,SpareRendererForSitePerProcess,WebUIOmniboxPopup,WebUIOmniboxAimPopup,InitialWebUI"),
		chromedp.Flag("lang", "en-US"),
		chromedp.Flag("password-store", "basic"),
	}
	for _, name := range []string{
		"headless", "mute-audio", "no-first-run", "no-default-browser-check", "use-mock-keychain",
		"disable-gpu", "disable-quic", "disable-dev-shm-usage", "disable-breakpad", "disable-hang-monitor",
		"disable-background-networking", "disable-component-update", "disable-sync", "disable-extensions", "disable-default-apps",
		"disable-background-timer-throttling", "disable-backgrounding-occluded-windows", "disable-renderer-backgrounding",
	} {
		options = append(options, chromedp.Flag(name, true))
	}
	return options
}

// borrow waits for a clean tab. Hand it back with giveBack.
func (b *Browser) borrow(ctx context.Context) (*tab, error) {
	select {
	case b.seats <- struct{}{}:
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	t, err := b.idleOrNew(ctx)
	if err != nil && ctx.Err() == nil {
		t, err = b.idleOrNew(ctx) // in a new browser, if this one has just died
	}
	if err != nil {
		<-b.seats
	}
	return t, err
}

func (b *Browser) idleOrNew(ctx context.Context) (*tab, error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if err := b.start(ctx); err != nil {
		return nil, err
	}
	if last := len(b.idle) - 1; last >= 0 {
		t := b.idle[last]
		b.idle = b.idle[:last]
		return t, nil
	}
	t, err := openTab(b.process)
	if err != nil {
		b.stop()
		return nil, fmt.Errorf("the browser %s cannot open a tab (%w): check its memory, or name another with --browser", b.path, err)
	}
	return t, nil
}

// giveBack keeps a tab only if it is known to be clean.
func (b *Browser) giveBack(t *tab, clean bool) {
	defer func() { <-b.seats }()
	if !clean {
		t.close()
		return
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	if t.ctx.Err() == nil {
		b.idle = append(b.idle, t)
	}
}

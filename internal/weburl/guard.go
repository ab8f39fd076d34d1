package weburl

import (
	"context"
	"errors"
	"net"
	"net/netip"
	"slices"
	"strings"
	"syscall"
)

// A Guard says which addresses a crawl may connect to. Each admits all that
// the ones before it do, and the zero Guard is the strictest.
type Guard uint8

// The guards.
const (
	// Public admits only addresses of the public internet.
	Public Guard = iota
	// Private also admits loopback and private networks.
	Private
	// LinkLocal admits every address, those of cloud metadata services too.
	LinkLocal
)

// ErrGuarded is the error for an address that a Guard does not admit.
var ErrGuarded = errors.New("it leads to a private, loopback or link-local address, which a crawl of this site may not reach")

// A Resolver looks up host names, as [net.Resolver] does. Nil is the system's.
type Resolver interface {
	LookupNetIP(ctx context.Context, network, host string) ([]netip.Addr, error)
}

// GuardFor returns the Guard for a crawl that the user started at url: the
// strictest that admits one of its addresses.
func GuardFor(ctx context.Context, r Resolver, url string) Guard {
	addresses := lookup(ctx, r, Hostname(url))
	if len(addresses) == 0 {
		return Public
	}
	g := LinkLocal
	for _, a := range addresses {
		g = min(g, needs(a))
	}
	return g
}

func (g Guard) admits(a netip.Addr) bool {
	return needs(a) <= g
}

// Control is for [net.Dialer]. It sees the very address that is dialled, so
// that no change of DNS answers gets past it.
func (g Guard) Control(_, address string, _ syscall.RawConn) error {
	if a, err := netip.ParseAddrPort(address); err != nil || !g.admits(a.Addr()) {
		return ErrGuarded
	}
	return nil
}

// Check is for when something else dials: a proxy or a browser. It returns
// ErrGuarded if url's host has an address that is not admitted. A name that
// does not resolve here passes, as it may be known only to the proxy.
func (g Guard) Check(ctx context.Context, r Resolver, url string) error {
	for _, a := range lookup(ctx, r, Hostname(url)) {
		if !g.admits(a) {
			return ErrGuarded
		}
	}
	return nil
}

// IsLoopback reports whether url names this machine, without a look-up.
func IsLoopback(url string) bool {
	a, ok := literal(Hostname(url))
	return ok && (a.IsLoopback() || a.IsUnspecified())
}

func literal(host string) (netip.Addr, bool) {
	if name := strings.TrimSuffix(host, "."); name == "localhost" || strings.HasSuffix(name, ".localhost") {
		return netip.AddrFrom4([4]byte{127, 0, 0, 1}), true
	}
	a, err := netip.ParseAddr(host)
	return a.Unmap(), err == nil
}

func lookup(ctx context.Context, r Resolver, host string) []netip.Addr {
	if a, ok := literal(host); ok {
		return []netip.Addr{a}
	}
	if r == nil {
		r = net.DefaultResolver
	}
	addresses, _ := r.LookupNetIP(ctx, "ip", host) // a failure is no addresses
	return addresses
}

var (
	nat64     = netip.MustParsePrefix("64:ff9b::/96")
	sixToFour = netip.MustParsePrefix("2002::/16")
	// cloudEndpoints serve a machine's own secrets, though they are not link-local: those of AWS, Azure, Google, Alibaba and Oracle.
	cloudEndpoints = []netip.Prefix{
		netip.MustParsePrefix("fd00:ec2::/64"),
		netip.MustParsePrefix("168.63.129.16/32"),
		netip.MustParsePrefix("fd20:ce::254/128"),
		netip.MustParsePrefix("100.100.100.200/32"),
		netip.MustParsePrefix("192.0.0.192/32"),
	}
	// reserved holds the ranges that are not public and that netip has no name for.
	reserved = []netip.Prefix{
		netip.MustParsePrefix("0.0.0.0/8"),
		netip.MustParsePrefix("100.64.0.0/10"),
		netip.MustParsePrefix("192.0.0.0/24"),
		netip.MustParsePrefix("198.18.0.0/15"),
		netip.MustParsePrefix("240.0.0.0/4"),
		netip.MustParsePrefix("::/96"),
		netip.MustParsePrefix("64:ff9b:1::/48"),
		netip.MustParsePrefix("fec0::/10"),
	}
)

// needs returns the strictest Guard that admits a.
func needs(a netip.Addr) Guard {
	a = a.Unmap().WithZone("")
	switch b := a.As16(); {
	case nat64.Contains(a):
		a = netip.AddrFrom4([4]byte(b[12:]))
	case sixToFour.Contains(a):
		a = netip.AddrFrom4([4]byte(b[2:6]))
	}
	if a.IsLinkLocalUnicast() || a.IsMulticast() || isIn(cloudEndpoints, a) {
		return LinkLocal
	}
	if !a.IsGlobalUnicast() || a.IsPrivate() || isIn(reserved, a) {
		return Private
	}
	return Public
}

func isIn(prefixes []netip.Prefix, a netip.Addr) bool {
	return slices.ContainsFunc(prefixes, func(p netip.Prefix) bool { return p.Contains(a) })
}

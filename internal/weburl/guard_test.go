package weburl

import (
	"context"
	"errors"
	"net/netip"
	"strings"
	"testing"
)

// These tests only judge addresses. They dial nothing, and look nothing up.

func TestGuards(t *testing.T) {
	for least, addresses := range map[Guard]string{
		Public:    "203.0.113.9 2001:db8::1 64:ff9b::cb00:7109 172.32.0.1 168.63.129.17",
		Private:   "127.0.0.1 ::1 0.0.0.0 :: 10.1.2.3 172.16.0.1 192.168.0.1 100.64.0.1 fd12::1 ::ffff:10.0.0.1 64:ff9b::7f00:1 2002:a00:1:: 255.255.255.255",
		LinkLocal: "169.254.1.1 fe80::1%eth0 ::ffff:169.254.1.1 224.0.0.1 fd00:ec2::254 168.63.129.16 ::ffff:168.63.129.16 64:ff9b::a83f:8110 100.100.100.200",
	} {
		for text := range strings.FieldsSeq(addresses) {
			address := netip.AddrPortFrom(netip.MustParseAddr(text), 80).String()
			for g := Public; g <= LinkLocal; g++ {
				if err := g.Control("tcp", address, nil); (err == nil) != (g >= least) {
					t.Errorf("guard %d on %s: %v", g, text, err)
				}
			}
		}
	}
}

type fakeDNS map[string]string

func (d fakeDNS) LookupNetIP(_ context.Context, _, host string) (addresses []netip.Addr, _ error) {
	for text := range strings.FieldsSeq(d[host]) {
		addresses = append(addresses, netip.MustParseAddr(text))
	}
	return addresses, nil
}

func TestGuardForNames(t *testing.T) {
	dns := fakeDNS{"public.test": "203.0.113.9", "staging.test": "10.0.0.1", "mixed.test": "203.0.113.9 10.0.0.1"}
	for host, c := range map[string]struct {
		guard   Guard
		guarded bool
	}{
		"public.test": {Public, false}, "unknown.test": {Public, false}, "mixed.test": {Public, true},
		"staging.test": {Private, true}, "app.localhost:81": {Private, true}, "[::1]:81": {Private, true},
	} {
		url := "http://" + host + "/"
		if got := GuardFor(t.Context(), dns, url); got != c.guard {
			t.Errorf("%s gets guard %d", host, got)
		}
		if err := Public.Check(t.Context(), dns, url); errors.Is(err, ErrGuarded) != c.guarded {
			t.Errorf("%s: %v", host, err)
		}
	}
}

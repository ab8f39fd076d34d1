package web

import (
	"net"
	"os"
	"syscall"
	"testing"
)

func TestWinsocksErrorsAreRecognised(t *testing.T) {
	for number, want := range map[syscall.Errno]string{10061: Refused, 10054: errDropped.Error()} {
		if got, _ := Describe(&net.OpError{Op: "dial", Err: os.NewSyscallError("connectex", number)}); got != want {
			t.Errorf("error %d: %s", number, got)
		}
	}
}

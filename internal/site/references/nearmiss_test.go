package references

import (
	"slices"
	"strings"
	"testing"
)

func TestNearMisses(t *testing.T) {
	targets := strings.Fields("Usage café-au-lait install item-a item-b step-1")
	names := strings.Fields("usage cafe-au-lait instal installs isntall item-c step-2 other")
	want := []string{"Usage", "café-au-lait", "install", "install", "install", "", "", ""}
	if got := nearMisses(names, targets); !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}

package weburl

import (
	"cmp"
	"testing"
)

func TestRedactAll(t *testing.T) {
	for text, want := range map[string]string{
		"http://u:p@h/a": "http://h/a", "u:p@h:80": "h:80", "!u:p@h": "!h", "nats://token@h,nats://u:p@i": "nats://h,nats://i",
		`open "https://u:p/#?@x@h/": no`: `open "https://h/": no`, "open http:/u:p@h/a": "open h/a", "--host=:p@h": "--host=h", "//u:@h": "//h",
		"https://h/@name": "", "https://h:8443/@name": "", "http://h/wiki/User:a@b": "", "write to a@b.test": "", "mailto:a@b.test": "", "*/@*": "", `C:\a@b`: "",
	} {
		if got := RedactAll(text); got != cmp.Or(want, text) {
			t.Errorf("%s: got %s", text, got)
		}
	}
}

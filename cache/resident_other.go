//go:build !linux

package cache

// releasePages leaves it to the system to take back the pages of a mapping.
func releasePages(uintptr, int64) {}

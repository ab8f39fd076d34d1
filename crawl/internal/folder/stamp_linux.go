package folder

import (
	"io/fs"
	"syscall"
)

// changeTime tells a rebuild even if that gives every file a fixed date, as reproducible builds do.
func changeTime(info fs.FileInfo) int64 {
	if stat, ok := info.Sys().(*syscall.Stat_t); ok {
		return stat.Ctim.Nano()
	}
	return 0
}

//go:build !linux && !darwin

package folder

import "io/fs"

func changeTime(fs.FileInfo) int64 { return 0 }

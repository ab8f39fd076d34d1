package cache

import "syscall"

// releasePages takes part of a shared mapping out of resident memory. Its content stays as it is.
func releasePages(address uintptr, size int64) {
	_, _, _ = syscall.Syscall(syscall.SYS_MADVISE, address, uintptr(size), syscall.MADV_DONTNEED) // it is only advice
}

// Package outfile writes the files that a user names, whole or not at all.
package outfile

import (
	"cmp"
	"crypto/rand"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// Check finds out, before any work, that a file could not be saved at path, or
// would replace a cache or one of the command's other files. Its errors call the
// file a kind, such as "report", and suggest an example of a name.
func Check(kind, example, path string, others ...string) error {
	for _, other := range others {
		if other != "" && sameFile(path, other) {
			return fmt.Errorf("the %s would replace %s, which this command uses: give it another name", kind, other)
		}
	}
	if strings.EqualFold(filepath.Ext(followed(path)), ".linksonde") || holdsCache(path) {
		return fmt.Errorf("%s is the name of a cache: give the %s another", path, kind)
	}
	switch info, err := os.Stat(path); {
	case err == nil && info.IsDir(), os.IsPathSeparator(path[len(path)-1]):
		return fmt.Errorf("%s is a folder: name a file in it, such as %s", path, example)
	case err == nil && !info.Mode().IsRegular():
		return nil
	}
	draft, err := createDraft(followed(path))
	if err != nil {
		return saveError(path, err)
	}
	return cmp.Or(draft.Close(), os.Remove(draft.Name()))
}

// holdsCache reports whether a file begins as bbolt's do, in either byte order.
func holdsCache(path string) bool {
	const offset, magic = 16, 0xED0CDAED
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return false
	}
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer file.Close()
	var word [4]byte
	_, err = file.ReadAt(word[:], offset)
	return err == nil && (binary.LittleEndian.Uint32(word[:]) == magic || binary.BigEndian.Uint32(word[:]) == magic)
}

func sameFile(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	if errA != nil && errB != nil && filepath.Base(a) == filepath.Base(b) { // neither is made yet
		infoA, errA = os.Stat(filepath.Dir(a))
		infoB, errB = os.Stat(filepath.Dir(b))
	}
	return errA == nil && errB == nil && os.SameFile(infoA, infoB)
}

// followed is the file that path leads to, if it is a symbolic link.
func followed(path string) string {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		return target
	}
	return path
}

// createDraft is not os.CreateTemp, which would keep others from reading the file.
func createDraft(path string) (*os.File, error) {
	name := filepath.Join(filepath.Dir(path), ".linksonde-"+rand.Text()+".tmp")
	return os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
}

// Save makes what write writes the content of path. If it fails, the file
// stays as it was. A device or a pipe is written to in place.
func Save(path string, write func(io.Writer) error) error {
	earlier, statErr := os.Stat(path)
	if statErr == nil && !earlier.Mode().IsRegular() {
		stream, err := os.OpenFile(path, os.O_WRONLY, 0)
		if err != nil {
			return saveError(path, err)
		}
		return saveError(path, cmp.Or(write(stream), stream.Close()))
	}
	draft, err := createDraft(followed(path))
	if err != nil {
		return saveError(path, err)
	}
	if statErr == nil {
		_ = draft.Chmod(earlier.Mode().Perm()) // not every file system has modes
	}
	if err = cmp.Or(write(draft), draft.Sync(), draft.Close()); err == nil {
		err = os.Rename(draft.Name(), followed(path))
	}
	if err != nil {
		_ = os.Remove(draft.Name()) // the first error is the one to tell
	}
	return saveError(path, err)
}

// saveError names the file in an error, in place of its draft.
func saveError(path string, err error) error {
	failure, ok := errors.AsType[*fs.PathError](err)
	switch {
	case !ok:
		return err
	case errors.Is(err, fs.ErrNotExist):
		return fmt.Errorf("cannot write %s, as there is no folder %s: make it, or give another name", path, filepath.Dir(path))
	}
	return fmt.Errorf("cannot write %s: %w: give another place", path, failure.Err)
}

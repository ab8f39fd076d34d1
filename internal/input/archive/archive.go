// Package archive opens the files that hold several tables or logs: ZIP
// archives and Excel workbooks.
package archive

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
	"path"
	"strings"
)

// Magic starts every ZIP archive and workbook.
const Magic = "PK\x03\x04"

// The limits are checked before anything is unpacked.
const (
	maxPacked   = 128 << 20
	maxUnpacked = 4 << 30
	maxWorkbook = 256 << 20
	maxFiles    = 1000
)

// A Part is a file of an archive, or a sheet of a workbook.
type Part struct {
	Name string
	// Open starts at the part's beginning each time. A sheet comes as tab-separated text.
	Open func() (io.ReadCloser, error)
}

// Read calls use with the parts of the archive or workbook in r. They cannot be
// opened after it returns. Errors do not name the file.
func Read(r io.Reader, use func([]Part) error) error {
	packed, err := io.ReadAll(io.LimitReader(r, maxPacked+1))
	if err != nil {
		return err
	}
	if len(packed) > maxPacked {
		return errors.New("it is larger than the limit of 128 MiB for an archive or a workbook; unzip it, or save the sheet as CSV")
	}
	z, err := zip.NewReader(bytes.NewReader(packed), int64(len(packed)))
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) { // no name is used as a path
		return fmt.Errorf("it is a damaged archive or workbook (%w); download it again, or save the sheet as CSV", err)
	}
	if len(z.File) > maxFiles {
		return errors.New("it holds more than the limit of 1,000 files; unzip it, or save the sheet as CSV")
	}
	var size uint64 // archive/zip refuses to unpack more than is declared
	var parts []Part
	isWorkbook := false
	for _, f := range z.File {
		size += min(f.UncompressedSize64, maxUnpacked+1)
		switch {
		case f.Flags&1 != 0:
			return errors.New("it is locked with a password; unzip it first")
		case f.Name == "xl/workbook.xml":
			isWorkbook = true
		case f.Name == "xl/workbook.bin", f.Name == "content.xml", f.Name == "word/document.xml", f.Name == "Index/Document.iwa":
			return errors.New("it is a document in a format other than .xlsx; save it as .xlsx or CSV")
		case !f.FileInfo().IsDir() && !strings.HasPrefix(path.Base(f.Name), "."): // macOS adds ._ files
			parts = append(parts, Part{Name: f.Name, Open: f.Open})
		}
	}
	switch {
	case isWorkbook && size > maxWorkbook:
		return errors.New("it unpacks to more than the limit of 256 MiB for a workbook; save the sheet as CSV")
	case isWorkbook:
		return readWorkbook(z, packed, use)
	case size > maxUnpacked:
		return errors.New("it unpacks to more than the limit of 4 GiB for an archive; unzip it first")
	}
	return use(parts)
}

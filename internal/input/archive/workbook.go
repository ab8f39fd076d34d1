package archive

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
	"path"
	"regexp"
	"strings"

	"github.com/xuri/excelize/v2"
)

// maxCells bounds the work for a small file whose rows each reach far to the right.
const maxCells = 50_000_000

var sheetEnd = regexp.MustCompile(`</(\w+:)?worksheet\s*>|<(\w+:)?worksheet[^<>]*/>`)

func readWorkbook(z *zip.Reader, packed []byte, use func([]Part) error) error {
	for _, f := range z.File {
		if err := checkWhole(f); err != nil {
			return damaged(err)
		}
	}
	// Raw values are the same in every locale. Equal limits keep excelize from writing temporary files.
	book, err := excelize.OpenReader(bytes.NewReader(packed),
		excelize.Options{RawCellValue: true, UnzipSizeLimit: maxWorkbook, UnzipXMLSizeLimit: maxWorkbook})
	if err != nil {
		return damaged(err)
	}
	defer func() { _ = book.Close() }() // only read
	var parts []Part
	for _, name := range book.GetSheetList() {
		if visible, _ := book.GetSheetVisible(name); !visible {
			continue
		}
		parts = append(parts, Part{Name: name, Open: func() (io.ReadCloser, error) {
			rows, err := book.Rows(name)
			if err != nil {
				return nil, damaged(err)
			}
			return &sheet{rows: rows}, nil
		}})
	}
	return use(parts)
}

// checkWhole finds a file that fails its checksum, or a sheet that is cut short.
// excelize would give the rows before the damage, and no error.
func checkWhole(f *zip.File) error {
	const tail = 1024
	r, err := f.Open()
	if err != nil {
		return err
	}
	defer func() { _ = r.Close() }() // only read
	if _, err := io.CopyN(io.Discard, r, max(0, int64(f.UncompressedSize64)-tail)); err != nil {
		return err
	}
	end, err := io.ReadAll(r)
	if isSheet, _ := path.Match("xl/worksheets/*.xml", f.Name); err == nil && isSheet && !sheetEnd.Match(end) {
		return errors.New("a sheet is cut short")
	}
	return err
}

func damaged(err error) error {
	return fmt.Errorf("it is a damaged workbook (%w); save it again, or as CSV", err)
}

// A sheet reads as tab-separated text, with a line for each row.
type sheet struct {
	rows  *excelize.Rows
	text  bytes.Buffer
	cells int
}

var cellEscapes = strings.NewReplacer(`"`, `""`, "\t", " ", "\r", " ", "\n", " ")

func (s *sheet) Read(p []byte) (int, error) {
	for s.text.Len() < len(p) && s.rows.Next() {
		cells, err := s.rows.Columns(excelize.Options{RawCellValue: true})
		if err != nil {
			return 0, damaged(err)
		}
		if s.cells += len(cells); s.cells > maxCells {
			return 0, errors.New("a sheet has more than the limit of 50 million cells; save it as CSV")
		}
		for i, cell := range cells {
			if i > 0 {
				s.text.WriteByte('\t')
			}
			if strings.ContainsAny(cell, "\"\t\r\n") {
				cell = `"` + cellEscapes.Replace(cell) + `"`
			}
			s.text.WriteString(cell)
		}
		s.text.WriteByte('\n')
	}
	if err := s.rows.Error(); err != nil {
		return 0, damaged(err)
	}
	return s.text.Read(p)
}

func (s *sheet) Close() error { return s.rows.Close() }

package outfile

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"testing"
)

func TestAFileIsReplacedWholeOrNotAtAll(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "report.html")
	for _, step := range []struct {
		text, want string
		failure    error
	}{{"first", "first", nil}, {"half", "first", errors.New("interrupted")}, {"second", "second", nil}} {
		err := Save(path, func(w io.Writer) error {
			_, err := io.WriteString(w, step.text)
			return errors.Join(err, step.failure)
		})
		content, _ := os.ReadFile(path)
		files, _ := os.ReadDir(dir)
		if !errors.Is(err, step.failure) || string(content) != step.want || len(files) != 1 {
			t.Errorf("after %q: error %v, content %q, files %v", step.text, err, content, files)
		}
	}
}

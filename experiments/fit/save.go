package fit

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/chernoff/chernoff/experiments/sheet"
)

// seal starts the experiment's last line, which lists a checksum of each file.
const seal = "# fit replaces its files only while they match these checksums:"

// output is a file to write.
type output struct {
	path  string
	write func(io.Writer) error
}

// Save writes the experiment to a path, and its tables beside it, each through
// create. It replaces only files that it wrote there before, and that nobody has
// edited since.
func (s *Study) Save(path string, create func(path string, content func(io.Writer) error) error) error {
	stem := strings.TrimSuffix(path, filepath.Ext(path))
	sensors, heldOut := stem+"-sensors.csv", stem+"-held-out.csv"
	tables := []output{{sensors, s.writeSensors}}
	if s.family.PerSymbol {
		tables = append(tables, output{stem + "-bins.csv", s.writeBins})
	}
	if s.options.Holdout > 0 {
		tables = append(tables, output{heldOut, s.writeHeldOut})
	}
	if err := s.checkReplaceable(path, tables); err != nil {
		return err
	}
	text := s.experimentText(filepath.Base(sensors), filepath.Base(heldOut)) + "\n"
	sums := []string{checksum(crc32.ChecksumIEEE([]byte(text)))}
	for _, table := range tables {
		sum := crc32.NewIEEE()
		err := create(table.path, func(to io.Writer) error {
			buffer := bufio.NewWriter(io.MultiWriter(to, sum))
			return cmp.Or(table.write(buffer), buffer.Flush())
		})
		if err != nil {
			return err
		}
		sums = append(sums, checksum(sum.Sum32()))
	}
	return create(path, func(to io.Writer) error {
		_, err := fmt.Fprintf(to, "%s%s %s\n", text, seal, strings.Join(sums, " "))
		return err
	})
}

func checksum(sum uint32) string { return fmt.Sprintf("%08x", sum) }

func (s *Study) checkReplaceable(path string, tables []output) error {
	refuse := func(path string) error {
		return sheet.Errorf(path, 0, "already exists, and is not as fit wrote it; remove it, or choose another name with -o")
	}
	var sums []string
	if earlier, err := os.ReadFile(path); !errors.Is(err, fs.ErrNotExist) {
		text, listed, _ := bytes.Cut(earlier, []byte(seal))
		if sums = strings.Fields(string(listed)); bytes.Count(listed, []byte("\n")) != 1 || !slices.Contains(sums, checksum(crc32.ChecksumIEEE(text))) {
			return refuse(path)
		}
	}
	source, _ := os.Stat(s.source.path)
	for _, table := range tables {
		info, err := os.Stat(table.path)
		if errors.Is(err, fs.ErrNotExist) {
			continue
		}
		if os.SameFile(info, source) {
			return sheet.Errorf(table.path, 0, "is the file being fitted, and would be replaced; choose another name with -o")
		}
		if !slices.Contains(sums, checksumOfFile(table.path)) {
			return refuse(table.path)
		}
	}
	return nil
}

// checksumOfFile returns nothing for a file that cannot be read.
func checksumOfFile(path string) string {
	file, err := os.Open(path)
	if err != nil {
		return ""
	}
	defer file.Close()
	sum := crc32.NewIEEE()
	if _, err := io.Copy(sum, file); err != nil {
		return ""
	}
	return checksum(sum.Sum32())
}

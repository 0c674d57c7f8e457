package fit

import (
	"bufio"
	"bytes"
	"cmp"
	"crypto/rand"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/chernoff/chernoff/experiments/internal/datafile"
	"github.com/chernoff/chernoff/experiments/internal/limits"
	"github.com/chernoff/chernoff/experiments/internal/sensorfile"
	"github.com/chernoff/chernoff/experiments/sheet"
)

// seal starts the experiment's last line, which lists a checksum of each file.
const seal = "# fit replaces its files only while they match these checksums:"

// output is a file that fit may write.
type output struct {
	path   string
	write  func(io.Writer) error
	wanted bool // by this study
}

// Save writes the experiment to a path, and its tables beside it, each through
// create. It replaces only files that it wrote there before, and that nobody has
// edited since. If a file cannot be written, it puts back the earlier ones.
func (s *Study) Save(path string, create func(path string, content func(io.Writer) error) error) error {
	stem := strings.TrimSuffix(path, filepath.Ext(path))
	sensors, heldOut := stem+"-sensors.csv", stem+"-held-out.csv"
	tables := []output{
		{sensors, s.writeSensors, true},
		{stem + "-bins.csv", s.writeBins, s.family.PerSymbol},
		{heldOut, s.writeHeldOut, s.options.Holdout > 0},
	}
	leftOver, err := s.checkReplaceable(path, tables)
	if err != nil {
		return err
	}
	text := s.experimentText(filepath.Base(sensors), filepath.Base(heldOut)) + "\n"
	sums := []string{checksum(crc32.ChecksumIEEE([]byte(text)))}
	var earlier backups
	for _, table := range tables {
		if !table.wanted {
			continue
		}
		earlier.setAside(table.path)
		err := create(table.path, func(to io.Writer) error {
			sum, err := table.writeTo(to)
			sums = append(sums, sum)
			return err
		})
		if err != nil {
			return earlier.settle(err)
		}
	}
	return earlier.settle(create(path, func(to io.Writer) error {
		_, err := fmt.Fprintf(to, "%s%s %s\n", text, seal, strings.Join(append(sums, leftOver...), " "))
		return err
	}))
}

// writeTo returns the checksum of what it wrote.
func (o output) writeTo(to io.Writer) (string, error) {
	sum := crc32.NewIEEE()
	buffer := bufio.NewWriter(io.MultiWriter(to, sum))
	err := cmp.Or(o.write(buffer), buffer.Flush())
	return checksum(sum.Sum32()), err
}

func checksum(sum uint32) string { return fmt.Sprintf("%08x", sum) }

// checkReplaceable returns the checksums of the tables that an earlier fit wrote and
// this one does not need. They stay in the seal, so that a later fit may replace them.
func (s *Study) checkReplaceable(path string, tables []output) (leftOver []string, err error) {
	refuse := func(path string) error {
		return sheet.Errorf(path, 0, "already exists, and is not as fit wrote it; "+
			"remove it, or choose another name with -o")
	}
	var sums []string
	if earlier, err := os.ReadFile(path); !errors.Is(err, fs.ErrNotExist) {
		text, listed, _ := bytes.Cut(earlier, []byte(seal))
		sums = strings.Fields(string(listed))
		if bytes.Count(listed, []byte("\n")) != 1 || !slices.Contains(sums, checksum(crc32.ChecksumIEEE(text))) {
			return nil, refuse(path)
		}
	}
	source, _ := os.Stat(s.path)
	for _, table := range tables {
		info, err := os.Stat(table.path)
		if errors.Is(err, fs.ErrNotExist) {
			continue
		}
		sum := checksumOfFile(table.path)
		switch sealed := slices.Contains(sums, sum); {
		case !table.wanted && sealed:
			leftOver = append(leftOver, sum)
		case !table.wanted:
		case os.SameFile(info, source):
			return nil, sheet.Errorf(table.path, 0,
				"is the file being fitted, and would be replaced; choose another name with -o")
		case !sealed: // a fit that was killed leaves its tables unsealed, and nothing is lost in writing the same again
			if again, _ := table.writeTo(io.Discard); again != sum {
				return nil, refuse(table.path)
			}
		}
	}
	return leftOver, nil
}

// checksumOfFile returns nothing for a file that cannot be read, or is a device or a pipe.
func checksumOfFile(path string) string {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return ""
	}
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

// backups keeps the earlier tables until the experiment that seals the new ones is written.
type backups []backup

type backup struct{ path, aside string } // aside is empty if there was no file

func (b *backups) setAside(path string) {
	aside := filepath.Join(filepath.Dir(path), ".fit-"+rand.Text())
	if info, err := os.Lstat(path); errors.Is(err, fs.ErrNotExist) {
		*b = append(*b, backup{path: path})
	} else if err == nil && info.Mode().IsRegular() && os.Rename(path, aside) == nil { // a link must stay one
		*b = append(*b, backup{path, aside})
	}
}

// settle puts the earlier tables back after a failure, and otherwise removes them.
func (b backups) settle(failure error) error {
	var err error
	for _, file := range b {
		switch {
		case failure != nil && file.aside != "":
			err = errors.Join(err, os.Rename(file.aside, file.path))
		case failure != nil:
			_ = os.Remove(file.path) // the failure may have left none
		case file.aside != "":
			err = errors.Join(err, os.Remove(file.aside))
		}
	}
	if failure != nil && err == nil {
		return fmt.Errorf("%w; the files are left as they were before", failure)
	}
	return errors.Join(failure, err)
}

// The writers here leave errors of writing to the bufio.Writer that they are given.

func writeRow(w io.Writer, fields ...string) {
	for k, field := range fields {
		fields[k] = datafile.Field(field)
	}
	fmt.Fprintln(w, strings.Join(fields, ","))
}

func number(y float64) string { return strconv.FormatFloat(y, 'g', -1, 64) }

func (s *Study) writeSensors(w io.Writer) error {
	indices := limits.IndexNames[:3]
	if s.family.PerSymbol {
		indices = limits.IndexNames[:]
	}
	writeRow(w, slices.Concat(indices, sensorfile.ParameterNames(s.family))...)
	for l, laws := range s.table {
		for i, row := range laws {
			for u, values := range row {
				fields := []string{s.sensors[l], s.labels[i].name, s.actions[u]}
				for k, value := range values {
					if s.family.PerSymbol {
						writeRow(w, s.sensors[l], s.labels[i].name, s.actions[u], strconv.Itoa(k+1), number(value))
					} else {
						fields = append(fields, number(value))
					}
				}
				if !s.family.PerSymbol {
					writeRow(w, fields...)
				}
			}
		}
	}
	return nil
}

// writeBins tells a reader which values each symbol stands for. An open end is empty.
func (s *Study) writeBins(w io.Writer) error {
	writeRow(w, "sensor", "action", "symbol", "above", "up_to")
	for k, c := range s.columns {
		sensor, action := s.sensors[k/len(s.actions)], s.actions[k%len(s.actions)]
		ends := []string{""}
		for _, edge := range c.edges {
			ends = append(ends, number(edge))
		}
		ends = append(ends, "")
		for bin := range len(ends) - 1 {
			writeRow(w, sensor, action, strconv.Itoa(bin+1), ends[bin], ends[bin+1])
		}
	}
	return nil
}

func (s *Study) writeHeldOut(w io.Writer) error {
	writeRow(w, append([]string{sensorfile.LabelColumn}, sensorfile.MeasuredColumns(s.sensors, s.actions)...)...)
	var line []byte
	for i, values := range s.heldOut {
		label := datafile.Field(s.labels[i].name)
		for row := range slices.Chunk(values, len(s.columns)) {
			line = append(line[:0], label...)
			for _, y := range row {
				line = strconv.AppendFloat(append(line, ','), y, 'g', -1, 64)
			}
			line = append(line, '\n')
			_, _ = w.Write(line)
		}
	}
	return nil
}

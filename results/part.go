package results

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"hash/maphash"
	"os"
	"regexp"

	"github.com/apache/arrow/go/v17/parquet/file"
)

// A part is an immutable Parquet file. Its name is its checksum, and its footer
// says which study and which trials it holds. So it can be checked, and moved
// between folders, by itself.

const partKey = "chernoff.part"

var partPattern = regexp.MustCompile(`^part-[0-9a-f]{32}\.parquet$`)

func partName(raw []byte) string {
	digest := sha256.Sum256(raw)
	return fmt.Sprintf("part-%x.parquet", digest[:16])
}

// partIndex is the footer's entry.
type partIndex struct {
	Study string     `json:"study"`
	Spans []partSpan `json:"spans"` // in the order of the rows
	// Estimates takes the place of Spans in a part of errors/.
	Estimates []indexedEstimate `json:"estimates,omitempty"`
}

type partSpan struct {
	Cell   string `json:"cell"`
	First  int64  `json:"first"`
	Trials int64  `json:"trials"`
	// Study is given where the cell's is not the whole part's: it has a named
	// model, or a user's protocol or policy.
	Study string `json:"study,omitempty"`
}

func (r *Run) encodePart(into *bytes.Buffer, batches []Batch) error {
	index := partIndex{Study: r.study}
	for _, batch := range batches {
		if last := len(index.Spans) - 1; last >= 0 && index.Spans[last].Cell == batch.Cell.ID && index.Spans[last].First+index.Spans[last].Trials == batch.First {
			index.Spans[last].Trials += int64(len(batch.Trials))
		} else {
			span := partSpan{Cell: batch.Cell.ID, First: batch.First, Trials: int64(len(batch.Trials))}
			if study := r.namer.studies[studyKey(batch.Cell)]; study != r.study {
				span.Study = study
			}
			index.Spans = append(index.Spans, span)
		}
	}
	text, err := json.Marshal(index)
	if err != nil {
		return err
	}
	writer := newParquetWriter(into, r.columns(), []entry{{partKey, string(text)}}, codecs[Zstd])
	return errors.Join(writer.writeGroup(batches), writer.close())
}

// damageError says why a file in trials/ is not data. Any other error means
// that the file could not be read, and says nothing about it.
type damageError string

func (e damageError) Error() string { return string(e) }

const maxPartBytes = 1 << 28

// readPart returns a part's bytes, if they match its name. The library never
// sees any others: a flipped bit can crash it, or read as wrong data.
func readPart(path, name string, into *bytes.Buffer) error {
	if err := readUnchecked(path, name, into); err != nil {
		return err
	}
	if partName(into.Bytes()) != name {
		return cmp.Or[error](pointerIn(into.Bytes()), damageError("does not match its checksum: it was truncated or altered"))
	}
	return nil
}

var fingerprintSeed = maphash.MakeSeed()

// fingerprintOf is a hash for this process alone, many times faster than the checksum.
func fingerprintOf(raw []byte) uint64 { return maphash.Bytes(fingerprintSeed, raw) }

// reread is [readPart] for a part that has passed it. Bytes with the fingerprint
// of those that passed need no second checksum.
func (p *part) reread(path string, into *bytes.Buffer) error {
	if err := readUnchecked(path, p.name, into); err != nil || fingerprintOf(into.Bytes()) == p.fingerprint {
		return err
	}
	return readPart(path, p.name, into)
}

func readUnchecked(path, name string, into *bytes.Buffer) error {
	if !partPattern.MatchString(name) {
		return damageError("is not a part that chernoff wrote")
	}
	part, err := os.Open(path)
	if err != nil {
		return cmp.Or(standInFor(path), err)
	}
	defer part.Close()
	info, err := part.Stat()
	if err != nil {
		return err
	}
	if !info.Mode().IsRegular() || info.Size() > maxPartBytes {
		return damageError("is not a part that chernoff wrote")
	}
	into.Reset()
	into.Grow(int(info.Size()) + bytes.MinRead)
	_, err = into.ReadFrom(part)
	return err
}

func decodeIndex(raw []byte) (index partIndex, err error) {
	defer recoverAs(&err)
	reader, err := file.NewParquetReader(bytes.NewReader(raw))
	if err != nil {
		return index, err
	}
	text := reader.MetaData().KeyValueMetadata().FindValue(partKey)
	if text == nil {
		return index, errors.New("no index in the footer")
	}
	if err := json.Unmarshal([]byte(*text), &index); err != nil {
		return index, err
	}
	rows := reader.NumRows() - int64(len(index.Estimates))
	for _, span := range index.Spans {
		if rows -= span.Trials; span.First < 1 || span.Trials < 1 {
			return index, errors.New("an empty span in the index")
		}
	}
	if rows != 0 {
		return index, errors.New("the index does not match the rows")
	}
	return index, nil
}

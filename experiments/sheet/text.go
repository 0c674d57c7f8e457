// Package sheet reads text files and tables as people really save them: in any
// common encoding, with any common separator, and with either decimal mark.
package sheet

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// Error is a fault in a user's input. Fields that are not known are left zero.
type Error struct {
	File    string
	Line    int
	Key     string
	Problem string // what is wrong, and how to mend it
}

func (e *Error) Error() string {
	var place string
	switch {
	case e.File != "" && e.Line > 0:
		place = fmt.Sprintf("%s:%d: ", e.File, e.Line)
	case e.File != "":
		place = e.File + ": "
	}
	if e.Key != "" {
		place += e.Key + ": "
	}
	return place + e.Problem
}

// Errorf returns an [Error] at a line of a file.
func Errorf(file string, line int, format string, args ...any) error {
	return &Error{File: file, Line: line, Problem: fmt.Sprintf(format, args...)}
}

// ReadFile returns the decoded text of a file of at most limit bytes.
func ReadFile(path string, limit int64) (string, error) {
	file, err := os.Open(path)
	if err != nil {
		return "", unreadable(path, err)
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return "", unreadable(path, err)
	}
	var raw bytes.Buffer
	if info.Size() <= limit {
		raw.Grow(int(info.Size()) + bytes.MinRead)
		if _, err = raw.ReadFrom(io.LimitReader(file, limit+1)); err != nil {
			return "", unreadable(path, err)
		}
	}
	if max(info.Size(), int64(raw.Len())) > limit {
		return "", Errorf(path, 0, "the file is larger than the limit of %d MiB; make it smaller", limit>>20)
	}
	return Decode(path, raw.Bytes())
}

func unreadable(path string, err error) error {
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathError.Err
	}
	return Errorf(path, 0, "cannot read the file: %v; check the path", err)
}

// Decode turns a file's bytes into UTF-8 with \n line ends. It knows UTF-8,
// UTF-16 and UTF-32, and the encoding that an XML file declares. It takes anything
// else for Windows-1252.
func Decode(name string, raw []byte) (string, error) {
	if err := refuseBinary(name, raw); err != nil {
		return "", err
	}
	code, err := declaredEncoding(name, raw)
	if err != nil {
		return "", err
	}
	if code == nil {
		code = detectEncoding(raw)
	}
	return decodeAs(name, raw, code)
}

var xmlDeclaration = regexp.MustCompile(`\A\s*<\?xml[^>]*\sencoding\s*=\s*["']([\w.:-]+)`)

// declaredEncoding returns the code page that an XML file names, or nil where the
// bytes decide. They do for Unicode, and for Western code pages, whose declaration
// an editor often leaves in a file that it saves as UTF-8.
func declaredEncoding(name string, raw []byte) (encoding.Encoding, error) {
	found := xmlDeclaration.FindSubmatch(raw[:min(len(raw), 256)])
	if found == nil {
		return nil, nil
	}
	declared := strings.ToLower(string(found[1]))
	if strings.HasPrefix(declared, "utf") {
		return nil, nil
	}
	// Python writes whichever spelling it was given, such as latin-1 or koi8_r.
	hyphened := strings.ReplaceAll(declared, "_", "-")
	for _, spelling := range []string{declared, hyphened, strings.ReplaceAll(hyphened, "-", "")} {
		code, _ := htmlindex.Get(spelling)
		if code == nil {
			code, _ = ianaindex.IANA.Encoding(spelling)
		}
		if code == charmap.Windows1252 {
			return nil, nil
		} else if code != nil {
			return code, nil
		}
	}
	if utf8.Valid(raw) {
		return nil, nil
	}
	return nil, Errorf(name, 1, "the encoding %q is not known; save the file as UTF-8", found[1])
}

func decodeAs(name string, raw []byte, code encoding.Encoding) (string, error) {
	decoded := raw
	var err error
	if code != unicode.UTF8 || !utf8.Valid(raw) { // spares a large file one copy
		decoded, err = code.NewDecoder().Bytes(raw)
	}
	if err != nil || bytes.IndexByte(decoded, 0) >= 0 {
		return "", Errorf(name, 0, "this is not a text file; save it as UTF-8 text")
	}
	// Some editors end a file with Ctrl-Z, and joined files carry marks inside.
	text := strings.TrimRight(string(decoded), "\x1a")
	for _, change := range [][2]string{{"\r\r\n", "\n"}, {"\r\n", "\n"}, {"\r", "\n"}, {"\ufeff", ""}, {"\u200b", ""}} {
		text = strings.ReplaceAll(text, change[0], change[1])
	}
	return text, nil
}

// binaryFormats are known by their first bytes.
var binaryFormats = [][2]string{
	{"PK\x03\x04", "a workbook, a zip archive or NumPy's .npz; save it as CSV or plain text"},
	{"\xd0\xcf\x11\xe0", "a workbook; save it as CSV"},
	{"\x1f\x8b", "compressed with gzip; unpack it with gunzip"},
	{"BZh91AY", "compressed with bzip2; unpack it with bunzip2, or tar xf"},
	{"\xfd7zXZ", "compressed with xz; unpack it with unxz"},
	{"\x93NUMPY", "NumPy's binary .npy; save it with numpy.savetxt"},
	{"MATLAB 5.0 MAT", "MATLAB's binary .mat; save it with writematrix"},
	{"MATLAB 7.3 MAT", "MATLAB's binary .mat; save it with writematrix"},
	{"PAR1\x15", "Parquet; save it as CSV"},
	{"\x80\x04\x95", "a Python pickle; save it as CSV or plain text"},
	{"\x80\x05\x95", "a Python pickle; save it as CSV or plain text"},
}

func refuseBinary(name string, start []byte) error {
	for _, format := range binaryFormats {
		if bytes.HasPrefix(start, []byte(format[0])) {
			return Errorf(name, 0, "this is %s", format[1])
		}
	}
	return nil
}

func detectEncoding(raw []byte) encoding.Encoding {
	starts := func(mark string) bool { return bytes.HasPrefix(raw, []byte(mark)) }
	switch {
	case starts("\xff\xfe\x00\x00"):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case starts("\xff\xfe"), len(raw) > 1 && raw[0] != 0 && raw[1] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case starts("\xfe\xff"), len(raw) > 1 && raw[0] == 0 && raw[1] != 0:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return narrowEncoding(raw)
}

func narrowEncoding(raw []byte) encoding.Encoding {
	if utf8.Valid(raw) || bytes.HasPrefix(raw, []byte("\xef\xbb\xbf")) {
		return unicode.UTF8
	}
	return charmap.Windows1252
}

// pieceBytes is how much of a file Scan holds, and so the limit on a line.
const pieceBytes = 1 << 20

// Scan gives read the table in a file of any size, and holds only a piece of
// it at a time. A field that is kept should be cloned, to let its piece go.
// [Table.Header] looks for a commented header only in the first piece.
func Scan(path string, read func(*Table) error) error {
	file, err := os.Open(path)
	if err != nil {
		return unreadable(path, err)
	}
	defer file.Close()
	raw := bufio.NewReader(file)
	start, _ := raw.Peek(16) // an error comes again with the first piece
	if err := refuseBinary(path, start); err != nil {
		return err
	}
	p := &pieces{path: path, from: raw, buffer: make([]byte, 0, pieceBytes)}
	if wide := detectEncoding(start); wide != unicode.UTF8 && wide != charmap.Windows1252 {
		p.from = wide.NewDecoder().Reader(raw)
	}
	table := NewTable(path, p.next())
	table.more = p
	err = read(table)
	return cmp.Or(p.err, err)
}

// pieces cuts a file at line ends.
type pieces struct {
	path   string
	from   io.Reader
	buffer []byte // what has been read, but not yet given
	err    error
}

// next returns some decoded lines, or nothing at the end or after an error.
func (p *pieces) next() string {
	if p.err != nil {
		return ""
	}
	n, err := io.ReadFull(p.from, p.buffer[len(p.buffer):pieceBytes])
	p.buffer = p.buffer[:len(p.buffer)+n]
	end := len(p.buffer)
	switch {
	case err == nil:
		if end = bytes.LastIndexByte(p.buffer, '\n') + 1; end == 0 {
			end = bytes.LastIndexByte(p.buffer, '\r') + 1
		}
		if end == 0 {
			p.err = Errorf(p.path, 0, "a line is longer than the limit of %d MiB; "+
				"give a text file with one row on each line", pieceBytes>>20)
			return ""
		}
	case !errors.Is(err, io.EOF) && !errors.Is(err, io.ErrUnexpectedEOF):
		p.err = unreadable(p.path, err)
		return ""
	}
	var text string
	text, p.err = decodeAs(p.path, p.buffer[:end], narrowEncoding(p.buffer[:end]))
	p.buffer = append(p.buffer[:0], p.buffer[end:]...)
	return text
}

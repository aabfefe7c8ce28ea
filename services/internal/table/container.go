package table

import (
	"archive/zip"
	"bufio"
	"bytes"
	"errors"
	"io"
	"os"
	"path"
	"slices"
	"strings"

	"github.com/klauspost/compress/gzip"

	"github.com/npfval/npfval/pkg/fault"
)

// content is what is left of a source once gzip and zip are taken off: text, a workbook or a Parquet file.
type content struct {
	wrappers []string
	text     io.Reader
	workbook *zip.Reader
	parquet  *io.SectionReader
	// packed counts the source's bytes, against which everything that is unpacked is measured.
	packed *countingReader
	spools []*os.File
}

var foreignFormats = []struct{ magic, name, remedy string }{
	{"\xD0\xCF\x11\xE0", "an Excel 97 file, or a workbook with a password", "save it as xlsx without a password, or as CSV"},
	{"%PDF-", "a PDF document", "export the table as CSV or xlsx"},
	{"MOXCEL", "a 1C spreadsheet document", "save it as xlsx or CSV"},
	{"Rar!\x1A", "a RAR archive", "unpack it"},
	{"7z\xBC\xAF", "a 7z archive", "unpack it"},
	{"\xFD7zXZ", "an xz archive", "unpack it"},
	{"\x28\xB5\x2F\xFD", "a Zstandard archive", "unpack it"},
	{"BZh91AY", "a bzip2 archive", "unpack it"},
}

func unpack(source Source) (*content, error) {
	c := &content{packed: &countingReader{reader: sourceReader{source.Reader}}}
	if err := c.open(c.packed); err != nil {
		c.close()
		return nil, placed(err, source.Name)
	}
	return c, nil
}

func (c *content) open(raw io.Reader) error {
	if len(c.wrappers) > mostWrappers {
		return pastLimit("TOO_DEEPLY_PACKED", "is packed more than %d times over", mostWrappers).Fix("unpack it")
	}
	reader := bufio.NewReader(raw)
	magic, err := reader.Peek(8)
	if err != nil && !isEnd(err) {
		return err
	}
	switch {
	case bytes.HasPrefix(magic, []byte("\x1F\x8B")):
		inner, err := gzip.NewReader(reader)
		if err != nil {
			return err
		}
		c.wrappers = append(c.wrappers, "gzip")
		return c.open(c.bounded(inner))
	case bytes.HasPrefix(magic, []byte("PK\x03\x04")), bytes.HasPrefix(magic, []byte("PK\x05\x06")):
		return c.openZip(reader)
	case bytes.HasPrefix(magic, []byte("PAR1\x15")):
		c.parquet, err = c.spool(reader)
		return err
	}
	for _, format := range foreignFormats {
		if bytes.HasPrefix(magic, []byte(format.magic)) {
			return unsupported(format.name, format.remedy)
		}
	}
	c.text = reader
	return nil
}

func unsupported(name, remedy string) *fault.Error {
	return fault.Invalid("UNSUPPORTED_FORMAT", "is %s, which cannot be read", name).Fix("%s", remedy)
}

func (c *content) openZip(reader io.Reader) error {
	file, err := c.spool(reader)
	if err != nil {
		return err
	}
	archive, err := zip.NewReader(&directoryReader{file: file}, file.Size())
	if errors.Is(err, zip.ErrFormat) {
		return cutShort("the archive or workbook lacks its table of contents")
	} else if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return err
	}
	var members []*zip.File
	for _, member := range archive.File {
		switch name := partName(member.Name); {
		case name == "xl/workbook.xml":
			c.workbook = archive
			return nil
		case name == "xl/workbook.bin", name == "mimetype":
			return unsupported("an xlsb or OpenDocument file", "save it as xlsx or CSV")
		case !strings.HasSuffix(name, "/") && !strings.HasPrefix(name, "__macosx/") && !strings.HasPrefix(path.Base(name), "."):
			members = append(members, member)
		}
	}
	if len(members) != 1 {
		return fault.Invalid("NOT_ONE_FILE", "the archive holds %d files, not one", len(members)).Fix("unpack it, and name each file that is meant")
	}
	const encrypted = 1
	if members[0].Flags&encrypted != 0 {
		return unsupported("an archive with a password", "unpack it")
	}
	inner, err := members[0].Open()
	if err != nil {
		return err
	}
	c.wrappers = append(c.wrappers, "zip")
	return c.open(c.bounded(inner))
}

func partName(name string) string {
	return strings.TrimPrefix(strings.ToLower(strings.ReplaceAll(name, `\`, "/")), "/")
}

// directoryReader refuses an archive whose table of contents, which package zip holds in memory, is out of all proportion.
// The table is read first and in one sweep, so that a long run of bytes that are its signature gives it away.
type directoryReader struct {
	file    io.ReaderAt
	entries int
}

const mostMembers = 10_000

func (d *directoryReader) ReadAt(p []byte, offset int64) (int, error) {
	n, err := d.file.ReadAt(p, offset)
	if d.entries += bytes.Count(p[:n], []byte("PK\x01\x02")); d.entries > mostMembers {
		return 0, pastLimit("TOO_MANY_FILES", "the archive holds more than %d files", mostMembers).Fix("give the table itself")
	}
	return n, err
}

// spool gives random access to a stream. What does not fit a small buffer goes to a private file that has no name,
// so that no personal data is left behind however the process ends.
func (c *content) spool(reader io.Reader) (*io.SectionReader, error) {
	const inMemory = 4 << 20
	start, err := io.ReadAll(io.LimitReader(reader, inMemory))
	if err != nil || len(start) < inMemory {
		return io.NewSectionReader(bytes.NewReader(start), 0, int64(len(start))), err
	}
	file, err := os.CreateTemp("", "npfval-*")
	if err != nil {
		return nil, sourceError{err}
	}
	// Windows cannot unlink an open file; close tries again.
	_ = os.Remove(file.Name())
	c.spools = append(c.spools, file)
	size, err := io.Copy(file, io.LimitReader(io.MultiReader(bytes.NewReader(start), reader), largestArchive+1))
	if _, failedToWrite := errors.AsType[*os.PathError](err); failedToWrite {
		return nil, sourceError{err}
	}
	if size > largestArchive {
		return nil, pastLimit("FILE_TOO_LARGE", "is a zip, xlsx or Parquet file of more than %d GiB", largestArchive>>30).Fix("split it, or use gzip")
	}
	return io.NewSectionReader(file, 0, size), err
}

func (c *content) close() {
	for _, file := range c.spools {
		if _, err := os.Stat(file.Name()); file.Close() == nil && err == nil {
			_ = os.Remove(file.Name())
		}
	}
	c.spools = nil
}

func (c *content) form(inner ...string) string {
	return strings.Join(slices.Concat(c.wrappers, inner), ", ")
}

type countingReader struct {
	reader io.Reader
	count  int64
}

func (r *countingReader) Read(p []byte) (int, error) {
	n, err := r.reader.Read(p)
	r.count += int64(n)
	return n, err
}

// boundedReader stops a decompression bomb.
type boundedReader struct {
	countingReader
	packed *countingReader
}

func (c *content) bounded(reader io.Reader) io.Reader {
	return &boundedReader{countingReader{reader: reader}, c.packed}
}

func (r *boundedReader) Read(p []byte) (int, error) {
	if r.count > min(largestUnpacked, max(freelyUnpacked, largestRatio*r.packed.count)) {
		return 0, pastLimit("UNPACKS_TOO_LARGE", "unpacks to more than %d times its size, or to more than %d GiB", largestRatio, largestUnpacked>>30).
			Fix("check that this is the file you meant; if it is, give it as plain CSV")
	}
	return r.countingReader.Read(p)
}

// placed turns whatever went wrong in a file into a fault that names it. A failure of the source passes through.
func placed(err error, name string) error {
	if failure, ok := errors.AsType[sourceError](err); ok {
		return failure
	}
	problem, ok := errors.AsType[*fault.Error](err)
	switch {
	case ok:
	case errors.Is(err, io.ErrUnexpectedEOF), errors.Is(err, io.EOF):
		problem = cutShort("its packed data breaks off")
	default:
		problem = fault.Invalid("DAMAGED_FILE", "the file is damaged: %v", err).Fix("export or copy it again")
	}
	return problem.At(fault.Place{File: name})
}

// FileFault returns the fault in a file's content that an error of this package stands for, and nil for a failure to read.
func FileFault(err error) *fault.Error {
	if _, failure := errors.AsType[sourceError](err); failure {
		return nil
	}
	problem, _ := errors.AsType[*fault.Error](err)
	return problem
}

// ReadText returns a small file that is no table, such as XML or JSON, unpacked and as UTF-8 without a byte-order mark.
// For a workbook or a Parquet file it returns nil and no error: read those with [ReadGrid].
func ReadText(source Source, options Options) ([]byte, error) {
	c, err := unpack(source)
	if err != nil {
		return nil, err
	}
	defer c.close()
	if c.text == nil {
		return nil, nil
	}
	text, err := readWholeText(c.text, options.Encoding)
	if err != nil {
		return nil, placed(err, source.Name)
	}
	return text, nil
}

package table

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"io"
	"slices"
	"strconv"

	"github.com/andybalholm/brotli"
	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/snappy"
	"github.com/klauspost/compress/zstd"
	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"
	"github.com/pierrec/lz4/v4"
)

// The Parquet library allocates whatever size a file states, unpacks a page without bound, and doubles its buffer for ever on
// damaged LZ4. Running out of memory cannot be recovered from, so what it will trust is verified here first.
const (
	largestFooter  = 64 << 20
	mostStructures = 500_000
	deepestNesting = 16
	// largestPages bounds what reading a row group holds at once: a dictionary and a page of every column.
	largestPages = 512 << 20
)

var errUnsound = errors.New("its Parquet structure is unsound")

func checkFooter(file *io.SectionReader) error {
	var trailer [8]byte
	if _, err := file.ReadAt(trailer[:], file.Size()-8); err != nil || string(trailer[4:]) != "PAR1" {
		return cutShort("it lacks the Parquet footer")
	}
	size := int64(binary.LittleEndian.Uint32(trailer[:]))
	if size > file.Size()-8 {
		return errUnsound
	} else if size > largestFooter {
		return footerTooLarge()
	}
	footer := make([]byte, size)
	if _, err := file.ReadAt(footer, file.Size()-8-size); err != nil {
		return err
	}
	var metadata format.FileMetaData
	if _, err := decodeThrift(footer, &metadata); err != nil {
		return err
	}
	for _, column := range metadata.Schema[min(1, len(metadata.Schema)):] {
		if column.NumChildren.V > 0 || column.RepetitionType.V == format.Repeated {
			return unsupported("a Parquet file with the nested column "+strconv.Quote(column.Name), "export flat columns only")
		}
	}
	if len(metadata.Schema) > mostColumns {
		return tooManyColumns()
	} else if len(metadata.Schema) == 0 || int(metadata.Schema[0].NumChildren.V) != len(metadata.Schema)-1 {
		return errUnsound
	}
	return nil
}

func footerTooLarge() error {
	return pastLimit("FILE_TOO_LARGE", "has a Parquet footer of more than %d MiB or %d entries", largestFooter>>20, mostStructures).
		Fix("write fewer, larger row groups")
}

// decodeThrift decodes a structure once a walk has shown that all it announces is there. It returns the structure's length.
func decodeThrift[T format.FileMetaData | format.PageHeader](text []byte, into *T) (int, error) {
	var protocol thrift.CompactProtocol
	rest := bytes.NewReader(text)
	walk := thriftWalk{reader: protocol.NewReader(rest), rest: rest}
	if err := walk.value(thrift.STRUCT, 0); walk.structures > mostStructures {
		return 0, footerTooLarge()
	} else if err != nil {
		return 0, errUnsound
	}
	return len(text) - rest.Len(), thrift.NewDecoder(protocol.NewReaderFromBytes(text)).Decode(into)
}

type thriftWalk struct {
	reader     thrift.Reader
	rest       *bytes.Reader
	structures int
}

func (w *thriftWalk) value(kind thrift.Type, depth int) (err error) {
	switch {
	case depth > deepestNesting || w.structures > mostStructures:
		return errUnsound
	case kind == thrift.TRUE, kind == thrift.FALSE, kind == thrift.I8:
		_, err = w.reader.ReadInt8()
	case kind == thrift.I16, kind == thrift.I32, kind == thrift.I64:
		_, err = w.reader.ReadInt64()
	case kind == thrift.DOUBLE:
		_, err = w.reader.ReadFloat64()
	case kind == thrift.BINARY:
		var length int
		if length, err = w.reader.ReadLength(); err == nil {
			_, err = io.CopyN(io.Discard, w.rest, int64(length))
		}
	case kind == thrift.LIST:
		var list thrift.List
		for list, err = w.reader.ReadList(); err == nil && list.Size > 0; list.Size-- {
			err = w.value(list.Type, depth+1)
		}
	case kind == thrift.STRUCT:
		for w.structures++; err == nil; {
			var field thrift.Field
			if field, err = w.reader.ReadField(); err != nil || field.Type == thrift.STOP {
				break
			}
			// A field's type holds a truth value itself.
			if field.Type != thrift.TRUE && field.Type != thrift.FALSE {
				err = w.value(field.Type, depth+1)
			}
		}
	default:
		return errUnsound
	}
	return err
}

// checkPages holds a row group's pages to their stated sizes, and those to the limit.
func checkPages(file *io.SectionReader, group *format.RowGroup) error {
	var held int64
	var packed []byte
	for i := range group.Columns {
		chunk := &group.Columns[i].MetaData
		column := io.NewSectionReader(file, cmp.Or(chunk.DictionaryPageOffset, chunk.DataPageOffset), chunk.TotalCompressedSize)
		var largest int64
		for at := int64(0); at < column.Size(); {
			page, length, err := readPageHeader(column, at)
			if at += int64(length); err != nil || page.CompressedPageSize < 0 {
				return errUnsound
			}
			const bytesPerValue = 8
			values := max(page.DataPageHeader.V.NumValues, page.DataPageHeaderV2.V.NumValues, page.DictionaryPageHeader.V.NumValues)
			size := max(int64(page.UncompressedPageSize), int64(page.CompressedPageSize), bytesPerValue*int64(values))
			if page.Type == format.DictionaryPage {
				held += size
			} else {
				largest = max(largest, size)
			}
			if held+largest > largestPages {
				return pastLimit("UNPACKS_TOO_LARGE", "has Parquet pages that unpack to more than %d MiB together", largestPages>>20).
					Fix("write it with smaller pages or row groups")
			}
			packed = slices.Grow(packed[:0], int(page.CompressedPageSize))[:page.CompressedPageSize]
			if n, _ := column.ReadAt(packed, at); n < len(packed) || !unpacksAsStated(chunk.Codec, &page, packed) {
				return errUnsound
			}
			at += int64(len(packed))
		}
		held += largest
	}
	return nil
}

// readPageHeader tries a short read first, since a header's length is not stated.
func readPageHeader(column *io.SectionReader, at int64) (page format.PageHeader, length int, err error) {
	for _, size := range []int{1 << 10, largestRow} {
		text := make([]byte, size)
		n, _ := column.ReadAt(text, at)
		if length, err = decodeThrift(text[:n], &page); err == nil || n < size {
			break
		}
	}
	return page, length, err
}

func unpacksAsStated(codec format.CompressionCodec, page *format.PageHeader, packed []byte) bool {
	if page.Type == format.DataPageV2 {
		// Such a page has its levels in front, never packed.
		header := &page.DataPageHeaderV2.V
		levels := int(header.RepetitionLevelsByteLength) + int(header.DefinitionLevelsByteLength)
		if levels < 0 || levels > len(packed) || header.IsCompressed.Valid && !header.IsCompressed.V {
			return levels >= 0 && levels <= len(packed)
		}
		packed = packed[levels:]
	}
	most := int(page.UncompressedPageSize)
	if len(packed) == 0 || most < 0 {
		return most >= 0
	}
	var unpacked io.Reader
	var err error
	switch codec {
	case format.Snappy:
		size, err := snappy.DecodedLen(packed)
		return err == nil && size <= most
	case format.Lz4Raw:
		_, err := lz4.UncompressBlock(packed, make([]byte, most))
		return err == nil
	case format.Gzip:
		unpacked, err = gzip.NewReader(bytes.NewReader(packed))
	case format.Brotli:
		unpacked = brotli.NewReader(bytes.NewReader(packed))
	case format.Zstd:
		decoder, err := zstd.NewReader(nil, zstd.WithDecoderConcurrency(1), zstd.WithDecodeAllCapLimit(true))
		if err == nil {
			defer decoder.Close()
			_, err = decoder.DecodeAll(packed, make([]byte, 0, most))
		}
		return err == nil
	default:
		return true
	}
	if err != nil {
		return false
	}
	size, err := io.Copy(io.Discard, io.LimitReader(unpacked, int64(most)+1))
	return err == nil && size <= int64(most)
}

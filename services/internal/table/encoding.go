package table

import (
	"bufio"
	"bytes"
	"io"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/npfval/npfval/pkg/fault"
)

const byteOrderMark = "\uFEFF"

// charset is the encoding of a text. The zero charset is not known yet, because the text so far is ASCII.
type charset struct {
	name string
	// narrow is an encoding in which delimiters, quotes and line ends are their ASCII bytes, so that text is cut
	// into blocks first and decoded afterwards, in parallel. It is nil for UTF-8.
	narrow encoding.Encoding
}

var utf8Charset = charset{name: "utf-8"}

var wideEncodings = []struct {
	name, mark string
	encoding   encoding.Encoding
}{
	{"utf-32le", "\xFF\xFE\x00\x00", utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)},
	{"utf-32be", "\x00\x00\xFE\xFF", utf32.UTF32(utf32.BigEndian, utf32.UseBOM)},
	{"utf-16le", "\xFF\xFE", unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)},
	{"utf-16be", "\xFE\xFF", unicode.UTF16(unicode.BigEndian, unicode.UseBOM)},
}

func namedCharset(name string) (charset, error) {
	if name == "" {
		return charset{}, nil
	}
	named, err := htmlindex.Get(strings.TrimSuffix(strings.ToLower(name), "-sig"))
	canonical, _ := htmlindex.Name(named)
	_, singleByte := named.(*charmap.Charmap)
	switch {
	case err == nil && strings.HasPrefix(canonical, "utf-"):
		return charset{name: canonical}, nil
	case err == nil && (singleByte || strings.HasPrefix(canonical, "gb")):
		return charset{canonical, named}, nil
	}
	return charset{}, fault.Invalid("UNKNOWN_ENCODING", "not an encoding that can be read").Field("encoding", name).
		Fix("write utf-8, utf-16le, utf-16be, windows-1251, cp866, koi8-r, windows-1252 or gbk")
}

// openText takes off a byte-order mark, which overrides the named encoding, and turns UTF-16 and UTF-32 into UTF-8.
func openText(raw io.Reader, name string) (io.Reader, charset, error) {
	set, err := namedCharset(name)
	if err != nil {
		return nil, set, err
	}
	reader := bufio.NewReader(raw)
	start, err := reader.Peek(1024)
	if err != nil && !isEnd(err) {
		// Peek hands an error over only once. The text before it is still to be read.
		reader = bufio.NewReader(io.MultiReader(bytes.NewReader(start), failingReader{err}))
		start, _ = reader.Peek(len(start))
	}
	if bytes.HasPrefix(start, []byte(byteOrderMark)) {
		_, err := reader.Discard(len(byteOrderMark))
		return reader, utf8Charset, err
	}
	if name == "" {
		set.name = unmarkedUTF16(start)
	}
	for _, wide := range wideEncodings {
		if bytes.HasPrefix(start, []byte(wide.mark)) {
			set.name = wide.name
			break
		}
	}
	for _, wide := range wideEncodings {
		if set.name == wide.name {
			return wide.encoding.NewDecoder().Reader(reader), charset{name: wide.name}, nil
		}
	}
	return reader, set, nil
}

type failingReader struct{ err error }

func (r failingReader) Read([]byte) (int, error) { return 0, r.err }

// unmarkedUTF16 recognises UTF-16 by its high bytes: 0 for ASCII and 4 for Cyrillic.
func unmarkedUTF16(start []byte) string {
	var high [2]int
	for i, b := range start {
		if b == 0 || b == 4 {
			high[i%2]++
		}
	}
	switch most := len(start) / 4; {
	case high[1] > most && high[0] <= most/8:
		return "utf-16le"
	case high[0] > most && high[1] <= most/8:
		return "utf-16be"
	}
	return ""
}

// chineseHeadings are "date", "curve", "term" and "yield" in GBK. None of them is a word in Windows-1251.
var chineseHeadings = []string{"\xC8\xD5\xC6\xDA", "\xC7\xFA\xCF\xDF", "\xC6\xDA\xCF\xDE", "\xCA\xD5\xD2\xE6\xC2\xCA"}

// detectCharset tells the encoding of whole lines of text. It returns the zero charset for ASCII.
func detectCharset(text []byte) charset {
	if isASCII(text) {
		return charset{}
	}
	// Windows-1251 is next to never valid UTF-8, so text that mostly is has been damaged or joined, and is refused later.
	var valid, invalid int
	for rest := text; len(rest) > 0; {
		r, size := utf8.DecodeRune(rest)
		if size > 1 {
			valid++
		} else if r == utf8.RuneError {
			invalid++
		}
		rest = rest[size:]
	}
	if slices.ContainsFunc(chineseHeadings, func(word string) bool { return invalid > 0 && bytes.Contains(text, []byte(word)) }) {
		return charset{"gbk", simplifiedchinese.GBK}
	}
	if valid >= invalid {
		return utf8Charset
	}
	return charset{"windows-1251", charmap.Windows1251}
}

func isASCII(text []byte) bool {
	var seen uint64
	for ; len(text) >= 32; text = text[32:] {
		seen |= word(text) | word(text[8:]) | word(text[16:]) | word(text[24:])
	}
	for _, b := range text {
		seen |= uint64(b)
	}
	return seen&highBits == 0
}

// decode appends text as UTF-8.
func (c charset) decode(to, text []byte) []byte {
	table, singleByte := c.narrow.(*charmap.Charmap)
	switch {
	case singleByte:
		for _, b := range text {
			if b < utf8.RuneSelf {
				to = append(to, b)
			} else {
				to = utf8.AppendRune(to, table.DecodeByte(b))
			}
		}
		return to
	case c.narrow != nil:
		// These decoders replace what they cannot read, and never fail.
		text, _ = c.narrow.NewDecoder().Bytes(text)
	}
	return append(to, text...)
}

func readWholeText(raw io.Reader, name string) ([]byte, error) {
	reader, set, err := openText(raw, name)
	if err != nil {
		return nil, err
	}
	text, err := io.ReadAll(io.LimitReader(reader, largestGrid+1))
	if err != nil {
		return nil, err
	}
	if len(text) > largestGrid {
		return nil, gridTooLarge()
	}
	if set.name == "" {
		set = detectCharset(text)
	}
	return set.decode([]byte{}, text), nil
}

package bundle

import (
	"archive/zip"
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"hash"
	"io"
	"strings"
	"time"

	"github.com/klauspost/compress/flate"
)

const (
	sumsEntry = "SHA256SUMS"
	// The seal is the archive's comment, and so its last bytes: the SHA-256 of all that comes before, in hexadecimal.
	// It covers the bytes that no entry's hash does, such as ZIP's own headers.
	sealSize = 2 * sha256.Size
)

// sealedWriter writes a ZIP archive that ends with a list of its entries' hashes and with the seal.
type sealedWriter struct {
	zip      *zip.Writer
	output   *sealer
	modified time.Time
	sums     bytes.Buffer
	err      error
}

func newSealedWriter(w io.Writer, modified time.Time) *sealedWriter {
	output := &sealer{w: w, hash: sha256.New()}
	archive := zip.NewWriter(output)
	archive.RegisterCompressor(zip.Deflate, func(w io.Writer) (io.WriteCloser, error) { return flate.NewWriter(w, flate.BestSpeed) })
	return &sealedWriter{zip: archive, output: output, modified: modified, err: archive.SetComment(strings.Repeat("0", sealSize))}
}

// add writes an entry, unless an earlier one has failed.
func (w *sealedWriter) add(name string, write func(io.Writer) error) {
	if w.err != nil {
		return
	}
	var entry io.Writer
	if entry, w.err = w.zip.CreateHeader(&zip.FileHeader{Name: name, Method: zip.Deflate, Modified: w.modified}); w.err != nil {
		return
	}
	sum := sha256.New()
	w.err = write(io.MultiWriter(entry, sum))
	fmt.Fprintf(&w.sums, "%x  %s\n", sum.Sum(nil), name)
}

func (w *sealedWriter) addBytes(name string, content []byte) {
	w.add(name, func(entry io.Writer) error {
		_, err := entry.Write(content)
		return err
	})
}

func (w *sealedWriter) close() error {
	w.addBytes(sumsEntry, bytes.Clone(w.sums.Bytes()))
	if w.err != nil {
		return w.err
	}
	if err := w.zip.Close(); err != nil {
		return err
	}
	_, err := io.WriteString(w.output.w, hex.EncodeToString(w.output.hash.Sum(nil)))
	return err
}

// sealer passes on and hashes all but the last sealSize bytes that it is given.
type sealer struct {
	w    io.Writer
	hash hash.Hash
	held []byte
}

func (s *sealer) Write(content []byte) (int, error) {
	s.held = append(s.held, content...)
	if ready := len(s.held) - sealSize; ready > 0 {
		s.hash.Write(s.held[:ready])
		if _, err := s.w.Write(s.held[:ready]); err != nil {
			return 0, err
		}
		s.held = append(s.held[:0], s.held[ready:]...)
	}
	return len(content), nil
}

// checkSeal returns the seal that the archive bears, and whether the archive matches it.
func checkSeal(archive io.ReaderAt, size int64) (seal string, intact bool, err error) {
	if size < sealSize {
		return "", false, nil
	}
	sum, err := sumOf(io.NewSectionReader(archive, 0, size-sealSize))
	if err != nil {
		return "", false, err
	}
	borne, err := io.ReadAll(io.NewSectionReader(archive, size-sealSize, sealSize))
	return string(borne), string(borne) == sum, err
}

func sumOf(content io.Reader) (string, error) {
	sum := sha256.New()
	_, err := io.Copy(sum, content)
	return hex.EncodeToString(sum.Sum(nil)), err
}

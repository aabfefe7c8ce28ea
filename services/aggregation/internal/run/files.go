package run

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"hash"
	"io"
	"iter"

	"github.com/npfval/npfval/pkg/fault"
	aggregationv1 "github.com/npfval/npfval/pkg/gen/npfval/aggregation/v1"
	commonv1 "github.com/npfval/npfval/pkg/gen/npfval/common/v1"
	"github.com/npfval/npfval/services/internal/table"
)

// File is a register or a table of outside flows. Its Reader is good until the next file is asked for.
type File struct {
	Role   aggregationv1.FileRole
	Name   string
	Reader io.Reader
	// Digest, if set, gives the size and SHA-256 once the file has been read, which spares hashing it twice.
	Digest func() (size int64, sha256 string)
}

// Files yields the files of a run, in the order of their roles.
type Files = iter.Seq2[File, error]

// FromChunks joins chunks into files. next returns the chunks of one more message, and io.EOF after the last.
func FromChunks(next func() ([]*aggregationv1.FileChunk, error)) Files {
	return func(yield func(File, error) bool) {
		r := &chunkReader{next: next}
		for {
			first, err := r.peek()
			if errors.Is(err, io.EOF) {
				return
			}
			if err == nil && first.GetRole() == aggregationv1.FileRole_FILE_ROLE_UNSPECIFIED {
				err = fault.Invalid("MISSING_FILE_ROLE", "the first chunk does not say what its file holds").
					Field("chunks.role", "").Fix("set the role in the first chunk of each file")
			}
			if err != nil {
				yield(File{}, err)
				return
			}
			r.take()
			if !yield(File{Role: first.GetRole(), Name: cmp.Or(first.GetName(), "unnamed file"), Reader: r}, nil) {
				return
			}
			// A failure of the stream is kept, and the next peek reports it.
			_, _ = io.Copy(io.Discard, r)
		}
	}
}

// chunkReader reads up to the next chunk that starts a file.
type chunkReader struct {
	next    func() ([]*aggregationv1.FileChunk, error)
	waiting []*aggregationv1.FileChunk
	content []byte
	err     error
}

func (r *chunkReader) peek() (*aggregationv1.FileChunk, error) {
	for len(r.waiting) == 0 && r.err == nil {
		r.waiting, r.err = r.next()
	}
	if r.err != nil {
		return nil, r.err
	}
	return r.waiting[0], nil
}

func (r *chunkReader) take() { r.content, r.waiting = r.waiting[0].GetContent(), r.waiting[1:] }

func (r *chunkReader) Read(p []byte) (int, error) {
	for len(r.content) == 0 {
		chunk, err := r.peek()
		if err != nil {
			return 0, err
		}
		if chunk.GetRole() != aggregationv1.FileRole_FILE_ROLE_UNSPECIFIED {
			return 0, io.EOF
		}
		if chunk.GetName() != "" {
			r.err = fault.Invalid("MISSING_FILE_ROLE", "a chunk names a file but does not say what it holds").
				Field("chunks.name", chunk.GetName()).Fix("give the role with the name, in the first chunk of each file only")
			return 0, r.err
		}
		r.take()
	}
	n := copy(p, r.content)
	r.content = r.content[n:]
	return n, nil
}

var kindOfRole = map[aggregationv1.FileRole]aggregationv1.InputFile_Kind{
	aggregationv1.FileRole_FILE_ROLE_CONTRACTS:          aggregationv1.InputFile_KIND_CONTRACTS,
	aggregationv1.FileRole_FILE_ROLE_PREVIOUS_CONTRACTS: aggregationv1.InputFile_KIND_PREVIOUS_CONTRACTS,
	aggregationv1.FileRole_FILE_ROLE_FLOWS:              aggregationv1.InputFile_KIND_FLOWS,
}

// fileQueue hands out the files role by role, and fingerprints each as it is read.
type fileQueue struct {
	next func() (File, error, bool)
	stop func()

	head         File
	err          error
	fingerprints []*aggregationv1.InputFile
}

func newFileQueue(files Files) *fileQueue {
	q := &fileQueue{}
	q.next, q.stop = iter.Pull2(files)
	q.head, q.err, _ = q.next()
	return q
}

func (q *fileQueue) has(role aggregationv1.FileRole) bool { return q.err == nil && q.head.Role == role }

// sources yields the files at the head of the queue that have the given role.
func (q *fileQueue) sources(role aggregationv1.FileRole) iter.Seq2[table.Source, error] {
	return func(yield func(table.Source, error) bool) {
		for q.has(role) {
			content, digest := q.head.Reader, q.head.Digest
			if digest == nil {
				sum := &sizedHash{Hash: sha256.New()}
				content, digest = io.TeeReader(content, sum), func() (int64, string) { return sum.size, hex.EncodeToString(sum.Sum(nil)) }
			}
			if !yield(table.Source{Name: q.head.Name, Reader: content}, nil) {
				return
			}
			if _, q.err = io.Copy(io.Discard, content); q.err != nil {
				break
			}
			size, sum := digest()
			q.fingerprints = append(q.fingerprints, &aggregationv1.InputFile{Kind: kindOfRole[role], Name: q.head.Name, SizeBytes: size, Sha256: sum})
			q.head, q.err, _ = q.next()
		}
		if q.err != nil {
			yield(table.Source{}, q.err)
		}
	}
}

// finish fails unless every file has been read.
func (q *fileQueue) finish() error {
	switch {
	case q.err != nil:
		return q.err
	case q.head.Reader != nil:
		return fault.Invalid("FILE_OUT_OF_ORDER", "this file is out of order or has an unknown role").At(fault.Place{File: q.head.Name}).
			Fix("send the registers, then any previous registers (with compare_with_previous set), then any outside flows")
	case len(q.fingerprints) == 0:
		return fault.Invalid("NO_FILES", "there is nothing to value").Fix("give a register (--contracts) or outside flows (--flows)")
	}
	return nil
}

type sizedHash struct {
	hash.Hash
	size int64
}

func (h *sizedHash) Write(p []byte) (int, error) {
	h.size += int64(len(p))
	return h.Hash.Write(p)
}

func fingerprints(kind aggregationv1.InputFile_Kind, files ...*commonv1.File) []*aggregationv1.InputFile {
	var prints []*aggregationv1.InputFile
	for _, file := range files {
		if file != nil {
			sum := sha256.Sum256(file.GetContent())
			prints = append(prints, &aggregationv1.InputFile{
				Kind: kind, Name: file.GetName(), SizeBytes: int64(len(file.GetContent())), Sha256: hex.EncodeToString(sum[:]),
			})
		}
	}
	return prints
}

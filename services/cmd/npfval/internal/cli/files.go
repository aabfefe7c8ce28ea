package cli

import (
	"errors"
	"io"
	"io/fs"
	"os"

	"github.com/npfval/npfval/pkg/fault"
	commonv1 "github.com/npfval/npfval/pkg/gen/npfval/common/v1"
	"github.com/npfval/npfval/services/internal/wire"
)

// largestWholeFile bounds the files that are sent in one message. Registers are streamed and have no such bound.
const largestWholeFile = 32 << 20

// Open opens a file that the user named. A failure is the user's to put right.
func Open(path string) (*os.File, error) {
	file, err := os.Open(path)
	if err != nil {
		if pathError, ok := errors.AsType[*fs.PathError](err); ok {
			err = pathError.Err
		}
		return nil, unreadable(path, err.Error())
	}
	if info, err := file.Stat(); err == nil && info.IsDir() {
		file.Close()
		return nil, unreadable(path, "it is a folder")
	}
	return file, nil
}

func unreadable(path, cause string) error {
	return fault.Invalid("UNREADABLE_FILE", "cannot be read: %s", cause).At(fault.Place{File: path}).Fix("check the path")
}

// ReadFile reads a small input, such as a basis or a curve, to be sent by value.
func ReadFile(path string) (*commonv1.File, error) {
	file, err := Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	content, err := io.ReadAll(io.LimitReader(file, largestWholeFile+1))
	if err != nil {
		return nil, unreadable(path, err.Error())
	}
	if len(content) > largestWholeFile {
		return nil, fault.New(fault.KindLimit, "FILE_TOO_LARGE", "is larger than %d MiB", largestWholeFile>>20).
			At(fault.Place{File: path}).Fix("check that this is the file you meant, or split it")
	}
	return &commonv1.File{Name: wire.Text(path), Content: content}, nil
}

// Usage returns the error for a wrong use of flags or arguments.
func Usage(format string, args ...any) *fault.Error { return fault.Invalid("USAGE", format, args...) }

// Readable makes sure that a file exists, without opening it: opening a pipe twice would lose its content.
func Readable(path string) error {
	info, err := os.Stat(path)
	if err == nil && !info.IsDir() {
		return nil
	}
	file, err := Open(path)
	if err != nil {
		return err
	}
	return file.Close()
}

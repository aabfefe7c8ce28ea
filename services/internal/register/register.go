// Package register reads a fund's register of contracts and checks its data (836-P 7 and 9; the federal actuarial standard, 3.2.3).
//
// A file is cut into blocks, which are parsed and checked in parallel. What depends on order (repeated keys, totals rows,
// the list of problems) is then folded in one block at a time, in the file's order, so that timing never shows in a result.
package register

import (
	"cmp"
	"context"
	"errors"
	"io"
	"iter"
	"math/rand/v2"
	"runtime"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/npfval/npfval/pkg/basis"
	"github.com/npfval/npfval/pkg/calendar"
	"github.com/npfval/npfval/pkg/contract"
	"github.com/npfval/npfval/pkg/fault"
	registerv1 "github.com/npfval/npfval/pkg/gen/npfval/register/v1"
	"github.com/npfval/npfval/services/internal/table"
)

const (
	// mostRows bounds the memory for keys, at about 3 GiB. Blank rows count.
	mostRows  = 200_000_000
	mostFiles = 10_000
	// Beyond mostWorkers, the part that runs in order is the bottleneck.
	mostWorkers = 16
)

// Options say how a register is read and checked. All are optional: a check whose input is absent is not run,
// and without a Date every sound row counts as in scope.
type Options struct {
	Date   calendar.Date
	Basis  *basis.Basis
	Read   *registerv1.ReadOptions
	Checks *registerv1.CheckOptions
	// Previous yields the files of the previous register. It is ranged over after the register's own files, and may
	// yield none. Setting it doubles the memory for keys, so leave it nil where none can come.
	Previous iter.Seq2[table.Source, error]
	// Problems receives every problem, by file and row, a slice at a time. Calls never overlap.
	Problems func([]*registerv1.RegisterProblem) error
	// Workers is the number of blocks that are parsed at once. Zero means one for each core.
	Workers int
}

// Batch is the sound rows in scope of one block. It is reused once emit returns.
type Batch struct {
	// Sequence counts batches from 0 over all files, without gaps. The same files always give the same batches.
	Sequence int64
	File     string
	// Rows holds each contract's row, as a spreadsheet numbers it.
	Rows      []int64
	Contracts []contract.Contract

	ids []identity
}

type identity struct{ contract, person []byte }

// ContractID returns the contract_id of Contracts[i], in valid UTF-8.
func (b *Batch) ContractID(i int) []byte { return b.ids[i].contract }

// PersonID returns the person_id of Contracts[i], which may be empty.
func (b *Batch) PersonID(i int) []byte { return b.ids[i].person }

// Emit receives a batch, which may be empty. Calls run at once on several goroutines, and one may wait for
// those with a lower Sequence to return. The context ends when any call fails.
type Emit func(context.Context, *Batch) error

// Read checks a register in one pass, and gives its sound rows in scope to emit, which may be nil.
//
// Faults in the files are findings, not errors: what was emitted may be valued only if [Refusal] accepts the result.
// Once a finding has settled that it will not, nothing more is emitted. An error is a bad option, or comes from the caller's own functions.
func Read(ctx context.Context, sources iter.Seq2[table.Source, error], options Options, emit Emit) (*registerv1.DataChecks, error) {
	r, err := newReader(options, emit)
	if err != nil {
		return nil, err
	}
	if err := r.readAll(ctx, sources); err != nil {
		return nil, err
	}
	r.keys = nil
	if options.Previous != nil {
		r.inPrevious = true
		if err := r.readAll(ctx, options.Previous); err != nil {
			return nil, err
		}
	}
	return r.conclude()
}

// Validate returns the faults that Read would find in the options, which may be nil.
func Validate(read *registerv1.ReadOptions, checks *registerv1.CheckOptions) error {
	_, err := newReader(Options{Read: read, Checks: checks}, nil)
	return err
}

// reader is the state of one Read. What workers share does not change while they run; the rest belongs to the block whose turn it is.
type reader struct {
	options  Options
	table    table.Options
	controls controls
	checker  *contract.Checker
	emit     Emit
	// seed keeps a crafted file from crowding its keys into one page.
	seed       uint64
	inPrevious bool
	workers    []*worker

	problems problemLog
	files    []*file
	// rowsBefore counts the rows of the earlier files, so that one number can stand for a file and a row.
	rowsBefore int64
	keys       *keySet
	tally      tally
	comparison comparison
	sequence   int64
	// has holds a bit for each column that any file of the register has.
	has uint64
}

func newReader(options Options, emit Emit) (*reader, error) {
	r := &reader{options: options, emit: emit, seed: rand.Uint64(), keys: &keySet{}, checker: contract.NewChecker(options.Basis, options.Date)}
	var tableErr, controlsErr error
	r.table, tableErr = tableOptions(options.Read)
	r.controls, controlsErr = newControls(options.Checks)
	r.problems = problemLog{receiver: options.Problems, excluding: options.Checks.GetExcludeInvalidRows()}
	for range cmp.Or(options.Workers, min(runtime.GOMAXPROCS(0), mostWorkers)) {
		r.workers = append(r.workers, newWorker(r))
	}
	return r, errors.Join(tableErr, controlsErr)
}

func (r *reader) readAll(ctx context.Context, sources iter.Seq2[table.Source, error]) error {
	for source, err := range sources {
		if err == nil && len(r.files) == mostFiles {
			err = fault.New(fault.KindLimit, "TOO_MANY_FILES", "the register has more than %d files", mostFiles).Fix("join some of them")
		}
		if err == nil {
			err = r.readFile(ctx, source)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (r *reader) readFile(ctx context.Context, source table.Source) error {
	f := r.addFile(source.Name)
	t, err := table.Open(source, r.table, columns)
	if err == nil {
		defer t.Close()
		r.beginFile(f, t)
		f.failure, err = r.readBlocks(ctx, f)
	} else if table.FileFault(err) != nil {
		f.failure, err = err, nil
	}
	if err != nil {
		return err
	}
	r.endFile(f)
	return r.problems.flush()
}

// readBlocks runs the workers over a file. It returns apart the fault that ended the file early, if one did.
func (r *reader) readBlocks(ctx context.Context, f *file) (failure, err error) {
	var mutex sync.Mutex
	last := make(chan struct{})
	close(last)
	// take gives a worker the next block, and a place in the queue: it waits for its turn, and closes done after it.
	take := func(w *worker) (turn <-chan struct{}, done chan<- struct{}, err error) {
		mutex.Lock()
		defer mutex.Unlock()
		if err := f.table.Next(&w.block); err != nil {
			if table.FileFault(err) != nil {
				failure, err = err, io.EOF
			}
			return nil, nil, err
		}
		turn, last = last, make(chan struct{})
		return turn, last, nil
	}
	group, ctx := errgroup.WithContext(ctx)
	for _, w := range r.workers {
		group.Go(func() error {
			for ctx.Err() == nil {
				turn, done, err := take(w)
				if err == io.EOF { //nolint:errorlint // A failure that wraps io.EOF is not the end.
					return nil
				}
				if err == nil {
					err = r.process(ctx, w, f, turn, done)
				}
				if err != nil {
					return err
				}
			}
			return ctx.Err()
		})
	}
	err = group.Wait()
	return failure, err
}

func (r *reader) process(ctx context.Context, w *worker, f *file, turn <-chan struct{}, done chan<- struct{}) error {
	w.parse(f)
	select {
	case <-turn:
	case <-ctx.Done():
		return ctx.Err()
	}
	if err := r.fold(w, f); err != nil {
		return err
	}
	wanted := r.emit != nil && !r.inPrevious && !r.problems.stopped
	w.batch.Sequence = r.sequence
	r.sequence++
	close(done)
	if wanted {
		return r.emit(ctx, &w.batch)
	}
	return nil
}

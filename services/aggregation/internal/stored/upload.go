package stored

import (
	"cmp"
	"context"
	"errors"
	"io"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"google.golang.org/protobuf/types/known/timestamppb"

	"github.com/npfval/npfval/pkg/fault"
	aggregationv1 "github.com/npfval/npfval/pkg/gen/npfval/aggregation/v1"
	registerv1 "github.com/npfval/npfval/pkg/gen/npfval/register/v1"
	"github.com/npfval/npfval/services/aggregation/internal/catalog"
	"github.com/npfval/npfval/services/aggregation/internal/jobs"
	"github.com/npfval/npfval/services/aggregation/internal/run"
	"github.com/npfval/npfval/services/internal/auth"
	"github.com/npfval/npfval/services/internal/register"
)

const (
	// longestUpload is shorter than the wait of the job that clears away what a killed process left of an upload.
	longestUpload = 12 * time.Hour
	mostFiles     = 1000
	longestLabel  = 200
	longestName   = 1000
)

// CreatePortfolio implements PortfolioService.
func (s *Service) CreatePortfolio(stream aggregationv1.PortfolioService_CreatePortfolioServer) error {
	ctx, cancel := context.WithTimeout(stream.Context(), longestUpload)
	defer cancel()
	incoming, err := run.Receive(stream.Recv)
	if err != nil {
		return err
	}
	options := incoming.First.GetOptions()
	spec := &aggregationv1.ValuationSpec{
		Date: options.GetDate(), ReadOptions: options.GetReadOptions(), CheckOptions: options.GetCheckOptions(), CompareWithPrevious: options.GetCompareWithPrevious(),
	}
	if err := errors.Join(checkLabel("display_name", options.GetDisplayName(), longestLabel), s.useBasis(ctx, spec, options.GetBasis())); err != nil {
		return err
	}

	name := catalog.Portfolios.NewName()
	if err := s.catalog.Change(ctx, func(tx catalog.Tx) error {
		return s.queue.AddLater(ctx, tx.SQL, jobs.Task{Step: jobs.Tidy, Owner: name}, 2*longestUpload)
	}); err != nil {
		return err
	}
	upload := &upload{draft: s.newDraft(name, "files")}
	defer upload.draft.discard(ctx)
	shards := s.newDraft(name, "shards")
	defer shards.discard(ctx)
	var intake *aggregationv1.Intake
	if arriving := upload.keep(ctx, incoming.Files()); options.GetCutAhead() {
		intake, err = cutAhead(ctx, spec, arriving, shards)
	} else {
		intake, err = run.Check(ctx, spec, arriving, nil)
	}
	// The readers word any failure beneath them as a fault of the file.
	if err := cmp.Or(upload.err, err); err != nil {
		return err
	}
	checks, files := intake.GetDataChecks(), intake.GetFiles()
	if checks != nil && !checks.GetPassed() && !options.GetAllowErrors() {
		return register.Refusal(checks)
	}

	portfolio := &aggregationv1.Portfolio{
		Name: name, DisplayName: cmp.Or(options.GetDisplayName(), files[0].GetName()),
		Files: files, ReadOptions: options.GetReadOptions(),
	}
	if err := s.addPortfolio(ctx, portfolio, checks, upload.draft, shards); err != nil {
		return err
	}
	portfolio.DataChecks = checks
	return stream.SendAndClose(portfolio)
}

// addPortfolio records an upload, or else turns portfolio into the one that holds the same.
func (s *Service) addPortfolio(ctx context.Context, portfolio *aggregationv1.Portfolio, checks *registerv1.DataChecks, files, shards *draft) error {
	content, err := inline("", &aggregationv1.Portfolio{
		DisplayName: portfolio.GetDisplayName(), Files: portfolio.GetFiles(), ReadOptions: portfolio.GetReadOptions(),
	})
	if err != nil {
		return err
	}
	findings, err := inline(checksPart, checks)
	if err != nil {
		return err
	}
	files.add(findings)
	portfolio.CreateTime, portfolio.Creator = timestamppb.Now(), auth.Subject(ctx)
	return s.catalog.Change(ctx, func(tx catalog.Tx) error {
		if added, err := tx.AddOnce(ctx, catalog.Portfolios, content.SHA256, portfolio); !added {
			return err
		}
		if err := files.record(ctx, tx, portfolio.GetName()); err != nil || !shards.has(cutPart) {
			return err
		}
		return shards.record(ctx, tx, portfolio.GetName())
	})
}

// upload copies files into blobs while they are being checked.
type upload struct {
	draft *draft
	// err is the first failure to write.
	err error
}

func (u *upload) keep(ctx context.Context, files run.Files) run.Files {
	return func(yield func(run.File, error) bool) {
		index := 0
		for file, err := range files {
			if err == nil && index == mostFiles {
				err = fault.New(fault.KindLimit, "TOO_MANY_FILES", "a portfolio holds at most %d files", mostFiles).Fix("join some of them")
			}
			if err = cmp.Or(err, checkLabel("chunks.name", file.Name, longestName)); err != nil {
				yield(run.File{}, err)
				return
			}
			if !u.keepOne(ctx, filePart(index), file, yield) {
				return
			}
			index++
		}
	}
}

func (u *upload) keepOne(ctx context.Context, name catalog.PartName, file run.File, yield func(run.File, error) bool) bool {
	blob, err := u.draft.create(ctx, name)
	if u.err = err; err != nil {
		return false
	}
	defer blob.Abort()
	file.Digest = blob.Digest
	file.Reader = io.TeeReader(file.Reader, writerFunc(func(content []byte) (int, error) {
		n, err := blob.Write(content)
		u.err = cmp.Or(u.err, err)
		return n, err
	}))
	// The next file is asked for only when this one has been read to its end.
	if !yield(file, nil) || u.err != nil {
		return false
	}
	_, u.err = u.draft.commit(name, blob)
	return u.err == nil
}

type writerFunc func([]byte) (int, error)

func (f writerFunc) Write(content []byte) (int, error) { return f(content) }

// checkLabel refuses text that no list could show, and that PostgreSQL could not always store.
func checkLabel(field, text string, longest int) error {
	if utf8.RuneCountInString(text) > longest || strings.ContainsFunc(text, unicode.IsControl) {
		return fault.Invalid("INVALID_LABEL", "is too long or holds a control character").Field(field, text).Fix("give at most %d printable characters", longest)
	}
	return nil
}

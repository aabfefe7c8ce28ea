package stored

import (
	"bufio"
	"context"
	"errors"
	"io"
	"maps"
	"slices"
	"strings"

	"google.golang.org/protobuf/proto"

	"github.com/npfval/npfval/pkg/fault"
	aggregationv1 "github.com/npfval/npfval/pkg/gen/npfval/aggregation/v1"
	commonv1 "github.com/npfval/npfval/pkg/gen/npfval/common/v1"
	"github.com/npfval/npfval/services/aggregation/internal/catalog"
	"github.com/npfval/npfval/services/internal/auth"
	"github.com/npfval/npfval/services/internal/bundle"
	"github.com/npfval/npfval/services/internal/export"
	"github.com/npfval/npfval/services/internal/transfer"
	"github.com/npfval/npfval/services/internal/wire"
)

const (
	csvType  = "text/csv; charset=utf-8"
	jsonType = "application/json"
)

// download is one of a valuation's files.
type download struct {
	mediaType string
	// personal is set for a file that holds contracts' own data.
	personal bool
	write    func(*Service, context.Context, io.Writer, *aggregationv1.DownloadFileRequest) error
}

var downloads = map[string]download{
	"result.json":       {jsonType, false, (*Service).writeResult},
	"outcome.json":      {jsonType, false, (*Service).writeOutcome},
	"cashflows.csv":     {csvType, false, (*Service).writeCashflows},
	"report.html":       {"text/html; charset=utf-8", false, (*Service).writeReport},
	"report.xlsx":       {"application/vnd.openxmlformats-officedocument.spreadsheetml.sheet", false, (*Service).writeReport},
	"contracts.csv":     {csvType, true, (*Service).writeContractsCSV},
	"contracts.parquet": {"application/vnd.apache.parquet", true, (*Service).writeContractsParquet},
	"bundle.zip":        {"application/zip", true, (*Service).writeBundle},
}

// DownloadFile implements ValuationService.
func (s *Service) DownloadFile(request *aggregationv1.DownloadFileRequest, stream aggregationv1.ValuationService_DownloadFileServer) error {
	ctx := stream.Context()
	file, known := downloads[request.GetFile()]
	if !known {
		return fault.NotFound("NO_SUCH_FILE", "is not a file of a valuation").Field("file", request.GetFile()).
			Fix("use %s", strings.Join(slices.Sorted(maps.Keys(downloads)), ", "))
	}
	if file.personal {
		if err := auth.Require(ctx, commonv1.Role_ROLE_SEE_CONTRACTS); err != nil {
			return err
		}
	}
	mediaType := file.mediaType
	output := bufio.NewWriterSize(writerFunc(func(content []byte) (int, error) {
		for chunk := range slices.Chunk(content, transfer.ChunkSize) {
			if err := stream.Send(&aggregationv1.DownloadFileResponse{MediaType: mediaType, Content: chunk}); err != nil {
				return 0, err
			}
			mediaType = ""
		}
		return len(content), nil
	}), transfer.ChunkSize)
	if err := file.write(s, ctx, output, request); err != nil {
		return err
	}
	return output.Flush()
}

func (s *Service) writeResult(ctx context.Context, w io.Writer, request *aggregationv1.DownloadFileRequest) error {
	outcome, err := s.outcome(ctx, request.GetName())
	if err != nil {
		return err
	}
	return writeJSON(w, outcome.GetResult())
}

func (s *Service) writeOutcome(ctx context.Context, w io.Writer, request *aggregationv1.DownloadFileRequest) error {
	outcome, err := s.outcome(ctx, request.GetName())
	if err != nil {
		return err
	}
	return writeJSON(w, outcome)
}

func writeJSON(w io.Writer, message proto.Message) error {
	text, err := wire.JSON(message)
	if err == nil {
		_, err = w.Write(text)
	}
	return err
}

func (s *Service) writeCashflows(ctx context.Context, w io.Writer, request *aggregationv1.DownloadFileRequest) error {
	style, err := export.ParseStyle(request.GetCsvStyle())
	if err != nil {
		return err
	}
	outcome, err := s.outcome(ctx, request.GetName())
	if err != nil {
		return err
	}
	return export.WriteCashflows(w, outcome, style)
}

func (s *Service) writeContractsCSV(ctx context.Context, w io.Writer, request *aggregationv1.DownloadFileRequest) error {
	style, err := export.ParseStyle(request.GetCsvStyle())
	if err != nil {
		return err
	}
	table := export.NewContractsCSV(w, style)
	if err := s.eachValues(ctx, request.GetName(), table.Write); err != nil {
		return err
	}
	return table.Close()
}

func (s *Service) writeContractsParquet(ctx context.Context, w io.Writer, request *aggregationv1.DownloadFileRequest) error {
	table := export.NewContractsParquet(w)
	if err := s.eachValues(ctx, request.GetName(), table.Write); err != nil {
		return err
	}
	return table.Close()
}

func (s *Service) writeBundle(ctx context.Context, w io.Writer, request *aggregationv1.DownloadFileRequest) (err error) {
	name, pinned := request.GetName(), &aggregationv1.Plan{}
	contents := bundle.Contents{Portfolio: &aggregationv1.Portfolio{}, Spec: &aggregationv1.ValuationSpec{}, Outcome: &aggregationv1.Outcome{}}
	if contents.Valuation, err = s.finished(ctx, name); err != nil {
		return err
	}
	portfolio := contents.Valuation.GetPortfolio()
	if err := errors.Join(s.catalog.Get(ctx, catalog.Portfolios, portfolio, contents.Portfolio),
		s.load(ctx, name, specPart, contents.Spec), s.load(ctx, name, planPart, pinned), s.load(ctx, name, outcomePart, contents.Outcome),
	); err != nil {
		return err
	}
	contents.Spec.Scenarios = pinned.GetScenarios()
	return bundle.Write(w, contents, func(index int, w io.Writer) error {
		return s.read(ctx, portfolio, filePart(index), func(content io.Reader) error {
			_, err := io.Copy(w, content)
			return err
		})
	}, func(w io.Writer) error {
		return s.writeContractsCSV(ctx, w, &aggregationv1.DownloadFileRequest{Name: name})
	})
}

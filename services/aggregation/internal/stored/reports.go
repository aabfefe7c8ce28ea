package stored

import (
	"bytes"
	"context"
	"io"

	aggregationv1 "github.com/npfval/npfval/pkg/gen/npfval/aggregation/v1"
	commonv1 "github.com/npfval/npfval/pkg/gen/npfval/common/v1"
	"github.com/npfval/npfval/services/internal/report"
)

const workbookName = "report.xlsx"

// RenderReport implements ValuationService.
func (s *Service) RenderReport(ctx context.Context, request *aggregationv1.RenderReportRequest) (*commonv1.File, error) {
	var content bytes.Buffer
	if err := s.render(ctx, &content, request); err != nil {
		return nil, err
	}
	if request.GetFormat() == aggregationv1.RenderReportRequest_FORMAT_XLSX {
		return &commonv1.File{Name: workbookName, Content: content.Bytes()}, nil
	}
	return &commonv1.File{Name: "report.html", Content: content.Bytes()}, nil
}

func (s *Service) writeReport(ctx context.Context, w io.Writer, request *aggregationv1.DownloadFileRequest) error {
	rendering := &aggregationv1.RenderReportRequest{
		Name: request.GetName(), Language: request.GetLanguage(), Previous: request.GetPrevious(), PreviousYearEnd: request.GetPreviousYearEnd(),
	}
	if request.GetFile() == workbookName {
		rendering.Format = aggregationv1.RenderReportRequest_FORMAT_XLSX
	}
	return s.render(ctx, w, rendering)
}

func (s *Service) render(ctx context.Context, w io.Writer, request *aggregationv1.RenderReportRequest) error {
	language, err := report.ParseLanguage(request.GetLanguage())
	if err != nil {
		return err
	}
	input := report.Input{Notes: request.GetNotes(), Results: request.GetResults()}
	if input.Outcome, err = s.outcome(ctx, request.GetName()); err != nil {
		return err
	}
	if name := request.GetPrevious(); name != "" {
		if input.Previous, err = s.outcome(ctx, name); err != nil {
			return err
		}
	}
	if name := request.GetPreviousYearEnd(); name != "" {
		if input.PreviousYearEnd, err = s.outcome(ctx, name); err != nil {
			return err
		}
	}
	document, err := report.New(input)
	if err != nil {
		return err
	}
	if request.GetFormat() == aggregationv1.RenderReportRequest_FORMAT_XLSX {
		return document.WriteXLSX(w, language)
	}
	return document.WriteHTML(w, language)
}

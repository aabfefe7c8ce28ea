package gateway

import (
	"cmp"
	"context"
	"errors"
	"io"
	"iter"
	"mime"
	"net/http"
	"strings"

	"github.com/grpc-ecosystem/grpc-gateway/v2/runtime"
	"github.com/grpc-ecosystem/grpc-gateway/v2/utilities"
	"google.golang.org/grpc"
	"google.golang.org/protobuf/proto"

	"github.com/npfval/npfval/pkg/fault"
	aggregationv1 "github.com/npfval/npfval/pkg/gen/npfval/aggregation/v1"
	basisv1 "github.com/npfval/npfval/pkg/gen/npfval/basis/v1"
	commonv1 "github.com/npfval/npfval/pkg/gen/npfval/common/v1"
	"github.com/npfval/npfval/services/internal/report"
	"github.com/npfval/npfval/services/internal/server"
	"github.com/npfval/npfval/services/internal/transfer"
	"github.com/npfval/npfval/services/internal/wire"
)

// fileRoutes are the routes whose bodies are files, not JSON. Each is one RPC in another form.
type fileRoutes struct{ conn grpc.ClientConnInterface }

func addFileRoutes(mux *runtime.ServeMux, conn grpc.ClientConnInterface) error {
	routes := fileRoutes{conn}
	return errors.Join(
		mux.HandlePath(http.MethodPost, "/v1/portfolios:upload", answerInJSON(routes.uploadPortfolio)),
		mux.HandlePath(http.MethodPost, "/v1/bases:upload", answerInJSON(routes.uploadBasis)),
		mux.HandlePath(http.MethodGet, "/v1/{name=valuations/*}/{file}", routes.download),
	)
}

func answerInJSON(handle func(*http.Request) (proto.Message, error)) runtime.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request, _ map[string]string) {
		var text []byte
		answer, err := handle(r)
		if err == nil {
			text, err = wire.JSON(answer)
		}
		if err != nil {
			// The client may still be sending, and must get the time to see why it need not.
			exchangeOf(r.Context()).body.duplex = true
			writeError(w, r, err)
			return
		}
		w.Header().Set("Content-Type", jsonType)
		_, _ = w.Write(text) // A client that has gone needs no answer.
	}
}

var roleOfPart = map[string]aggregationv1.FileRole{
	"contracts":          aggregationv1.FileRole_FILE_ROLE_CONTRACTS,
	"previous_contracts": aggregationv1.FileRole_FILE_ROLE_PREVIOUS_CONTRACTS,
	"flows":              aggregationv1.FileRole_FILE_ROLE_FLOWS,
}

// uploadPortfolio takes one register as the body, or several files as a form. The query holds the PortfolioOptions.
func (f fileRoutes) uploadPortfolio(r *http.Request) (proto.Message, error) {
	const fileName = "file_name"
	query, options := r.URL.Query(), &aggregationv1.PortfolioOptions{}
	name := query.Get(fileName)
	query.Del(fileName)
	for parameter := range query {
		if fieldPath(options.ProtoReflect().Descriptor(), parameter) == nil {
			return nil, unknownParameter(parameter, []string{fileName, "display_name", "date", "basis", "allow_errors", "read_options.*", "check_options.*"})
		}
	}
	if err := runtime.PopulateQueryParameters(options, query, &utilities.DoubleArray{}); err != nil {
		return nil, fault.Invalid("BAD_PARAMETER", "the query cannot be read: %v", err).Fix("see PortfolioOptions in /openapi.json")
	}
	options.CompareWithPrevious = isForm(r)
	return f.upload(r.Context(), options, func(yield func(transfer.File, error) bool) {
		if !isForm(r) {
			if name == "" {
				name = "contracts"
			}
			yield(transfer.File{Role: aggregationv1.FileRole_FILE_ROLE_CONTRACTS, Name: name, Content: r.Body}, nil)
			return
		}
		for part, err := range formParts(r, "contracts", "previous_contracts", "flows") {
			if !yield(transfer.File{Role: roleOfPart[part.field], Name: part.fileName, Content: part.content}, err) {
				return
			}
		}
	})
}

// upload stores files as a portfolio. If one of them cannot be read to its end, nothing is stored.
func (f fileRoutes) upload(ctx context.Context, options *aggregationv1.PortfolioOptions, files iter.Seq2[transfer.File, error]) (proto.Message, error) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	stream, err := aggregationv1.NewPortfolioServiceClient(f.conn).CreatePortfolio(ctx)
	if err != nil {
		return nil, err
	}
	// A send ends with io.EOF when the service has already answered.
	sending := stream.Send(&aggregationv1.CreatePortfolioRequest{Options: options})
	for file, err := range files {
		if sending = cmp.Or(sending, err); sending == nil {
			sending = file.Send(func(chunk *aggregationv1.FileChunk) error {
				return stream.Send(&aggregationv1.CreatePortfolioRequest{Chunks: []*aggregationv1.FileChunk{chunk}})
			})
		}
		if sending != nil {
			break
		}
	}
	if sending != nil && !errors.Is(sending, io.EOF) {
		return nil, sending
	}
	return stream.CloseAndRecv()
}

// uploadBasis takes a form with the basis and its life tables.
func (f fileRoutes) uploadBasis(r *http.Request) (proto.Message, error) {
	if err := allowQuery(r); err != nil {
		return nil, err
	}
	request := &aggregationv1.CreateBasisRequest_BasisFiles{BasisFiles: &basisv1.BasisFiles{}}
	files, room := request.BasisFiles, int64(server.LargestMessage)
	for part, err := range formParts(r, "basis", "table") {
		if err != nil {
			return nil, err
		}
		content, err := io.ReadAll(io.LimitReader(part.content, room))
		if err != nil {
			return nil, badForm(err)
		}
		if room -= int64(len(content) + len(part.fileName) + 1); room <= 0 {
			return nil, fault.New(fault.KindLimit, "MESSAGE_TOO_LARGE", "a basis and its tables may hold %d MiB", server.LargestMessage>>20).
				Fix("check that these are the files you meant")
		}
		switch file := (&commonv1.File{Name: part.fileName, Content: content}); {
		case part.field == "table":
			files.Tables = append(files.Tables, file)
		case files.GetDocument() == nil:
			files.Document = file
		default:
			return nil, fault.Invalid("BAD_FORM", "comes twice").Field("basis", part.fileName).Fix("send one basis, and its life tables as parts named table")
		}
	}
	return aggregationv1.NewBasisServiceClient(f.conn).CreateBasis(r.Context(), &aggregationv1.CreateBasisRequest{Assumptions: request})
}

func (f fileRoutes) download(w http.ResponseWriter, r *http.Request, path map[string]string) {
	if err := allowQuery(r, "csv_style", "language", "previous", "previous_year_end"); err != nil {
		writeError(w, r, err)
		return
	}
	query, started := r.URL.Query(), false
	err := transfer.Download(r.Context(), f.conn, &aggregationv1.DownloadFileRequest{
		Name: path["name"], File: path["file"], CsvStyle: query.Get("csv_style"),
		Language: query.Get("language"), Previous: query.Get("previous"), PreviousYearEnd: query.Get("previous_year_end"),
	}, func(mediaType string) io.Writer {
		started = true
		disposition := "attachment"
		if strings.HasPrefix(mediaType, "text/html") {
			disposition = "inline"
			w.Header().Set("Content-Security-Policy", report.ContentSecurityPolicy())
		}
		w.Header().Set("Content-Type", mediaType)
		w.Header().Set("Content-Disposition", mime.FormatMediaType(disposition, map[string]string{"filename": path["file"]}))
		return w
	})
	switch {
	case err != nil && started:
		// Only a broken connection keeps the client from taking half a file for the whole.
		panic(http.ErrAbortHandler)
	case err != nil:
		writeError(w, r, err)
	}
}

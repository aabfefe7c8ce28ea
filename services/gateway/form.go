package gateway

import (
	"cmp"
	"io"
	"iter"
	"mime"
	"mime/multipart"
	"net/http"
	"slices"
	"strings"

	"github.com/npfval/npfval/pkg/fault"
	"github.com/npfval/npfval/services/internal/wire"
)

// formPart is one file of a multipart form. Its content can be read until the next part is asked for.
type formPart struct {
	field, fileName string
	content         io.Reader
}

func isForm(r *http.Request) bool {
	return strings.HasPrefix(strings.ToLower(r.Header.Get("Content-Type")), "multipart/")
}

// formParts streams the parts of a form, whose names must be among fields. It ends after the first error.
func formParts(r *http.Request, fields ...string) iter.Seq2[formPart, error] {
	return func(yield func(formPart, error) bool) {
		form, err := r.MultipartReader()
		for err == nil {
			var part *multipart.Part
			if part, err = form.NextPart(); err == io.EOF { //nolint:errorlint // A form that is cut off gives a wrapped io.EOF.
				return
			}
			if err != nil {
				break
			}
			if !slices.Contains(fields, part.FormName()) {
				yield(formPart{}, fault.Invalid("BAD_FORM", "is not a part of this form").Field("part", part.FormName()).Fix("use %s", strings.Join(fields, ", ")))
				return
			}
			// Part.FileName would drop the folders, by which a basis may tell its tables apart. The name is only a label.
			_, parameters, _ := mime.ParseMediaType(part.Header.Get("Content-Disposition"))
			if !yield(formPart{part.FormName(), wire.Text(cmp.Or(parameters["filename"], part.FormName())), part}, nil) {
				return
			}
		}
		yield(formPart{}, badForm(err))
	}
}

func badForm(cause error) error {
	return fault.Invalid("BAD_FORM", "the body is not a whole multipart form: %v", cause).Fix("send each file as a part, as curl -F does")
}

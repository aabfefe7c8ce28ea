package curve

import (
	"bytes"
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/base64"
	"encoding/json"
	"strconv"

	"google.golang.org/protobuf/proto"

	"github.com/npfval/npfval/pkg/fault"
)

const usualPage, largestPage = 100, 1000

type listRequest interface {
	proto.Message
	GetPageSize() int32
	GetPageToken() string
}

// page returns one page of a list, and the token of the next. A token holds the position of the page's last item,
// so that imports between two pages make no item repeat or go missing. The zero position starts the list.
func page[Item, Position any](
	ctx context.Context, h *handler, request listRequest,
	fetch func(after Position, limit int) ([]Item, error), position func(last Item) Position,
) ([]Item, string, error) {
	if h.store == nil {
		return nil, "", noHistory()
	}
	size := min(int(cmp.Or(request.GetPageSize(), usualPage)), largestPage)
	if size < 0 {
		return nil, "", fault.Invalid("INVALID_PAGE_SIZE", "is negative").Field("page_size", strconv.Itoa(size)).Fix("give from 1 to %d", largestPage)
	}
	var after Position
	if token := request.GetPageToken(); token != "" {
		raw, err := base64.RawURLEncoding.DecodeString(token)
		text := raw[min(sealLength, len(raw)):]
		if err != nil || !bytes.HasPrefix(raw, seal(request, text)) || json.Unmarshal(text, &after) != nil {
			return nil, "", fault.Invalid("INVALID_PAGE_TOKEN", "does not belong to this list").Field("page_token", token).
				Fix("send the previous page's next_page_token, and leave the other fields as they were")
		}
	}
	items, err := fetch(after, size+1)
	if err != nil || len(items) <= size {
		return items, "", storeError(ctx, err)
	}
	text, err := json.Marshal(position(items[size-1]))
	return items[:size], base64.RawURLEncoding.EncodeToString(append(seal(request, text), text...)), err
}

const sealLength = 6

// seal ties a position to a list and its filters. It catches mistakes, and is no secret.
func seal(request listRequest, position []byte) []byte {
	hash := sha256.New()
	message := request.ProtoReflect()
	hash.Write([]byte(message.Descriptor().FullName()))
	fields := message.Descriptor().Fields()
	for i := range fields.Len() {
		if field := fields.Get(i); field.Name() != "page_size" && field.Name() != "page_token" {
			hash.Write([]byte(message.Get(field).String() + "\n"))
		}
	}
	hash.Write(position)
	return hash.Sum(nil)[:sealLength]
}

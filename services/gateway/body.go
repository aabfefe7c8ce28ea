package gateway

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"net/http"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/grpc-ecosystem/grpc-gateway/v2/runtime"

	"github.com/npfval/npfval/pkg/fault"
	"github.com/npfval/npfval/services/internal/server"
	"github.com/npfval/npfval/services/internal/wire"
)

const (
	// largestJSON leaves room for the largest gRPC message in base64.
	largestJSON = server.LargestMessage / 2 * 3
	// lingerTime is how long a client that is still sending gets to notice an early answer, before its connection is reset.
	lingerTime = time.Second
)

var errBodyClosed = errors.New("the request has been answered")

// body is a request's body. It remembers why decoding failed, which the generated handlers do not pass on.
type body struct {
	source io.ReadCloser
	failed atomic.Pointer[fault.Error]
	// duplex is set when another goroutine than the handler's reads the body.
	duplex bool

	mutex    sync.Mutex
	finished atomic.Bool
	ended    atomic.Bool
	// decoder is set once the body is read as JSON. surplus tells that something else then read more than space.
	decoder *decoder
	surplus bool
}

func (b *body) Read(p []byte) (int, error) {
	n, err := b.read(p)
	b.surplus = b.surplus || !blank(p[:n])
	return n, err
}

func (b *body) read(p []byte) (int, error) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	if b.finished.Load() {
		return 0, errBodyClosed
	}
	n, err := b.source.Read(p)
	if err != nil {
		b.ended.Store(true)
	}
	return n, err
}

// Close leaves the body to net/http.
func (*body) Close() error { return nil }

func blank(text []byte) bool { return len(bytes.TrimLeft(text, " \t\r\n")) == 0 }

func (b *body) failure() error {
	if b == nil || b.failed.Load() == nil {
		return nil
	}
	return b.failed.Load()
}

// checkEnd refuses a body that holds more than the one message of a call. The generated handlers have drained it by then.
func (b *body) checkEnd() error {
	surplus := b.surplus
	if b.decoder != nil {
		rest, _ := io.ReadAll(b.decoder.json.Buffered())
		surplus = surplus || !blank(rest)
	}
	if surplus {
		return fault.Invalid("BAD_JSON", "the body holds more than this route takes").Fix("send one JSON object with POST, and no body with GET or DELETE")
	}
	return nil
}

// finish takes the body back from the goroutine that streams it, since nothing may read it once the handler has returned.
func (b *body) finish(w http.ResponseWriter) {
	b.finished.Store(true)
	if !b.duplex || b.ended.Load() {
		return
	}
	// Each of these fails only if the client has gone.
	controller := http.NewResponseController(w)
	_ = controller.Flush()
	_ = controller.SetReadDeadline(time.Now().Add(lingerTime))
	b.mutex.Lock()
	defer b.mutex.Unlock()
	_, _ = io.Copy(io.Discard, b.source)
}

// marshaler is the API's JSON. It refuses unknown fields.
type marshaler struct{ runtime.JSONPb }

func newMarshaler() *marshaler { return &marshaler{runtime.JSONPb{MarshalOptions: wire.JSONOptions}} }

func (*marshaler) NewDecoder(r io.Reader) runtime.Decoder {
	b, ok := r.(*body)
	if !ok {
		b = &body{source: io.NopCloser(r)}
	}
	b.decoder = &decoder{body: b}
	b.decoder.json = json.NewDecoder(b.decoder)
	return b.decoder
}

// decoder reads a body's messages, and bounds each.
type decoder struct {
	body     *body
	json     *json.Decoder
	messages int
	size     int
}

func (d *decoder) Read(p []byte) (int, error) {
	if d.size > largestJSON {
		return 0, fault.New(fault.KindLimit, "MESSAGE_TOO_LARGE", "a JSON message is larger than %d MiB", largestJSON>>20).
			Fix("send a large file in several messages, or upload it as a portfolio")
	}
	n, err := d.body.read(p)
	d.size += n
	return n, err
}

func (d *decoder) Decode(message any) error {
	d.size = 0
	d.messages++
	err := runtime.DecoderWrapper{Decoder: d.json}.Decode(message)
	if err == nil || errors.Is(err, io.EOF) {
		return err
	}
	problem, ok := errors.AsType[*fault.Error](err)
	if !ok {
		cause := strings.TrimLeft(strings.TrimPrefix(err.Error(), "proto:"), " \u00a0")
		problem = fault.Invalid("BAD_JSON", "message %d of the body cannot be read: %s", d.messages, cause).Fix("see /openapi.json for its form")
	}
	d.body.failed.Store(problem)
	return problem
}

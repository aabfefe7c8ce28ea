package stored

import (
	"cmp"
	"context"
	"io"
	"log/slog"
	"slices"
	"strconv"
	"sync"
	"time"

	"github.com/google/uuid"
	"google.golang.org/protobuf/proto"

	"github.com/npfval/npfval/services/aggregation/internal/blobs"
	"github.com/npfval/npfval/services/aggregation/internal/catalog"
)

// The parts of the resources, and the messages that they hold. Their names and forms are part of the stored schema.
const (
	// A CreateBasisRequest.
	basisPart catalog.PartName = "basis"
	// The DataChecks of a portfolio.
	checksPart catalog.PartName = "checks"
	// What a portfolio was cut under, if it has shards, an index and an intake of its own; see cut.go.
	cutPart catalog.PartName = "cut"

	// A valuation's ValuationSpec, complete with its basis and read options.
	specPart catalog.PartName = "spec"
	// Its Plan, Intake and Outcome.
	planPart    catalog.PartName = "plan"
	intakePart  catalog.PartName = "intake"
	outcomePart catalog.PartName = "outcome"
	// Which shards hold which contracts; see index.go.
	indexPart catalog.PartName = "index"
)

// filePart is a portfolio's file as it was sent.
func filePart(index int) catalog.PartName { return numbered("file", index) }

// shardPart is a Shard.
func shardPart(shard int) catalog.PartName { return numbered("shard", shard) }

// totalsPart is a shard's ProjectionTotals.
func totalsPart(shard int) catalog.PartName { return numbered("totals", shard) }

// valuesPart is a shard's ShardValues.
func valuesPart(shard int) catalog.PartName { return numbered("values", shard) }

func numbered(name string, number int) catalog.PartName {
	return catalog.PartName(name + "-" + strconv.Itoa(number))
}

// inline returns a message as a part for the database. Equal messages give equal bytes, as fingerprints need.
func inline(name catalog.PartName, message proto.Message) (catalog.Part, error) {
	content, err := proto.MarshalOptions{Deterministic: true}.Marshal(message)
	return catalog.Inline(name, content), err
}

// load reads a part that holds a message.
func (s *Service) load(ctx context.Context, owner string, name catalog.PartName, message proto.Message) error {
	part, err := s.catalog.Part(ctx, owner, name)
	if err == nil && part.Key != "" {
		// Unmarshal copies what it keeps.
		buffer := buffers.Get().(*[]byte)
		defer buffers.Put(buffer)
		*buffer, err = s.config.Blobs.Get(ctx, part.Ref, *buffer)
		part.Content = *buffer
	}
	if err != nil {
		return err
	}
	return proto.Unmarshal(part.Content, message)
}

// read hands use the content of a part that may be large. Damage outweighs whatever use made of the damaged bytes.
func (s *Service) read(ctx context.Context, owner string, name catalog.PartName, use func(io.Reader) error) error {
	content, err := s.open(ctx, owner, name)
	if err != nil {
		return err
	}
	err = use(content)
	return cmp.Or(content.Finish(), err)
}

func (s *Service) open(ctx context.Context, owner string, name catalog.PartName) (*blobs.Reader, error) {
	part, err := s.catalog.Part(ctx, owner, name)
	if err != nil {
		return nil, err
	}
	return s.config.Blobs.Open(ctx, part.Ref)
}

// draft is the blobs of one attempt at a step, until they are recorded. It is safe for concurrent use.
type draft struct {
	store *blobs.Store
	// prefix starts the key of every blob of this attempt, and of no other.
	prefix string
	// offered is set once a transaction may have recorded the parts.
	offered bool

	mutex sync.Mutex
	parts []catalog.Part
}

func (s *Service) newDraft(owner, label string) *draft {
	return &draft{store: s.config.Blobs, prefix: owner + "/" + label + "-" + uuid.NewString() + "/"}
}

// buffers spares clearing megabytes for every shard.
var buffers = sync.Pool{New: func() any { return new([]byte) }}

// put writes a message as a blob.
func (d *draft) put(ctx context.Context, name catalog.PartName, message proto.Message) error {
	buffer := buffers.Get().(*[]byte)
	defer buffers.Put(buffer)
	content, err := proto.MarshalOptions{}.MarshalAppend((*buffer)[:0], message)
	if err != nil {
		return err
	}
	*buffer = content
	ref, err := d.store.Put(ctx, d.prefix+string(name), content)
	if err == nil {
		d.add(catalog.Part{Name: name, Ref: ref})
	}
	return err
}

// create starts a blob, which commit ends.
func (d *draft) create(ctx context.Context, name catalog.PartName) (*blobs.Writer, error) {
	return d.store.Create(ctx, d.prefix+string(name))
}

func (d *draft) commit(name catalog.PartName, w *blobs.Writer) (blobs.Ref, error) {
	ref, err := w.Commit()
	if err == nil {
		d.add(catalog.Part{Name: name, Ref: ref})
	}
	return ref, err
}

func (d *draft) add(part catalog.Part) {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	d.parts = append(d.parts, part)
}

func (d *draft) has(name catalog.PartName) bool {
	return slices.ContainsFunc(d.parts, func(part catalog.Part) bool { return part.Name == name })
}

// record makes the blobs parts of their owner, if the transaction commits.
func (d *draft) record(ctx context.Context, tx catalog.Tx, owner string) error {
	d.offered = true
	return tx.AddParts(ctx, owner, d.parts...)
}

// discard deletes the blobs unless they may have been recorded. What it leaves is for the owner's Tidy job.
func (d *draft) discard(ctx context.Context) {
	if d.offered {
		return
	}
	const patience = 10 * time.Second
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), patience)
	defer cancel()
	if err := d.store.Prune(ctx, d.prefix, nil); err != nil {
		slog.WarnContext(ctx, "unused blobs are left for later", "prefix", d.prefix, "error", err)
	}
}

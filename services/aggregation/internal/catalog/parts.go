package catalog

import (
	"context"
	"crypto/sha256"
	"database/sql"
	"encoding/hex"
	"errors"

	"github.com/npfval/npfval/services/aggregation/internal/blobs"
)

// PartName names a part within its resource.
type PartName string

// Part is a piece of a resource's content. It is in the blob store if it has a Key, and otherwise in Content.
type Part struct {
	Name PartName
	blobs.Ref
	Content []byte
}

// Inline returns a part that the database itself holds.
func Inline(name PartName, content []byte) Part {
	return Part{Name: name, Ref: blobs.Ref{Size: int64(len(content)), SHA256: Sum(content)}, Content: content}
}

// Sum returns a SHA-256 in lower-case hexadecimal.
func Sum(content []byte) string {
	sum := sha256.Sum256(content)
	return hex.EncodeToString(sum[:])
}

// AddParts records parts. It fails if the owner already has one of their names.
func (tx Tx) AddParts(ctx context.Context, owner string, parts ...Part) error {
	for _, part := range parts {
		if _, err := tx.changed(ctx, "INSERT INTO parts (owner, name, size, sha256, blob_key, content) VALUES ($1, $2, $3, $4, $5, $6)",
			owner, string(part.Name), part.Size, part.SHA256, part.Key, part.Content); err != nil {
			return err
		}
	}
	return nil
}

// DeleteParts forgets an owner's parts.
func (tx Tx) DeleteParts(ctx context.Context, owner string) error {
	_, err := tx.changed(ctx, "DELETE FROM parts WHERE owner = $1", owner)
	return err
}

// Has tells whether a part is recorded.
func (v View) Has(ctx context.Context, owner string, name PartName) (has bool, err error) {
	err = v.sql.QueryRowContext(ctx, "SELECT EXISTS (SELECT 1 FROM parts WHERE owner = $1 AND name = $2)", owner, string(name)).Scan(&has)
	return has, failed(err)
}

// Part returns a part that must exist. Its Content, if it has any, has been checked against its hash.
func (v View) Part(ctx context.Context, owner string, name PartName) (Part, error) {
	part := Part{Name: name}
	err := v.sql.QueryRowContext(ctx, "SELECT size, sha256, blob_key, content FROM parts WHERE owner = $1 AND name = $2", owner, string(name)).
		Scan(&part.Size, &part.SHA256, &part.Key, &part.Content)
	switch {
	case errors.Is(err, sql.ErrNoRows):
		return part, blobs.Damaged(owner+"/"+string(name), "is not in the database")
	case err == nil && part.Key == "" && Sum(part.Content) != part.SHA256:
		return part, blobs.Damaged(owner+"/"+string(name), "does not match its SHA-256")
	}
	return part, failed(err)
}

// Keys returns the keys of an owner's blobs.
func (v View) Keys(ctx context.Context, owner string) (map[string]bool, error) {
	rows, err := v.sql.QueryContext(ctx, "SELECT blob_key FROM parts WHERE owner = $1", owner)
	if err != nil {
		return nil, failed(err)
	}
	defer rows.Close()
	keys := map[string]bool{}
	for rows.Next() {
		var key string
		if err := rows.Scan(&key); err != nil {
			return nil, failed(err)
		}
		keys[key] = true
	}
	return keys, failed(rows.Err())
}

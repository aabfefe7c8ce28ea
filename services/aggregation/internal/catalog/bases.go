package catalog

import (
	"context"

	aggregationv1 "github.com/npfval/npfval/pkg/gen/npfval/aggregation/v1"
)

// AddBasis stores a basis as the next version of its display name. If the same content is stored already,
// it reads that version into basis instead.
func (tx Tx) AddBasis(ctx context.Context, basis *aggregationv1.BasisVersion, content Part) error {
	// This also locks the counter, so that replicas number their versions in turn.
	series := Sum([]byte(basis.GetDisplayName()))
	if err := tx.SQL.QueryRowContext(ctx, `
		INSERT INTO basis_versions (display_name_sha256, last_version) VALUES ($1, 0)
		ON CONFLICT (display_name_sha256) DO UPDATE SET last_version = basis_versions.last_version
		RETURNING last_version + 1`, series).Scan(&basis.Version); err != nil {
		return failed(err)
	}
	if added, err := tx.AddOnce(ctx, Bases, content.SHA256, basis); !added {
		return err
	}
	if _, err := tx.changed(ctx, "UPDATE basis_versions SET last_version = $1 WHERE display_name_sha256 = $2", basis.GetVersion(), series); err != nil {
		return err
	}
	return tx.AddParts(ctx, basis.GetName(), content)
}

package store

import (
	"context"
	"database/sql"
	"math"

	"github.com/npfval/npfval/pkg/calendar"
	"github.com/npfval/npfval/pkg/currency"
	curvev1 "github.com/npfval/npfval/pkg/gen/npfval/curve/v1"
)

const importColumns = "id, create_time, creator, format, file_name, sha256, currency, first_date, last_date, added, revised, unchanged"

// Imports returns up to limit imports, newest first, from the one before an id or, for 0, from the newest.
func (s *Store) Imports(ctx context.Context, before int64, limit int) ([]*curvev1.MarketImport, error) {
	var records []*curvev1.MarketImport
	err := each(ctx, s.db.Reader, func(rows *sql.Rows) error {
		r := &curvev1.MarketImport{Source: &curvev1.MarketSource{}}
		records = append(records, r)
		return rows.Scan(&r.Id, &r.CreateTime, &r.Creator, &r.Source.Format, &r.Source.Name, &r.Source.Sha256,
			&r.Currency, &r.FirstDate, &r.LastDate, &r.Added, &r.Revised, &r.Unchanged)
	}, "SELECT "+importColumns+" FROM curve_imports WHERE id < $1 OR $1 = 0 ORDER BY id DESC LIMIT $2", before, limit)
	return records, err
}

// Position is a value's place in the order of a listing. The zero Position comes before every value.
type Position struct {
	Date     calendar.Date
	Kind     string
	Years    float64
	Revision int32
}

// Filter chooses a currency's quotes, or its exchange rates.
type Filter struct {
	Currency currency.Code
	Exchange bool
	// Start and End are both included, and either may be no date.
	Start, End calendar.Date
	// Replaced includes the revisions that are no longer in force.
	Replaced bool
}

// Listed is a stored value. An exchange rate has no yield and no tenor.
type Listed struct {
	Position Position
	Quote    *curvev1.CurveQuote
}

// Values returns up to limit values after a position.
func (s *Store) Values(ctx context.Context, filter Filter, after Position, limit int) ([]Listed, error) {
	const replaced = `EXISTS (SELECT 1 FROM curve_values later WHERE later.currency = v.currency AND later.date = v.date
		AND later.kind = v.kind AND later.years = v.years AND later.revision > v.revision)`
	const query = `
		SELECT v.date, v.kind, v.years, v.revision, v.rate, v.provisional, ` + replaced + `,
			i.id, i.create_time, i.format, i.file_name, i.sha256
		FROM curve_values v JOIN curve_imports i ON i.id = v.import_id
		WHERE v.currency = $1 AND v.date BETWEEN $2 AND $3 AND (v.kind = '` + exchangeKind + `') = $4
			AND (v.date, v.kind, v.years, v.revision) > ($5, $6, $7, $8) AND ($9 OR NOT ` + replaced + `)
		ORDER BY v.date, v.kind, v.years, v.revision LIMIT $10`
	end := filter.End
	if end.IsZero() {
		end = calendar.YearEnd(9999)
	}
	if !filter.Replaced {
		// A value that was on the last page is not listed again if it has been revised since.
		after.Revision = math.MaxInt32
	}
	var listed []Listed
	err := each(ctx, s.db.Reader, func(rows *sql.Rows) error {
		var kind string
		r := &curvev1.MarketRevision{Source: &curvev1.MarketSource{}}
		q := &curvev1.CurveQuote{Revision: r}
		err := rows.Scan(&q.Date, &kind, &q.Years, &r.Number, &q.Rate, &q.Provisional, &r.Replaced,
			&r.ImportId, &r.CreateTime, &r.Source.Format, &r.Source.Name, &r.Source.Sha256)
		if err != nil {
			return err
		}
		key, err := keyOf(filter.Currency, kind)
		if err != nil {
			return err
		}
		q.Yield = curvev1.Yield(key.Yield)
		date, err := calendar.Parse(q.GetDate())
		listed = append(listed, Listed{Position: Position{Date: date, Kind: kind, Years: q.GetYears(), Revision: r.GetNumber()}, Quote: q})
		return err
	}, query, string(filter.Currency), max(filter.Start, after.Date).String(), end.String(), filter.Exchange,
		after.Date.String(), after.Kind, after.Years, after.Revision, filter.Replaced, limit)
	return listed, err
}

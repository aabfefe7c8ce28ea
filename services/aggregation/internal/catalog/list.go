package catalog

import (
	"context"
	"encoding/base64"
	"fmt"
	"strconv"

	"github.com/npfval/npfval/pkg/fault"
	aggregationv1 "github.com/npfval/npfval/pkg/gen/npfval/aggregation/v1"
)

const usualPage, largestPage = 50, 500

// Page is the part of a list request that says which page is wanted.
type Page interface {
	GetPageSize() int32
	GetPageToken() string
}

// Filter narrows a list of valuations. Its zero value lets all through.
type Filter struct {
	State aggregationv1.Valuation_State
	Date  string
}

// List returns a page of a collection, newest first, and the token of the next page.
func List[M any, R interface {
	*M
	Resource
}](ctx context.Context, v View, c Collection, page Page, filter Filter) (resources []R, next string, err error) {
	size := min(int(page.GetPageSize()), largestPage)
	if size < 0 {
		return nil, "", fault.Invalid("INVALID_PAGE_SIZE", "is negative").Field("page_size", strconv.Itoa(size)).Fix("give 1 to %d", largestPage)
	}
	if size == 0 {
		size = usualPage
	}
	query, args := "SELECT message FROM "+string(c)+" WHERE true", []any{}
	where := func(condition string, value any) {
		args = append(args, value)
		query += fmt.Sprintf(" AND %s $%d", condition, len(args))
	}
	if token := page.GetPageToken(); token != "" {
		last, err := base64.RawURLEncoding.DecodeString(token)
		if err != nil || !c.Holds(string(last)) {
			return nil, "", fault.Invalid("INVALID_PAGE_TOKEN", "is not a token of this list").Field("page_token", token).
				Fix("give the next_page_token of the page before")
		}
		where("name <", string(last))
	}
	if filter.State != 0 {
		where("state =", int32(filter.State))
	}
	if filter.Date != "" {
		where("date =", filter.Date)
	}
	rows, err := v.sql.QueryContext(ctx, fmt.Sprintf("%s ORDER BY name DESC LIMIT %d", query, size+1), args...)
	if err != nil {
		return nil, "", failed(err)
	}
	defer rows.Close()
	for rows.Next() {
		if len(resources) == size {
			return resources, base64.RawURLEncoding.EncodeToString([]byte(resources[size-1].GetName())), nil
		}
		resource := R(new(M))
		if err := scan(rows, resource); err != nil {
			return nil, "", failed(err)
		}
		resources = append(resources, resource)
	}
	return resources, "", failed(rows.Err())
}

package generate

import (
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/npfval/npfval/pkg/currency"
	commonv1 "github.com/npfval/npfval/pkg/gen/npfval/common/v1"
)

var exchangeRates = [...]struct {
	currency currency.Code
	roubles  float64
}{{currency.USD, 90}, {"EUR", 100}, {currency.CNY, 12.5}}

// curveEnds holds each curve's short and long rate, in percent.
var curveEnds = map[currency.Code][2]float64{currency.RUB: {7, 11}, currency.USD: {4.6, 3.9}, currency.CNY: {1.8, 3.2}}

var tenors = [...]float64{0.25, 0.5, 0.75, 1, 2, 3, 5, 7, 10, 15, 20, 30}

// Curve returns three made-up weeks of a government curve (RUB, USD or CNY) up to the valuation date, in the plain form.
func Curve(o Options, code currency.Code) *commonv1.File {
	text := []byte("date")
	for _, tenor := range tenors {
		text = fmt.Appendf(text, ",%g", tenor)
	}
	short, long := curveEnds[code][0], curveEnds[code][1]
	for date := o.Date - 21; date <= o.Date; date++ {
		if day := date.Time().Weekday(); day == time.Saturday || day == time.Sunday {
			continue
		}
		text = fmt.Appendf(text, "\n%s", date)
		for _, tenor := range tenors {
			wobble := 0.08 * math.Sin(float64(o.Date-date)/2+tenor/4)
			text = fmt.Appendf(text, ",%.2f", long+(short-long)*math.Exp(-tenor/6)+wobble)
		}
	}
	return &commonv1.File{Name: "made-up-curve-" + strings.ToLower(string(code)) + ".csv", Content: append(text, '\n')}
}

// ExchangeRates returns made-up rouble rates of the fund's foreign currencies on the valuation date.
func ExchangeRates(o Options) *commonv1.File {
	text := []byte("date,currency,rate\n")
	for _, rate := range exchangeRates {
		text = fmt.Appendf(text, "%s,%s,%.4f\n", o.Date, rate.currency, rate.roubles)
	}
	return &commonv1.File{Name: "made-up-fx.csv", Content: text}
}

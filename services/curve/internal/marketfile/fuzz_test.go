package marketfile

import (
	"maps"
	"math"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/npfval/npfval/pkg/fault"
	"github.com/npfval/npfval/services/curve/internal/series"
)

// fuzz starts from every sample of the given claims whose first character is one of starts, or with no starts is a table's.
// Whatever the bytes, the outcome is a fault that names the file, or values that are in order and within bounds.
func fuzz(f *testing.F, starts string, claims ...Claim) {
	for _, samples := range []map[string]sample{goodFiles(f), badFiles(f)} {
		for _, name := range slices.Sorted(maps.Keys(samples)) {
			s := samples[name]
			isTable := !strings.Contains("<[{", s.content[:1])
			if i := slices.Index(claims, s.claim); i >= 0 && (strings.Contains(starts, s.content[:1]) || starts == "" && isTable) {
				f.Add([]byte(s.content), uint8(i))
			}
		}
	}
	f.Fuzz(func(t *testing.T, content []byte, choice uint8) {
		file, err := read(string(content), claims[int(choice)%len(claims)])
		if err != nil {
			if faults := fault.All(err); len(faults) == 0 || faults[0].Place.File == "" {
				t.Fatalf("the error is no placed fault: %v", err)
			}
			return
		}
		if len(file.Set) == 0 || file.Origin.Format == "" || !utf8.ValidString(file.Origin.Doubt) {
			t.Fatalf("accepted as %+v with %d series", file.Origin, len(file.Set))
		}
		for key, values := range file.Set {
			for i, v := range values {
				inBounds := v.Rate >= -0.2 && v.Rate <= 1 && v.Years >= 0 && v.Years <= longestTenor
				if key.IsExchange() {
					inBounds = v.Rate > 0 && !math.IsInf(v.Rate, 0)
				}
				if !inBounds || v.Date <= 0 || i > 0 && series.Compare(values[i-1], v) >= 0 {
					t.Fatalf("%v holds %+v", key, v)
				}
			}
		}
	})
}

func FuzzCurveTables(f *testing.F)    { fuzz(f, "", rouble, dollar, yuan, anyYuan, yuanDay) }
func FuzzISS(f *testing.F)            { fuzz(f, "{", rouble) }
func FuzzChinaBondReply(f *testing.F) { fuzz(f, "[", yuan, anyYuan) }
func FuzzCurvePage(f *testing.F)      { fuzz(f, "<", rouble) }
func FuzzTreasuryFeed(f *testing.F)   { fuzz(f, "<", dollar) }
func FuzzExchangeTable(f *testing.F)  { fuzz(f, "", exchange) }
func FuzzCBRRates(f *testing.F)       { fuzz(f, "<", exchange) }

package mortality

import (
	"github.com/npfval/npfval/pkg/internal/enum"
)

// Sex selects a column of a life table.
type Sex uint8

// The values of Sex.
const (
	Male Sex = iota + 1
	Female
)

var sexNames = []string{"", "male", "female"}

// String returns the name used in input files.
func (s Sex) String() string { return enum.Name(sexNames, s) }

// Sexes returns every Sex, in order.
func Sexes() []Sex { return enum.All[Sex](sexNames) }

// BySex holds one value for each sex.
type BySex[T any] struct{ Male, Female T }

// Both returns the same value for either sex.
func Both[T any](value T) BySex[T] { return BySex[T]{value, value} }

// Of returns the value for one sex.
func (b BySex[T]) Of(sex Sex) T {
	if sex == Female {
		return b.Female
	}
	return b.Male
}

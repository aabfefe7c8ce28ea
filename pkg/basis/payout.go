package basis

import (
	"github.com/npfval/npfval/pkg/internal/enum"
	"github.com/npfval/npfval/pkg/mortality"
)

// Form is the way an account is paid out.
type Form uint8

// The values of Form.
const (
	FormLumpSum Form = iota + 1
	FormLife
	FormTerm
	FormExhaustion
)

var formNames = []string{"", "lump_sum", "life", "term", "exhaustion"}

// String returns the name used in input files.
func (f Form) String() string { return enum.Name(formNames, f) }

// Forms returns every Form, in order.
func Forms() []Form { return enum.All[Form](formNames) }

// Payout is one way in which accounts that reach retirement are paid.
type Payout struct {
	Form Form
	// Share is the part of the members who take this form. A scheme's shares add up to 1.
	Share float64
	// Months is the length of a term or exhaustion payout.
	Months int
	// DivisorMonths turns an account into a monthly life pension. Zero means the tariff annuity.
	DivisorMonths mortality.BySex[float64]
	// CertainMonths of a life pension are paid whether or not the member lives.
	CertainMonths int
}

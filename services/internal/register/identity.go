package register

import (
	"regexp"

	"github.com/npfval/npfval/pkg/category"
	"github.com/npfval/npfval/pkg/fault"
)

const longestID = 256

var (
	errNoID      = fault.Invalid("MISSING_VALUE", "every row needs a value here").Fix("fill it in")
	errLongID    = fault.Invalid("ID_TOO_LONG", "is longer than %d bytes", longestID).Fix("check that the column holds identifiers")
	errRoundedID = fault.Invalid("ROUNDED_ID", "looks like a long number whose last digits a spreadsheet has dropped").
			Fix("export the column as text")
	errSNILSForm = fault.Invalid("INVALID_SNILS", "is not a СНИЛС of eleven digits").
			Fix("correct it or leave it empty; to do without this check, list the column under ignore in a mapping file")
	errSNILSSum = fault.Invalid("INVALID_SNILS", "does not agree with its last two digits, which are a checksum").Fix("%s", errSNILSForm.Remedy)
	errDead     = fault.Invalid("DEAD_IN_FORCE", "the member died on or before the valuation date, and the contract has not ended").
			Fix("give the row an end_date, and put what is owed to heirs in a row of stage payable")
	errDeathBeforeBirth = fault.Invalid("DEATH_BEFORE_BIRTH", "is before birth_date").Fix("correct one of the two dates")
)

var roundedNumber = regexp.MustCompile(`^\d([.,]\d+)?[Ee]\+\d\d$`)

// checkIdentity applies the rules about the columns that are not valued.
func (w *worker) checkIdentity(row *parsedRow) {
	if len(row.id.contract) == 0 {
		w.reportFault(row, contractID, errNoID, false)
	}
	for column, id := range [...][]byte{contractID: row.id.contract, personID: row.id.person} {
		if len(id) > longestID {
			w.reportFault(row, column, errLongID, false)
		} else if len(id) > 4 && id[len(id)-3] == '+' && roundedNumber.Match(id) {
			w.reportFault(row, column, errRoundedID, true)
		}
	}
	if number := row.Bytes(snils); len(number) > 0 {
		if problem := checkSNILS(number); problem != nil {
			w.reportFault(row, snils, problem, false)
		}
	}
	if c, date := row.contract, w.reader.options.Date; !row.death.IsZero() {
		if row.death < c.BirthDate {
			w.reportFault(row, deathDate, errDeathBeforeBirth, false)
		} else if row.death <= date && c.Stage != category.Payable && !c.HasEnded(date) && row.unreadable&(1<<stage|1<<endDate) == 0 {
			w.reportFault(row, deathDate, errDead, false)
		}
	}
}

// checkSNILS verifies a personal insurance number: its first nine digits, weighted 9 down to 1, add up to the last two,
// modulo 101 and then 100. Numbers up to 001-001-998 were issued without a checksum.
func checkSNILS(text []byte) *fault.Error {
	const length, lastUnchecked = 11, 1_001_998
	// Adding up the running sums gives each digit a weight of its distance from the end.
	var number, running, weighted, digits int
	for _, b := range text {
		if digit := int(b - '0'); digit <= 9 && digits < length {
			number, running, digits = 10*number+digit, running+digit, digits+1
			weighted += running
		} else if b != '-' && b != ' ' && b != 0xC2 && b != 0xA0 {
			return errSNILSForm
		}
	}
	// A column of numbers has lost its leading zeros.
	if lostZeros := digits == len(text) && digits >= length-2; digits != length && !lostZeros || number == 0 {
		return errSNILSForm
	}
	tens, units := number/10%10, number%10
	weighted -= 2*(running-tens-units) + 2*tens + units
	if number/100 > lastUnchecked && weighted%101%100 != number%100 {
		return errSNILSSum
	}
	return nil
}

// Package fault describes what is wrong with an input: where it is, why, and how to put it right.
package fault

import (
	"fmt"
	"strconv"
	"strings"
)

// Kind says what the caller can do about a fault. The services turn it into a gRPC code.
type Kind uint8

// The kinds of fault.
const (
	// KindInvalid is an input that is wrong whatever the state of the system.
	KindInvalid Kind = iota + 1
	// KindPrecondition is a sound request that something else must be supplied for, such as a curve.
	KindPrecondition
	// KindNotFound is a name that refers to nothing.
	KindNotFound
	// KindConflict is a name or key that is already in use for something else.
	KindConflict
	// KindLimit is an input past a documented limit.
	KindLimit
	// KindDamaged is stored data that no longer matches its hash.
	KindDamaged
)

// Reason names a cause for programs, in UPPER_SNAKE_CASE. It never holds users' data, so it is safe to log.
type Reason string

// Place locates a fault. Parts that do not apply stay empty.
type Place struct {
	File string
	// Row counts from 1, as a spreadsheet or an editor does.
	Row int64
	// Column is a table's column, a YAML key path or a request's field.
	Column string
	Value  string
}

const longestValueShown = 80

// String writes the place as `contracts.csv, row 7, sex "x"`.
func (p Place) String() string {
	var parts []string
	if p.File != "" {
		parts = append(parts, p.File)
	}
	if p.Row > 0 {
		parts = append(parts, "row "+strconv.FormatInt(p.Row, 10))
	}
	cell := p.Column
	if value := []rune(p.Value); len(value) > longestValueShown {
		cell += " " + strconv.Quote(string(value[:longestValueShown])+"…")
	} else if len(value) > 0 {
		cell += " " + strconv.Quote(p.Value)
	}
	if cell != "" {
		parts = append(parts, strings.TrimSpace(cell))
	}
	return strings.Join(parts, ", ")
}

// Error is one fault. Its place and message may hold personal data: return it to the caller, and log only its Reason.
// Several faults travel together through errors.Join.
type Error struct {
	Kind    Kind
	Reason  Reason
	Place   Place
	Message string
	Remedy  string
}

// New returns a fault of the given kind.
func New(kind Kind, reason Reason, format string, args ...any) *Error {
	return &Error{Kind: kind, Reason: reason, Message: fmt.Sprintf(format, args...)}
}

// Invalid returns a fault of KindInvalid.
func Invalid(reason Reason, format string, args ...any) *Error {
	return New(KindInvalid, reason, format, args...)
}

// Precondition returns a fault of KindPrecondition.
func Precondition(reason Reason, format string, args ...any) *Error {
	return New(KindPrecondition, reason, format, args...)
}

// NotFound returns a fault of KindNotFound.
func NotFound(reason Reason, format string, args ...any) *Error {
	return New(KindNotFound, reason, format, args...)
}

// At returns a copy of the fault with the empty parts of its place taken from p.
func (e *Error) At(p Place) *Error {
	placed := *e
	if placed.Place.File == "" {
		placed.Place.File = p.File
	}
	if placed.Place.Row == 0 {
		placed.Place.Row = p.Row
	}
	if placed.Place.Column == "" {
		placed.Place.Column = p.Column
	}
	if placed.Place.Value == "" {
		placed.Place.Value = p.Value
	}
	return &placed
}

// Field is At for a column, key or field and its value.
func (e *Error) Field(column, value string) *Error { return e.At(Place{Column: column, Value: value}) }

// Fix returns a copy of the fault with a remedy, written as an instruction.
func (e *Error) Fix(format string, args ...any) *Error {
	fixed := *e
	fixed.Remedy = fmt.Sprintf(format, args...)
	return &fixed
}

// Error writes the fault as "place: message; remedy".
func (e *Error) Error() string {
	text := e.Message
	if place := e.Place.String(); place != "" {
		text = place + ": " + text
	}
	if e.Remedy != "" {
		text += "; " + e.Remedy
	}
	return text
}

// All returns every fault that err wraps or joins, in order.
func All(err error) []*Error {
	switch e := err.(type) { //nolint:errorlint // This walks the tree itself, to find every fault and not only the first.
	case *Error:
		return []*Error{e}
	case interface{ Unwrap() error }:
		return All(e.Unwrap())
	case interface{ Unwrap() []error }:
		var all []*Error
		for _, inner := range e.Unwrap() {
			all = append(all, All(inner)...)
		}
		return all
	}
	return nil
}

// Warning is something the reader of a result should know, though the run went on.
type Warning struct {
	Reason  Reason
	Message string
}

// Warn returns a warning.
func Warn(reason Reason, format string, args ...any) Warning {
	return Warning{Reason: reason, Message: fmt.Sprintf(format, args...)}
}

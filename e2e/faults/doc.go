// Package faults kills, freezes and starves real processes in the middle of stored valuations. Each test ends in
// the digits of an undisturbed run, or in a clear failure with nothing half stored.
package faults

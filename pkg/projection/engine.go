// Package projection projects contracts' cash flows month by month and values them (836-P 5.1 to 5.3, 5.15).
package projection

// ModelVersion changes whenever the same inputs could give different digits.
const ModelVersion = "1"

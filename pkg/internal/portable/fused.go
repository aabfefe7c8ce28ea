package portable

import "math"

// Fused returns sum + a × b, rounded once. IEEE 754 defines the result, so it is the same with or without an instruction for it.
// This is the only place where the engine may fuse: anywhere else it would be the compiler's choice.
func Fused(sum, a, b float64) float64 { return math.FMA(a, b, sum) }

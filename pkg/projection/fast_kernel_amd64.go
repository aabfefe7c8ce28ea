//go:build !purego

package projection

import (
	"unsafe"

	"golang.org/x/sys/cpu"
)

var hasVectors = cpu.X86.HasAVX2 && cpu.X86.HasFMA

// of is portable, four months at a time. The slices must reach lanes elements past n.
func (s *glideSums) of(n int, spells []spell, alive, staying, growth, level []float64, c *glideColumns, k int) {
	if !hasVectors {
		s.portable(n, spells, alive, staying, growth, level, c, k)
		return
	}
	glideAVX2(s, n, spells, &alive[0], &staying[0], &growth[0], &level[0], &c[0][k : k+n+lanes][0])
}

//go:noescape
func glideAVX2(sums *glideSums, n int, spells []spell, alive, staying, growth, level, columns *float64)

// sumPart is portableSumPart, four months at a time. The slices must reach lanes − 1 elements past the spells.
func sumPart(spells []spell, alive, rates, growth []float64, share float64, c *glideColumns, k int) timed {
	if !hasVectors {
		return portableSumPart(spells, alive, rates, growth, share, c, k)
	}
	var sums [lanes]float64
	sumPartAVX2(&sums, spells, &alive[0], &rates[0], &growth[0], &c[0][k : k+len(rates)][0], share)
	return timed{sums[0], sums[1]}
}

//go:noescape
func sumPartAVX2(sums *[lanes]float64, spells []spell, alive, rates, growth, columns *float64, share float64)

// addPart is portableAddPart, four months at a time. The slices must reach lanes − 1 elements past the spells.
func addPart(into []int64, spells []spell, alive, rates, growth []float64, share, scale float64) {
	if !hasVectors {
		portableAddPart(into, spells, alive, rates, growth, share, scale)
		return
	}
	addPartAVX2(&into[0], spells, &alive[0], &rates[0], &growth[0], share, scale)
}

//go:noescape
func addPartAVX2(into *int64, spells []spell, alive, rates, growth *float64, share, scale float64)

// addProducts does the work of limbs.take, four rows at a time, and stops before a shape that is not under the limit.
func addProducts(high, low []int64, shapes *float64, scale, weight, limit float64) (done int) {
	return addProductsAVX2(&high[0], &low[0], shapes, len(high)/lanes*lanes, scale, weight, limit, highShift)
}

//go:noescape
func addProductsAVX2(high, low *int64, shapes *float64, n int, scale, weight, limit, highShift float64) (done int)

// prefetch asks the processor to fetch a value of at most 192 bytes into its cache, and does not wait for it.
func prefetch[T any](value *T) { prefetchThirds(unsafe.Pointer(value), (unsafe.Sizeof(*value)-1)/3) }

//go:noescape
func prefetchThirds(start unsafe.Pointer, third uintptr)

//go:build !purego

package projection

import (
	"unsafe"

	"golang.org/x/sys/cpu"
)

// of is portable, four months at a time. The slices must reach lanes elements past n.
func (s *glideSums) of(n int, alive, staying, growth, level []float64, c *glideColumns, k int) {
	if !cpu.X86.HasAVX2 {
		s.portable(n, alive, staying, growth, level, c, k)
		return
	}
	glideAVX2(s, n, &alive[0], &staying[0], &growth[0], &level[0], &c[0][k : k+n+lanes][0])
}

//go:noescape
func glideAVX2(sums *glideSums, n int, alive, staying, growth, level, columns *float64)

// sumPart is portableSumPart, four months at a time. The slices must reach lanes − 1 elements past n.
func sumPart(n int, surviving, rates, growth []float64, share, offset float64, c *glideColumns, k int) timed {
	if !cpu.X86.HasAVX2 {
		return portableSumPart(n, surviving, rates, growth, share, offset, c, k)
	}
	var sums [lanes]float64
	sumPartAVX2(&sums, n, &surviving[0], &rates[0], &growth[0], &c[0][k : k+n+lanes][0], share, offset)
	return timed{sums[0], sums[1]}
}

//go:noescape
func sumPartAVX2(sums *[lanes]float64, n int, surviving, rates, growth, columns *float64, share, offset float64)

// prefetch asks the processor to fetch a slice into its cache, and does not wait for it.
func prefetch[T any](values []T) {
	if len(values) > 0 {
		prefetchBytes(unsafe.Pointer(&values[0]), uintptr(len(values))*unsafe.Sizeof(values[0]))
	}
}

//go:noescape
func prefetchBytes(start unsafe.Pointer, size uintptr)

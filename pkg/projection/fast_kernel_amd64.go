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

// prefetch asks the processor to fetch a slice into its cache, and does not wait for it.
func prefetch[T any](values []T) {
	if len(values) > 0 {
		prefetchBytes(unsafe.Pointer(&values[0]), uintptr(len(values))*unsafe.Sizeof(values[0]))
	}
}

//go:noescape
func prefetchBytes(start unsafe.Pointer, size uintptr)

//go:build !amd64 || purego

package projection

func (s *glideSums) of(n int, alive, staying, growth, level []float64, c *glideColumns, k int) {
	s.portable(n, alive, staying, growth, level, c, k)
}

func sumPart(n int, surviving, rates, growth []float64, share, offset float64, c *glideColumns, k int) timed {
	return portableSumPart(n, surviving, rates, growth, share, offset, c, k)
}

func prefetch[T any]([]T) {}

//go:build !amd64 || purego

package projection

func (s *glideSums) of(n int, alive, staying, growth, level []float64, c *glideColumns, k int) {
	s.portable(n, alive, staying, growth, level, c, k)
}

func prefetch[T any]([]T) {}

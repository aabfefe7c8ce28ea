//go:build !amd64 || purego

package projection

const hasVectors = false

func (s *glideSums) of(n int, spells []spell, alive, staying, growth, level []float64, c *glideColumns, k int) {
	s.portable(n, spells, alive, staying, growth, level, c, k)
}

func sumPart(spells []spell, alive, rates, growth []float64, share float64, c *glideColumns, k int) timed {
	return portableSumPart(spells, alive, rates, growth, share, c, k)
}

func addPart(into []int64, spells []spell, alive, rates, growth []float64, share, scale float64) {
	portableAddPart(into, spells, alive, rates, growth, share, scale)
}

func addProducts(_, _ []int64, _ *float64, _, _, _ float64) (done int) { return 0 }

func prefetch[T any](*T) {}

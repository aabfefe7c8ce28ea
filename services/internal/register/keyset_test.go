package register

import (
	"encoding/binary"
	"testing"

	"github.com/zeebo/xxh3"
)

func hashOfNumber(n int) xxh3.Uint128 {
	var text [8]byte
	binary.LittleEndian.PutUint64(text[:], uint64(n))
	return xxh3.Hash128(text[:])
}

func TestKeysSurviveManySplits(t *testing.T) {
	const count = 200_000
	// With every key in one shard, its pages split eight times over.
	hash := func(n int) xxh3.Uint128 { return xxh3.Uint128{Lo: hashOfNumber(n).Lo} }
	var set keySet
	for n := 1; n <= count; n++ {
		value := set.value(hash(n))
		if *value != 0 {
			t.Fatalf("key %d is taken for key %d", n, *value)
		}
		*value = uint32(n)
	}
	for n := 1; n <= count; n++ {
		if got := *set.value(hash(n)); got != uint32(n) {
			t.Fatalf("key %d has the value %d", n, got)
		}
	}
}

package projection

import "testing"

func TestAMemoKeepsWithinItsBudgetAndNeverMixesKeys(t *testing.T) {
	const budget, extra = 1 << 20, 1000
	var m memo[int]
	m.init(budget, 128)
	nth := func(i int) key { return key{owner: uint64(i % 3), cohort: uint64(i/50<<16 | i%50)} }
	for i := range 20_000 {
		if crowded := m.size > m.budget/2; m.wants(nth(i)) == crowded || !m.wants(nth(i)) {
			t.Fatalf("key %d must be wanted at once while there is room, and later the second time only", i)
		}
		if m.put(nth(i), &i, extra); m.get(nth(i)) == nil {
			t.Fatalf("key %d was not stored", i)
		}
	}
	kept := 0
	for i := range 20_000 {
		if value := m.get(nth(i)); value != nil {
			if kept++; *value != i {
				t.Fatalf("key %d has the value of %d", i, *value)
			}
		}
	}
	if kept*extra > budget || kept*extra < budget/2 {
		t.Errorf("%d entries of %d bytes are kept in %d", kept, extra, budget)
	}
}

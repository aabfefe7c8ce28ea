// Package enum gives the domain's small enumerations their names. Values count from 1; 0 is "not given".
package enum

import "slices"

// Name returns the value's name, or nothing for 0 or an unknown value.
func Name[E ~uint8](names []string, value E) string {
	if int(value) >= len(names) {
		return ""
	}
	return names[value]
}

// Parse returns the value with the given name.
func Parse[E ~uint8](names []string, name string) (E, bool) {
	i := slices.Index(names, name)
	return E(max(i, 0)), i > 0
}

// All returns every value, in order.
func All[E ~uint8](names []string) []E {
	values := make([]E, len(names)-1)
	for i := range values {
		values[i] = E(i + 1)
	}
	return values
}

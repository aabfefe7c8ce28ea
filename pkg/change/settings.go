// Package change explains the difference between two valuations (836-P 9).
package change

import "github.com/npfval/npfval/pkg/basis"

// Difference is one setting that two bases do not share. A value is empty where that basis lacks the setting.
type Difference struct {
	Path              string
	Previous, Current string
}

// Settings lists what differs between two bases: in the current one's order, and then what it has dropped.
// A basis's name is no assumption, and is left out.
func Settings(previous, current *basis.Basis) []Difference {
	before := previous.Settings()
	unseen := make(map[string]string, len(before))
	for _, s := range before {
		unseen[s.Path] = s.Value
	}
	var differences []Difference
	for _, s := range current.Settings() {
		if was := unseen[s.Path]; was != s.Value && s.Path != "name" {
			differences = append(differences, Difference{s.Path, was, s.Value})
		}
		delete(unseen, s.Path)
	}
	for _, s := range before {
		if _, dropped := unseen[s.Path]; dropped {
			differences = append(differences, Difference{Path: s.Path, Previous: s.Value})
		}
	}
	return differences
}

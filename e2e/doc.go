// Package e2e holds black-box tests of the built binary, one topic in each folder below.
package e2e

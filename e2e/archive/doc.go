// Package archive tests what is promised of a stored valuation for years to come: its files, its bundle, its retention,
// backup and restore, and that the data of the first release still opens.
package archive

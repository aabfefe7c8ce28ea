// Package console checks the files that a valuation writes, and drives the web console and prints the report in headless Chromium.
package console

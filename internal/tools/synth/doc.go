// Package synth generates graphs and sites whose truth is known, for tests,
// measurements and the demo.
package synth

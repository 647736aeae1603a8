// Package solver holds trust-region methods for constrained nonlinear optimisation, made to be watched.
//
// [Solve] takes a [Problem] to a [Result]. [Start] gives a [Run] instead, which judges one candidate
// point per call of [Run.Step] and returns a [Trial]: the point, the checks that gave the verdict,
// and the nearest parameter values that would have reversed it. Parameters may change between steps.
//
// The same build, problem, options and changes give the same trials, bit for bit.
// The package prints nothing. Problems come from the problems package.
package solver

//go:generate go run ./internal/publish

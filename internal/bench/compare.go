package bench

import (
	"context"
	"maps"
	"slices"
	"sync"

	"github.com/trustscope/trustscope/solver"
)

// maxCurve bounds a comparison's memory. A longer run keeps its outcome, and the beginning of its curve.
const maxCurve = 200_000

// A Comparison runs several methods on one problem, and keeps their curves.
type Comparison struct {
	*Batch
	Entries []solver.Options // Entries[i] repeats run i

	maximize bool
	mu       sync.Mutex
	curves   [][]Sample
}

// A Sample is one trial of a curve.
type Sample struct {
	Accepted                            bool
	Objective, Violation, Merit, Radius float64 // of the candidate point
	KKT                                 float64 // of the iterate after the trial
	Evaluations                         int     // of the objective, so far
}

// Fitting lists the methods in the map that take the problem, each with its settings.
func Fitting(p solver.Problem, settings map[solver.MethodName]solver.Settings, start []float64) []solver.Options {
	var entries []solver.Options
	for _, m := range solver.Methods() {
		if own, listed := settings[m.Name]; listed && m.Fit(p, own) == nil {
			entries = append(entries, solver.Options{Method: m.Name, Settings: maps.Clone(own), Start: start})
		}
	}
	return entries
}

// StartComparison begins a run for each entry, on all cores.
func StartComparison(ctx context.Context, p solver.Problem, entries []solver.Options) *Comparison {
	c := &Comparison{Entries: entries, maximize: p.Spec().Maximize, curves: make([][]Sample, len(entries))}
	c.Batch = start(ctx, len(entries), 0, func(ctx context.Context, i int) Outcome {
		run, err := solver.Start(p, entries[i])
		if err != nil {
			return refusal(err)
		}
		for trial, ok := run.Initial(), true; ok && trial.Number < maxCurve; trial, ok = run.Step(ctx) {
			c.record(i, &trial)
		}
		return summarise(run.Finish(ctx))
	})
	return c
}

func (c *Comparison) record(i int, t *solver.Trial) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.curves[i] = append(c.curves[i], Sample{Accepted: t.Accepted || t.Number == 0, Objective: t.At.Objective, Violation: t.At.Violation,
		Merit: t.At.Merit, Radius: t.Radius, KKT: t.KKT, Evaluations: t.Evaluations.Objective})
}

// Curve is run i so far, from trial 0. Callers must not modify it.
func (c *Comparison) Curve(i int) []Sample {
	c.mu.Lock()
	defer c.mu.Unlock()
	return slices.Clip(c.curves[i])
}

// Outcomes is a snapshot of the runs, in the order of Entries.
func (c *Comparison) Outcomes() []Outcome {
	outcomes := c.outcomes()
	markOptima(outcomes, c.maximize)
	return outcomes
}

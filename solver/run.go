package solver

import (
	"context"
	"errors"
	"sync"
	"time"

	"github.com/trustscope/trustscope/solver/internal/engine"
	"github.com/trustscope/trustscope/solver/internal/nlp"
)

// Options chooses how to solve. The zero value is the default method with its defaults.
type Options struct {
	Method   MethodName
	Settings Settings
	Start    []float64 // replaces the problem's starting point, if not nil
}

// Solve runs a method to its end, or until ctx is done.
//
// The error is for a run that could not start, as with a bad setting or a problem outside the method's
// class, and for one that ended with the status [Error]. All other endings are in [Result.Status].
func Solve(ctx context.Context, p Problem, options Options) (Result, error) {
	run := spareRuns.Get().(*Run)
	defer spareRuns.Put(run)
	if run.engine.Method() != nil { // a new one is clear already, and clearing would touch all its pages
		*run = Run{}
	}
	if err := run.start(p, options); err != nil {
		return Result{Status: Error, Message: err.Error()}, err
	}
	result := run.Finish(ctx)
	if result.Status == Error {
		return result, &runError{result.Message, run.engine.Err()}
	}
	return result, nil
}

// spareRuns saves a sweep from spending its time in the garbage collector.
var spareRuns = sync.Pool{New: func() any { return new(Run) }}

// A runError keeps the error of the user's function, if there was one, for errors.Is.
type runError struct {
	message string
	cause   error
}

func (e *runError) Error() string { return e.message }
func (e *runError) Unwrap() error { return e.cause }

// A Run is a solve in progress. It is for one goroutine at a time.
//
// A run is deterministic, so to fork one, start another and repeat its steps and changes up to the fork.
type Run struct {
	initial *Trial
	engine  engine.Run
}

// Start sets a run up and evaluates its starting point. A problem that is undefined there
// gives a run that is already done, with the status [Error].
func Start(p Problem, options Options) (*Run, error) {
	run := new(Run)
	if err := run.start(p, options); err != nil {
		return nil, err
	}
	initial := run.engine.Initial()
	run.initial = &initial
	return run, nil
}

func (r *Run) start(p Problem, options Options) error {
	if p == nil {
		return errors.New("there is no problem to solve")
	}
	began, spec := time.Now(), p.Spec()
	method, err := lookup(options.Method)
	if err != nil {
		return err
	}
	if err := nlp.Validate(&spec, options.Start); err != nil {
		return err
	}
	if err := r.engine.Configure(method, options.Settings, &spec); err != nil {
		return err
	}
	if err := Method(method.Method).Fit(p, options.Settings); err != nil {
		return err
	}
	return r.engine.Begin(p, spec, options.Start, began)
}

// Method describes the run's algorithm.
func (r *Run) Method() Method { return describe(r.engine.Method()) }

// Initial is trial 0: the starting point, moved into the bounds.
func (r *Run) Initial() Trial { return *r.initial }

// Done reports whether the run has ended.
func (r *Run) Done() bool { return r.engine.Done() }

// Step judges one more candidate point. It reports false if the run ended without one,
// as when the subproblem shows that the iterate is optimal. If ctx is done, the run ends.
func (r *Run) Step(ctx context.Context) (Trial, bool) { return r.engine.Step(ctx) }

// Finish runs to the end without making records, which is faster than stepping and gives the same result.
func (r *Run) Finish(ctx context.Context) Result {
	r.engine.Finish(ctx)
	return r.Result()
}

// Set changes a parameter from the next trial on. Only a live [Parameter] can change.
func (r *Run) Set(key Key, v Value) error { return r.engine.Set(key, v) }

// SetRadius makes the next trial a new step within this radius, dropping a correction or a backtrack that was due.
func (r *Run) SetRadius(radius float64) error { return r.engine.SetRadius(radius) }

// Settings returns the present value of every parameter.
func (r *Run) Settings() Settings { return r.engine.Settings() }

// Result returns the outcome. Before the end it has the status [Running] and the best point so far.
func (r *Run) Result() Result { return r.engine.Result() }

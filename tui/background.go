package tui

import (
	"fmt"
	"math/bits"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/trustscope/trustscope/internal/explain"
	"github.com/trustscope/trustscope/internal/timeline"
	"github.com/trustscope/trustscope/solver"
	"github.com/trustscope/trustscope/tui/internal/panel"
	"github.com/trustscope/trustscope/tui/internal/terrain"
)

// An apply is the result of background work, as a change to the model.
type apply func(*model)

// spawn does work off the screen's goroutine. A panic in it ends the workbench in good order.
func (m *model) spawn(work func() apply) {
	m.work = append(m.work, func() tea.Msg { return guarded(work) })
}

func guarded(work func() apply) (result apply) {
	defer func() {
		if cause := recover(); cause != nil {
			err := panicError(cause)
			result = func(m *model) { m.failure, m.quitting = err, true }
		}
	}()
	if result = work(); result == nil {
		result = func(*model) {}
	}
	return result
}

// soon is spawn for work that is nearly always quick, such as reading a model. It waits a moment for the result,
// so that the keys typed ahead meet the screen that they were meant for.
func (m *model) soon(what string, work func() apply) {
	done := make(chan apply, 1)
	go func() { done <- guarded(work) }()
	select {
	case result := <-done:
		result(m)
	case <-time.After(40 * time.Millisecond):
		m.say(what + "…")
		m.spawn(func() apply {
			result := <-done
			return func(m *model) {
				m.notice = nil
				result(m)
			}
		})
	}
}

func (m *model) takeWork() (work []tea.Cmd) {
	work, m.work = m.work, nil
	return work
}

// A job keeps a value up to date with a key. One computation runs at a time, and the last value stays on show meanwhile.
type job[K comparable, V any] struct {
	key         K // of value
	value       V
	ready, busy bool
	generation  int
}

func (j *job[K, V]) want(m *model, key K, compute func() V) {
	if j.busy || j.ready && j.key == key {
		return
	}
	j.busy = true
	generation := j.generation
	m.spawn(func() apply {
		value := compute()
		return func(*model) {
			if j.generation == generation {
				j.key, j.value, j.ready, j.busy = key, value, true, false
			}
		}
	})
}

// reset forgets the value, and the one that is on its way.
func (j *job[K, V]) reset() { *j = job[K, V]{generation: j.generation + 1} }

type trialKey struct {
	branch, trial int
	ended         bool
}

type landKey struct {
	trialKey
	window terrain.Window
}

// derived holds the views that evaluate the problem.
type derived struct {
	step      job[trialKey, panel.Step]
	diagnoses job[trialKey, []explain.Diagnosis]
	land      job[landKey, panel.Land]
}

func (d *derived) reset() {
	d.step.reset()
	d.diagnoses.reset()
	d.land.reset()
}

func (m *model) diagnoses() []explain.Diagnosis {
	if j := &m.derived.diagnoses; j.key.branch == m.snapshot.Run.ID {
		return j.value
	}
	return nil
}

// derive starts the work that the panels in view are waiting for.
func (m *model) derive() {
	run := m.snapshot.Run
	if run == nil || run.Trials.Len() == 0 {
		return
	}
	whole := trialKey{run.ID, run.Count(), run.Result != nil}
	if m.snapshot.State == timeline.Running {
		whole.trial = 1 << bits.Len(uint(whole.trial)) >> 1 // ever less often, as a diagnosis reads every trial
	}
	m.derived.diagnoses.want(m, whole, func() []explain.Diagnosis { return explain.Diagnose(run, whole.trial) })

	key := trialKey{branch: run.ID, trial: m.trial()}
	if run.Trials.Thinned(key.trial) {
		return
	}
	for _, p := range m.layout(m.body(1)) {
		switch {
		case key.trial > 0 && (p.pane == alongPane || p.pane == whyPane && m.zoomed):
			m.derived.step.want(m, key, func() panel.Step { return sampleStep(run, key.trial) })
		case p.pane == landscapePane && len(run.Spec.Variables) > 0:
			m.deriveLand(run, key, p.W-2, p.H-2)
		}
	}
}

func sampleStep(run *timeline.Branch, trial int) (step panel.Step) {
	defer catch(&step.Err)
	if step.Trial, step.Err = trial, timeline.ErrViewOnly; run.Problem != nil {
		step.Samples, step.Err = solver.Along(run.Problem, run.Trials.At(trial), panel.Shares())
	}
	return step
}

func (m *model) deriveLand(run *timeline.Branch, key trialKey, w, h int) {
	ctx, t := m.ctx, run.Trials.At(key.trial)
	window := m.lens.Window(&panel.Scene{Snapshot: *m.snapshot, Cursor: key.trial}, w, h)
	known := m.derived.land.value.Map
	m.derived.land.want(m, landKey{key, window}, func() (land panel.Land) {
		defer catch(&land.Err)
		if run.Problem == nil {
			return panel.Land{Err: timeline.ErrViewOnly}
		}
		// With two variables the plane is the whole space, and does not move with the trial.
		if land.Map = known; known == nil || known.Window != window || len(t.From.X) > 2 {
			if land.Map, land.Err = terrain.Sample(ctx, run.Problem, t.From.X, window); land.Err != nil {
				return land
			}
		}
		land.Region, land.Err = terrain.NewRegion(run.Problem, run.Method.Region, t, window)
		return land
	})
}

// catch keeps a user's function from ending the workbench, when a view calls it where the solver never would.
func catch(err *error) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("the problem cannot be evaluated here: %v", cause)
	}
}

package tui

import (
	"slices"
	"time"

	"github.com/trustscope/trustscope/internal/bench"
	"github.com/trustscope/trustscope/internal/setting"
	"github.com/trustscope/trustscope/internal/text"
	"github.com/trustscope/trustscope/internal/timeline"
	"github.com/trustscope/trustscope/solver"
	"github.com/trustscope/trustscope/tui/internal/canvas"
	"github.com/trustscope/trustscope/tui/internal/panel"
	"github.com/trustscope/trustscope/tui/internal/plot"
)

const experimentPoll = 150 * time.Millisecond

// poll calls refresh now and then while a batch runs, and once when it has ended. It waits a moment
// for the end first, as most experiments take no longer.
func (m *model) poll(batch *bench.Batch, refresh func()) {
	wait := func(d time.Duration) {
		select {
		case <-batch.Done():
		case <-time.After(d):
		}
	}
	var again func(*model)
	again = func(m *model) {
		running := batch.Running()
		if refresh(); running {
			m.spawn(func() apply {
				wait(experimentPoll)
				return again
			})
		}
	}
	wait(frameGap)
	again(m)
}

// A comparison runs every method that fits on the present problem.
type comparison struct {
	runs     *bench.Comparison
	running  bool
	outcomes []bench.Outcome
	curves   []curves
	left     []solver.MethodName // those that do not fit
	slow     []solver.MethodName // the dense ones, if the problem is large
	slacks   bool                // include the methods that fit with slacks=on
	more     bool                // there are such methods among those left
	chosen   int
	rows     panel.Rows
}

// curves follow the iterate of one run.
type curves struct{ objective, violation, kkt []float64 }

func (c *curves) extend(samples []bench.Sample) {
	for _, s := range samples[len(c.kkt):] {
		if last := len(c.kkt) - 1; !s.Accepted && last >= 0 {
			s.Objective, s.Violation = c.objective[last], c.violation[last]
		}
		c.objective, c.violation, c.kkt = append(c.objective, s.Objective), append(c.violation, s.Violation), append(c.kkt, s.KKT)
	}
}

func (m *model) openComparison() {
	if m.snapshot.Run.Problem == nil {
		m.ok(timeline.ErrViewOnly)
		return
	}
	k := &comparison{slacks: m.snapshot.Settings[solver.Slacks] == solver.Choice("on")}
	m.open(k)
	k.start(m)
}

func (k *comparison) start(m *model) {
	k.stop()
	run, settings := m.snapshot.Run, map[solver.MethodName]solver.Settings{}
	k.left, k.slow, k.more = nil, nil, false
	for _, method := range solver.Methods() {
		if method.Name != run.Method.Name && !setting.Quick(method, run.Spec) {
			k.slow = append(k.slow, method.Name)
			continue
		}
		settings[method.Name] = m.settingsFor(method, run.Problem)
		delete(settings[method.Name], solver.Slacks)
		if unfit := misfit(method, run.Problem, nil); unfit != nil && unfit.Slacks && k.slacks {
			settings[method.Name][solver.Slacks] = solver.Choice("on")
		} else if unfit != nil {
			k.left, k.more = append(k.left, method.Name), k.more || unfit.Slacks
		}
	}
	runs := bench.StartComparison(m.ctx, run.Problem, bench.Fitting(run.Problem, settings, run.Start))
	k.runs, k.curves = runs, make([]curves, len(runs.Entries))
	k.chosen = max(slices.IndexFunc(runs.Entries, func(o solver.Options) bool { return o.Method == run.Method.Name }), 0)
	m.poll(runs.Batch, func() {
		if k.runs == runs {
			k.running, k.outcomes = runs.Running(), runs.Outcomes()
			for i := range k.curves {
				k.curves[i].extend(runs.Curve(i))
			}
		}
	})
}

func (k *comparison) stop() {
	if k.runs != nil {
		k.runs.Cancel()
	}
}

func (k *comparison) keys() []binding {
	return []binding{
		single("enter", "open", "open the chosen method's run", func(m *model) {
			if m.ok(m.startNamed(m.snapshot.Run.Problem, k.runs.Entries[k.chosen])) {
				m.dismiss(k)
			}
		}),
		single("s", "slacks", "add or drop those needing slacks", func(m *model) {
			k.slacks = !k.slacks
			k.start(m)
		}).offeredIf(k.more || k.slacks),
		single("x", "cancel", "cancel the unfinished runs", func(*model) { k.stop() }).offeredIf(k.running),
	}
}

func (k *comparison) bindings(*model) []binding {
	return slices.Concat(listKeys(&k.chosen, len(k.outcomes), false), k.keys(), []binding{closeKey("back"), single("q", "quit", "", quit)})
}

func (k *comparison) click(_ *model, x, y int) {
	if row, ok := k.rows.At(x, y); ok {
		k.chosen = row
	}
}

func (k *comparison) draw(body canvas.Canvas, m *model) {
	type view struct {
		title string
		scale plot.Scale
		of    func(curves) []float64
	}
	views := []view{{"Objective", plot.Linear, func(c curves) []float64 { return c.objective }},
		{"KKT error", plot.Log, func(c curves) []float64 { return c.kkt }}}
	if len(m.snapshot.Run.Spec.Constraints) > 0 && body.W >= 110 {
		views = append(views, view{"Violation", plot.Log, func(c curves) []float64 { return c.violation }})
	}
	low := body.H - len(k.outcomes) - 3
	rects := []canvas.Rect{{Y: low, W: body.W, H: body.H - low}}
	for i := range views {
		left, right := i*(body.W-1)/len(views), (i+1)*(body.W-1)/len(views)
		rects = append(rects, canvas.Rect{X: left, W: right - left + 1, H: low + 1})
	}
	parts := page(body, rects...)
	for i, v := range views {
		chart, title := k.chart(v.of), canvas.Strong.Line(v.title)
		if chart.Scale = max(v.scale, plot.Suits(chart.Span())); chart.Scale == plot.Log {
			title = append(title, canvas.Muted.Of(" (log)"))
		}
		chart.Draw(parts[i+1].Columns(0, parts[i+1].W-1))
		body.Caption(rects[i+1], title, canvas.Muted.Line("by trial"))
	}
	body.Caption(rects[0], canvas.Accent.Line("Compare methods"))
	k.rows = panel.Table{Len: len(k.outcomes), Chosen: k.chosen, Row: k.row, Columns: []panel.Column{{Title: "method", Left: true},
		{Title: "status", Left: true}, {Title: "trials"}, {Title: "rejected"}, {Title: "evals"}, {Title: "time", Spare: 1}, {Title: "objective"},
		{Title: "gradients", Spare: 3}}}.Draw(parts[0].Columns(0, parts[0].W-1))
}

// chart overlays the runs, the chosen one on top. A run that is far longer than most is cut, unless it is that one.
func (k *comparison) chart(of func(curves) []float64) plot.Chart {
	var lengths []int
	for _, c := range k.curves {
		lengths = append(lengths, len(c.kkt))
	}
	most := max(lengths[k.chosen], 3*slices.Sorted(slices.Values(lengths))[(len(lengths)-1)/2])
	chart := plot.Chart{Gutter: 5, Cursor: -1}
	for n := range k.curves {
		i := (k.chosen + 1 + n) % len(k.curves)
		series := plot.Values(of(k.curves[i])[:min(lengths[i], most)], canvas.Hue(i))
		series.Dashed, series.Name = i != k.chosen, string(k.runs.Entries[i].Method)
		chart.Series = append(chart.Series, series)
	}
	return chart
}

func (k *comparison) row(i int) []canvas.Span {
	o, name := k.outcomes[i], "╌╌ "
	if i == k.chosen {
		name = "── "
	}
	if name += string(k.runs.Entries[i].Method); k.runs.Entries[i].Settings[solver.Slacks] == solver.Choice("on") {
		name += "+slacks"
	}
	if !o.Finished() {
		state := "cancelled"
		if k.running {
			state = "running…"
		}
		return canvas.Line{canvas.Hue(i).Of(name), canvas.Muted.Of(state), count(max(len(k.curves[i].kkt)-1, 0)), {}, {}, {}, {}, {}}
	}
	return canvas.Line{canvas.Hue(i).Of(name), outcomeStatus(o), count(o.Trials), count(o.Rejections()), count(o.Evaluations.Objective),
		canvas.Plain.Of(text.Duration(o.Elapsed)), canvas.Plain.Of(panel.Number(o.Objective, 10)), count(o.Evaluations.Gradient)}
}

func outcomeStatus(o bench.Outcome) canvas.Span {
	if o.OtherOptimum {
		return canvas.Warn.Of("~ worse optimum")
	}
	return panel.Status(o.Status)
}

func (k *comparison) status(c canvas.Canvas, _ *model) []canvas.Line {
	switch o := k.outcomes[k.chosen]; {
	case o.Failed():
		return c.Wrap(0, canvas.Plain.Of(o.Message))
	case len(k.slow) > 0:
		return c.Wrap(0, canvas.Muted.Of("Left out as dense, and so slow at this size: "+text.List(k.slow, "and")+"."))
	case len(k.left) > 0 && !k.more:
		return c.Wrap(0, canvas.Muted.Of("Left out as unfit: "+text.List(k.left, "and")+"."))
	case k.more:
		return c.Wrap(0, canvas.Muted.Of("Left out as unfit: "+text.List(k.left, "and")+". "), canvas.Accent.Of("s"), canvas.Muted.Of(" tries with slacks=on."))
	}
	return c.Wrap(0, canvas.Muted.Of("Each method runs with the parameters that you last gave it."))
}

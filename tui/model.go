package tui

import (
	"context"
	"slices"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/trustscope/trustscope/internal/explain"
	"github.com/trustscope/trustscope/internal/setting"
	"github.com/trustscope/trustscope/internal/timeline"
	"github.com/trustscope/trustscope/problems"
	"github.com/trustscope/trustscope/solver"
	"github.com/trustscope/trustscope/tui/internal/canvas"
	"github.com/trustscope/trustscope/tui/internal/panel"
)

// The model is the state of the workbench. It routes messages to the key bindings and lays the panels out.
type model struct {
	opening
	ctx      context.Context //nolint:containedctx // ends the background work
	cancel   context.CancelFunc
	timeline *timeline.Timeline
	snapshot *timeline.Snapshot

	width, height int
	mouse         bool

	// What the user is looking at.
	focus     pane
	zoomed    bool
	cursor    int // the chosen trial, or latest
	parameter int
	scroll    int
	order     panel.Order
	lens      panel.Lens
	overlay   bool
	sheets    []sheet // pickers and dialogs, the top one last
	drawn     []drawnPane

	notice     canvas.Line // until the next key
	lastNotice int         // of the timeline

	// The problem and where it came from.
	file    modelFile
	named   bool                                  // the user named a method, so it stays when the problem changes
	choice  setting.Choice                        // of the method on show, if it was chosen for the user
	ghost   *timeline.Branch                      // the run before the model was reloaded
	tuned   map[solver.MethodName]solver.Settings // what each method was last run with
	library map[string]*problems.Model            // the built-in problems, once the picker has read them
	recent  []timeline.Entry                      // the automatic saves from before this one, the latest first
	derived derived
	threads threads

	// Requests to the program.
	work      []tea.Cmd
	errand    *errand
	clipboard string
	quitting  bool
	failure   error
}

// latest is the cursor that follows the run.
const latest = -1

// An errand needs the terminal for itself.
type errand struct {
	run  func() error
	done func(*model, error)
}

func newModel(ctx context.Context, o opening) *model {
	m := &model{opening: o, mouse: !o.config.NoMouse, cursor: latest, tuned: map[solver.MethodName]solver.Settings{}}
	m.ctx, m.cancel = context.WithCancel(ctx)
	m.recent = timeline.Recent(o.saves)
	m.timeline = timeline.New(timeline.Config{Speed: o.speed(), Paused: o.paused, Autosave: o.saves})
	m.snapshot = m.timeline.Snapshot()
	return m
}

func (m *model) close() {
	m.cancel()
	m.file.unwatch()
	m.timeline.Close()
	m.threads.restore()
}

func (m *model) update(msg tea.Msg) {
	switch msg := msg.(type) {
	case tea.WindowSizeMsg:
		m.width, m.height = msg.Width, msg.Height
	case tea.KeyMsg:
		m.keyboard(msg)
	case tea.MouseMsg:
		m.point(msg)
	case changedMsg:
		m.look()
	case apply:
		msg(m)
	}
	m.derive()
}

// look takes a new snapshot.
func (m *model) look() {
	s := m.timeline.Snapshot()
	m.snapshot = s
	if s.Panic != nil {
		m.failure, m.quitting = s.Panic, true
	}
	if s.Notice.ID != m.lastNotice {
		m.lastNotice = s.Notice.ID
		m.warn(s.Notice.Text)
	}
	if s.Run != nil {
		m.parameter = min(m.parameter, len(s.Run.Method.Parameters))
	}
}

// keyboard takes keys apart that a slow link delivered together.
func (m *model) keyboard(msg tea.KeyMsg) {
	if msg.Alt { // Escape with the next key hard on its heels
		msg.Alt = false
		m.press("esc")
	}
	switch _, typing := m.top().(typist); {
	case msg.Paste && !typing: // pasted text is not a row of commands
	case msg.Type == tea.KeyRunes:
		for _, r := range msg.Runes {
			m.press(string(r))
		}
	case msg.Type == tea.KeyCtrlJ:
		m.press("enter")
	default:
		m.press(msg.String())
	}
}

func (m *model) press(key string) {
	if m.quitting {
		return
	}
	m.notice = nil
	m.look()
	defer m.look()
	for _, b := range slices.Concat(m.bindings(), systemKeys()) {
		if i := slices.Index(b.keys, key); i >= 0 {
			b.do(m, i)
			return
		}
	}
	if t, ok := m.top().(typist); ok && t.input().edit(key) {
		t.edited(m)
	}
}

// scene gathers what the panels show.
func (m *model) scene() *panel.Scene {
	s := &panel.Scene{Snapshot: *m.snapshot, Parameter: m.parameter, Order: m.order, Overlay: m.overlay, Close: m.lens.Close,
		Diagnoses: m.diagnoses(), Step: m.derived.step.value, Land: m.derived.land.value}
	s.Choice = m.choice
	if s.Previous == nil {
		s.Previous = m.ghost
	}
	if loaded, ok := s.Run.Problem.(*problems.Model); ok {
		s.Warnings = loaded.Warnings()
	}
	if !s.Empty() {
		s.Cursor, s.Pinned = m.trial(), m.cursor != latest
		s.Explanation = explain.Trial(s.Run, s.Cursor)
	}
	return s
}

// trial is the number of the trial on show.
func (m *model) trial() int {
	if m.cursor == latest {
		return m.snapshot.Run.Count()
	}
	return min(m.cursor, m.snapshot.Run.Count())
}

func (m *model) tell(spans ...canvas.Span) { m.notice = spans }

func (m *model) say(message string) { m.tell(canvas.Plain.Of(message)) }

func (m *model) warn(message string) { m.tell(canvas.Warn.Of("! " + message)) }

// ok shows an error, and reports whether there was none.
func (m *model) ok(err error) bool {
	if err != nil {
		first, _, _ := strings.Cut(err.Error(), "\n")
		m.tell(canvas.Bad.Of("✗ " + first))
	}
	return err == nil
}

package tui

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"strings"

	"github.com/trustscope/trustscope/config"
	"github.com/trustscope/trustscope/internal/export"
	"github.com/trustscope/trustscope/internal/text"
	"github.com/trustscope/trustscope/internal/timeline"
	"github.com/trustscope/trustscope/solver"
	"github.com/trustscope/trustscope/tui/internal/canvas"
)

func (m *model) openSave() {
	file := func(ending string) func(*model) { return func(m *model) { m.askFile(ending) } }
	m.offer("Save", "",
		choice("The run", "with its model and branches, as one file", file(timeline.Extension)),
		choice("Trials as CSV", "a row for each trial", file(".csv")),
		choice("Trials as JSON Lines", "with points and checks", file(".jsonl")),
		choice("A preset", "these parameters, in the settings file", (*model).askPreset))
}

// askFile asks for a name. An ending that the user types decides the format.
func (m *model) askFile(ending string) {
	run := m.snapshot.Run
	stem := text.Clean(filepath.Base(cmp.Or(run.Spec.Name, "run")))
	stem = strings.TrimSuffix(stem, filepath.Ext(stem)) + "-" + string(run.Method.Name)
	m.ask("Save as", freeName(stem+ending), "a file name", func(m *model, path string) error {
		if path == "" {
			return errors.New("type a file name")
		}
		if path = expandHome(path); !hasEnding(path, timeline.Extension, ".csv", ".jsonl", ".json") {
			path += ending
		}
		m.save(path, false)
		return nil
	})
}

func (m *model) save(path string, overwrite bool) {
	snapshot := m.snapshot
	m.soon("Saving "+path, func() apply {
		after, err := "", error(nil)
		if hasEnding(path, timeline.Extension) {
			after, err = " "+text.Command("trustscope", "open", path)+" brings it back.", snapshot.Save(path, overwrite)
		} else {
			err = exportTrials(snapshot.Run, path, overwrite)
		}
		return func(m *model) {
			if errors.Is(err, fs.ErrExist) && !overwrite {
				m.confirm(path+" exists already.", func(m *model) { m.save(path, true) })
			} else if m.ok(err) {
				m.tell(canvas.Good.Of("Saved "+path+"."), canvas.Muted.Of(after))
			}
		}
	})
}

func exportTrials(run *timeline.Branch, path string, overwrite bool) error {
	format, err := export.FormatOf(path)
	if err != nil {
		return err
	}
	var out bytes.Buffer
	table := export.NewTrials(&out, format)
	for i := range run.Count() {
		table.Write(export.Trial{Trial: run.Trials.At(i + 1), Method: run.Method.Name})
	}
	if err := table.Close(); err != nil {
		return err
	}
	return writeFile(path, overwrite, out.Bytes())
}

func (m *model) confirm(what string, replace func(*model)) {
	m.open(&menu{title: "Overwrite?", intro: what, verb: "do it",
		items: func(*model) []item {
			return []item{choice("Keep it", "nothing is saved", func(*model) {}), choice("Overwrite it", "what it holds is lost", replace)}
		},
		keys: func(u *menu) []binding {
			answer := func(m *model, which int) {
				u.chosen = which
				u.choose(m)
			}
			return []binding{{[]string{"n", "y"}, "n y", "keep, overwrite", "", answer}}
		}})
}

func (m *model) askPreset() {
	preset := config.Preset{Method: m.snapshot.Run.Method.Name, Settings: solver.Settings{}}
	for i, p := range m.snapshot.Run.Method.Parameters {
		_, overridden := m.config.Methods[preset.Method][p.Key]
		if v := m.snapshot.Settings[p.Key]; i < 4 || overridden || v != p.Default {
			preset.Settings[p.Key] = v
		}
	}
	save := func(m *model) error {
		err := m.config.SavePreset(preset)
		if err == nil {
			m.tell(canvas.Good.Of(fmt.Sprintf("Saved in %s.", m.config.Path)), canvas.Muted.Of(" Use it with --preset "+text.Quote(preset.Name)+"."))
		}
		return err
	}
	m.ask("Preset name", "", "as in careful", func(m *model, name string) error {
		// The file is read afresh, as it may have gained this name since the workbench opened.
		fresh, err := config.Load(m.config.Path)
		if preset.Name = name; m.config.Path == "" {
			if err != nil {
				return err
			}
			m.config.Path = fresh.Path
		}
		if _, err := fresh.Preset(name); err != nil {
			return save(m)
		}
		m.confirm("There is a preset "+name+" already.", func(m *model) { m.ok(save(m)) })
		return nil
	})
}

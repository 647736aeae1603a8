package timeline

import (
	"bytes"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/trustscope/trustscope/problems"
	"github.com/trustscope/trustscope/solver"
)

// scaledRun is scaled, has an extra variable for its abs, and ends on a bound.
func scaledRun(t *testing.T) (*Branch, string) {
	const model = "var stock >= 0, := 1e4; var y := 3; minimize f: (stock + 1000)^2 + abs(y - 2); s.t. cap: y^2 + stock <= 2e4;\n"
	p, err := problems.Read(problems.Source{Name: "stock.mod", Files: []problems.File{{Name: "stock.mod", Data: []byte(model)}}})
	must(t, err)
	b, err := Record(t.Context(), Setup{Problem: p, Words: []string{"stock.mod"}, Method: solver.Barrier})
	must(t, err)
	var file bytes.Buffer
	must(t, newEncoder(false).write(&file, &Snapshot{Run: b, Branches: []*Branch{b}}))
	return b, file.String()
}

func TestASavedRunKeepsScalingStandingsAndExtraVariables(t *testing.T) {
	b, file := scaledRun(t)
	saved, err := read(strings.NewReader(file))
	must(t, err)
	identical(t, saved.Run, b)
	first := saved.Run.Trials.At(1)
	if first.Scaling == nil || first.Model.Extra == 0 || !slices.Equal(saved.Run.Result.Standings, []solver.Standing{solver.AtLower, solver.Inside, solver.Inside}) {
		t.Errorf("%+v, ending at %v", first, saved.Run.Result.Standings)
	}
	_, err = solver.Along(saved.Run.Problem, first, []float64{0.5})
	must(t, err)
	scalings := 1
	for i := range b.Count() {
		if !SameScaling(b.Trials.At(i).Scaling, b.Trials.At(i+1).Scaling) {
			scalings++
		}
	}
	if written := strings.Count(file, `"variables":"`); written > scalings || written > b.Count()/2 || !strings.Contains(file, "same_standings") {
		t.Errorf("unchanged vectors are repeated:\n%s", file)
	}
}

func TestDamagedScalingAndStandingsAreRefused(t *testing.T) {
	_, file := scaledRun(t)
	for _, c := range [][2]string{
		{`"variables":"[^"]*"`, `"variables":"AAAAAAAA8D8="`}, {`"variables":"[^"]*"`, `"same":true`}, {`"objective":[^,]*`, `"objective":0`},
		{`"standings":"[^"]*"`, `"standings":"i"`}, {`"standings":"[^"]*"`, `"standings":"ixi"`}, {`"extra":\d+`, `"extra":-1`}, {`"extra":\d+`, `"extra":99`},
	} {
		saved, err := read(strings.NewReader(regexp.MustCompile(c[0]).ReplaceAllString(file, c[1])))
		must(t, err)
		if len(saved.Notices) != 1 || !strings.Contains(saved.Notices[0], "is damaged") {
			t.Errorf("%s: %q", c[1], saved.Notices)
		}
	}
}

func TestAVersion1RunForksWithoutScaling(t *testing.T) {
	// The second file stands for one whose trials this build computes differently.
	differing := regexp.MustCompile(`("number":2,.*?"step":)[^,]*`).ReplaceAllString(fixture(t), "${1}0.123")
	for file, label := range map[string]string{fixture(t): "M=4", differing: "M=4 at trial 4, recomputed from trial"} {
		saved, err := read(strings.NewReader(file))
		must(t, err)
		line := New(Config{})
		line.Open(saved)
		must(t, line.Fork(Fork{Trial: 4, Settings: solver.Settings{solver.Memory: solver.Number(4)}}))
		s := await(t, line, finished)
		line.Close()
		if b := s.Run; b.Initial[solver.Scaling] != solver.Choice("off") || b.Result.Status != solver.Optimal || !strings.HasPrefix(b.Label(), label) {
			t.Errorf("%s: %s with %v", b.Label(), b.Result.Status, b.Initial)
		}
		identical(t, s.Previous, saved.Run)
	}
}

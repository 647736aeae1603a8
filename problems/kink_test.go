package problems_test

import (
	"slices"
	"testing"

	"github.com/trustscope/trustscope/solver"
)

func kinkAtStart(p solver.Problem) string {
	var x []float64
	for _, v := range p.Spec().Variables {
		x = append(x, v.Start)
	}
	return p.NewEvaluator().(solver.KinkFinder).Kink(x, slices.Repeat([]float64{1e-6}, len(x)))
}

func TestKinksWithinReachAreNamed(t *testing.T) {
	const head = "var x := 1 + 1e-7; var y := 2; var d = abs(x - 1);"
	for model, want := range map[string]string{
		"minimize f: d":                                   "abs in the objective f",
		"minimize f: abs(x - 1.00001)":                    "",
		"minimize f: x; s.t. a: y = 2; s.t. gap: d = 0":   "abs in constraint gap",
		"s.t. slack: d <= 1; s.t. tight: d + y <= 2":      "abs in constraint tight",
		"minimize f: max(2*x, y, 0)":                      "max in the objective f",
		"minimize f: min(sin(x), sin(y/2))":               "min in the objective f",
		"minimize f: 1 less x":                            "less in the objective f",
		"minimize f: max(d, y) + min(-y, d) + (d less y)": "",
		"minimize f: min(d, y)":                           "abs in the objective f",
		"minimize f: if x > 1 and y > 0 then x":           "if-then-else in the objective f",
		"minimize f: if x > 1 and y < 0 then x":           "",
		"minimize f: if y > 0 then x else d":              "",
		"minimize f: if y > d then x":                     "",
		"minimize f: floor(x)":                            "floor in the objective f",
		"minimize f: ceil(x/3) + round(x)":                "",
		"minimize f: round(x/2)":                          "round in the objective f",
		"minimize f: y mod x":                             "mod in the objective f",
		"minimize f: sqrt((x - 1)^2 + (y - 2)^2)":         "sqrt in the objective f",
		"minimize f: ((x - 1)^2 + (y - 2)^2)^0.5":         "a fractional power in the objective f",
		"minimize f: sqrt((x - 1)^2 + (y - 2.00001)^2)":   "",
		"minimize f: d^2 + max(x - 1, 0)^2":               "",
		"minimize f: max(x, 1)^2":                         "max in the objective f",
	} {
		if got := kinkAtStart(readText(t, "m.mod", head+model+";")); got != want {
			t.Errorf("%s has the kink %q, want %q", model, got, want)
		}
	}
}

func TestARewrittenModelNamesOnlyTheKinksThatAreLeft(t *testing.T) {
	smooth, _ := readText(t, "m.mod", "var x; var y; minimize f: abs(x); s.t. c: max(x, y) = 0;").Rewrite(nil)
	if got, want := kinkAtStart(smooth), "max in constraint c"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

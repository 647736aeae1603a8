package problems_test

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/trustscope/trustscope/problems"
	"github.com/trustscope/trustscope/solver"
)

func loadBuiltin(t testing.TB, name string, options ...problems.Option) *problems.Model {
	t.Helper()
	model, err := problems.Load(name, options...)
	if err != nil {
		t.Fatal(err)
	}
	return model
}

func TestTheLibraryListsEveryModelAndFitsTheScreen(t *testing.T) {
	const descriptionWidth, textWidth = 78, 66
	var listed []string
	for _, b := range problems.Library() {
		listed = append(listed, filepath.Join("library", b.Name+".mod"))
		if n := utf8.RuneCountInString(b.Description); n == 0 || n > descriptionWidth || b.Reference == "" || b.Text == "" {
			t.Errorf("%s has a description of %d characters, and the reference %q", b.Name, n, b.Reference)
		}
		for line := range strings.Lines(b.Text) {
			if line = strings.TrimRight(line, "\r\n"); len(line) > textWidth {
				t.Errorf("%s has a long line: %s", b.Name, line)
			}
		}
		if math.IsNaN(b.Optimum) == (b.Status == solver.Optimal) {
			t.Errorf("%s is %s with the optimum %v", b.Name, b.Status, b.Optimum)
		}
		if warnings := loadBuiltin(t, b.Name).Warnings(); len(warnings) > 0 {
			t.Errorf("%s: %v", b.Name, warnings)
		}
	}
	slices.Sort(listed)
	if files, _ := filepath.Glob(filepath.Join("library", "*")); !slices.Equal(listed, files) {
		t.Errorf("the library lists\n%v\nbut the files are\n%v", listed, files)
	}
}

// The solver only supplies a point. Its objective and feasibility are worked out here.
func TestEveryStatedOptimumIsReached(t *testing.T) {
	// At a cusp, a violation of ε is worth ∛ε in the objective, so no tolerance pins the optimum down.
	exactPoints := map[string][]float64{"hs013": {1, 0}}
	for _, b := range problems.Library() {
		t.Run(b.Name, func(t *testing.T) {
			model, x := loadBuiltin(t, b.Name), exactPoints[b.Name]
			if x == nil {
				x = solveTo(t, model, b.Status)
			}
			if b.Status != solver.Optimal {
				return
			}
			f, violation := objectiveAndViolation(t, model, x)
			if !(math.Abs(f-b.Optimum) <= 1e-6*max(1, math.Abs(b.Optimum))) || violation > 1e-6 {
				t.Errorf("the objective is %.10g with a violation of %g, want %.10g", f, violation, b.Optimum)
			}
		})
	}
}

func solveTo(t *testing.T, p solver.Problem, want solver.Status) []float64 {
	t.Helper()
	result, err := solver.Solve(t.Context(), p, solver.Options{})
	if err != nil || result.Status != want {
		t.Fatalf("the run ends %s (%s, %v), want %s", result.Status, result.Message, err, want)
	}
	return result.X
}

func objectiveAndViolation(t *testing.T, p solver.Problem, x []float64) (f, violation float64) {
	t.Helper()
	f, c := valuesAt(t, p, x)
	for i, v := range p.Spec().Variables {
		violation = max(violation, v.Lower-x[i], x[i]-v.Upper)
	}
	for i, row := range p.Spec().Constraints {
		violation = max(violation, row.Lower-c[i], c[i]-row.Upper)
	}
	return f, violation
}

func TestSizedProblemsFollowN(t *testing.T) {
	const n = 40
	for name, variables := range map[string]int{
		"chain": n, "catenary": 2*n + 2, "rosenchain": n, "smoothing": n, "obstacle": n + 1, "control": 3*n + 2,
	} {
		model := loadBuiltin(t, name, problems.WithParam("N", n))
		x := solveTo(t, model, solver.Optimal)
		if _, violation := objectiveAndViolation(t, model, x); len(x) != variables || violation > 1e-6 {
			t.Errorf("%s has %d variables and a violation of %g, want %d", name, len(x), violation, variables)
		}
	}
}

func TestTheGridFollowsN(t *testing.T) {
	const n = 30
	model := loadBuiltin(t, "heat", problems.WithParam("N", n))
	e := model.NewEvaluator()
	got := []int{len(model.Spec().Variables), len(model.Spec().Constraints), len(e.JacobianPattern()), len(e.HessianPattern())}
	if want := []int{2 * n * n, n * n, 6*n*n - 4*n, 2 * n * n}; !slices.Equal(got, want) {
		t.Errorf("the variables, constraints and nonzeros number %v, want %v", got, want)
	}
}

// The public models were written by others from the same book.
func TestHockSchittkowskiProblemsAgreeWithThePublicModels(t *testing.T) {
	for _, path := range publicModels(t, "mod") {
		name := strings.TrimSuffix(filepath.Base(path), ".mod")
		if _, err := os.Stat(filepath.Join("library", name+".mod")); err != nil || !strings.HasPrefix(name, "hs") {
			continue
		}
		ours, theirs := loadBuiltin(t, name), loadBuiltin(t, path)
		var x []float64
		for i, v := range ours.Spec().Variables {
			if start := theirs.Spec().Variables[i].Start; math.Abs(start-v.Start) > 1e-12 {
				t.Errorf("%s: %s starts at %v, not %v", name, v.Name, v.Start, start)
			}
			x = append(x, v.Start+0.3+0.1*float64(i))
		}
		f, _ := valuesAt(t, ours, x)
		if g, _ := valuesAt(t, theirs, x); math.Abs(f-g) > 1e-5*max(1, math.Abs(g)) {
			t.Errorf("%s: the objective is %v, not %v", name, f, g)
		}
	}
}

func BenchmarkLibrary(b *testing.B) {
	for b.Loop() {
		problems.Library()
	}
}

func BenchmarkLoadChain(b *testing.B) { benchmarkLoad(b, "chain", 1000, 10_000) }

// These two have about 10,000 and 100,000 variables.
func BenchmarkLoadControl(b *testing.B) { benchmarkLoad(b, "control", 3333, 33_333) }
func BenchmarkLoadHeat(b *testing.B)    { benchmarkLoad(b, "heat", 71, 224) }

// benchmarkLoad reads a model at each size, and evaluates its first and second derivatives once.
func benchmarkLoad(b *testing.B, name string, sizes ...float64) {
	for _, n := range sizes {
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				differentiateOnce(b, loadBuiltin(b, name, problems.WithParam("N", n)))
			}
		})
	}
}

func differentiateOnce(b *testing.B, p solver.Problem) {
	e, x := p.NewEvaluator(), slices.Repeat([]float64{1}, len(p.Spec().Variables))
	if e.Gradient(x, make([]float64, len(x))) != nil || e.Jacobian(x, make([]float64, len(e.JacobianPattern()))) != nil ||
		e.Hessian(x, 1, x[:len(p.Spec().Constraints)], make([]float64, len(e.HessianPattern()))) != nil {
		b.Fatal("cannot differentiate")
	}
}

package difference_test

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/trustscope/trustscope/internal/difference"
	"github.com/trustscope/trustscope/problems"
	"github.com/trustscope/trustscope/solver"
)

// A faulty evaluator adds to one entry of each derivative, and fails the test at a point outside the bounds.
type faulty struct {
	solver.Evaluator
	t                           *testing.T
	variables                   []solver.Variable
	entry, calls                int
	gradient, jacobian, hessian float64
}

func (f *faulty) Objective(x []float64) (float64, error) {
	f.calls++
	for j, v := range f.variables {
		if x[j] < v.Lower || x[j] > v.Upper {
			f.t.Fatalf("%s is %v", v.Name, x[j])
		}
	}
	return f.Evaluator.Objective(x)
}

func (f *faulty) Gradient(x, g []float64) error {
	defer func() { g[f.entry] += f.gradient }()
	return f.Evaluator.Gradient(x, g)
}

func (f *faulty) Jacobian(x, values []float64) error {
	defer func() { values[f.entry] += f.jacobian }()
	return f.Evaluator.Jacobian(x, values)
}

func (f *faulty) Hessian(x []float64, weight float64, y, values []float64) error {
	defer func() { values[f.entry] += f.hessian }()
	return f.Evaluator.Hessian(x, weight, y, values)
}

// largeModel has variables that are free, at either bound, in a narrow range and fixed.
func largeModel(t testing.TB, n int, extra string) (*problems.Model, []float64) {
	t.Helper()
	text := fmt.Sprintf(`param N := %d;
		var x {j in 1..N} := 1, >= if j mod 3 = 0 then 1 else -Infinity, <= if j mod 5 = 0 then 1 + (j mod 2)/1e4 else Infinity;
		minimize f: sum {j in 2..N} exp(x[j]*x[j-1]) %s;
		s.t. c {j in 2..N}: x[j]^2*sin(x[j-1]) = 1;`, n, extra)
	model, err := problems.Read(problems.Source{Files: []problems.File{{Name: "m.mod", Data: []byte(text)}}})
	if err != nil {
		t.Fatal(err)
	}
	return model, slices.Repeat([]float64{1}, n)
}

func TestALargeProblemsWrongEntryIsNamed(t *testing.T) {
	const n, fault, mostCalls = 1000, 1e-3, 400
	model, x := largeModel(t, n, "")
	for _, entry := range []int{0, 2, 334, 997} {
		for wrong := range 4 {
			var faults [4]float64
			faults[wrong] = fault
			e := &faulty{model.NewEvaluator(), t, model.Spec().Variables, entry, 0, faults[0], faults[1], faults[2]}
			r, err := difference.Verify(model.Spec(), e, x)
			if err != nil || e.calls > mostCalls {
				t.Fatalf("%d calls, %v", e.calls, err)
			}
			places := []solver.Entry{{Col: entry}, e.JacobianPattern()[entry], e.HessianPattern()[entry]}
			for k, got := range []difference.Comparison{r.Gradient, r.Jacobian, r.Hessian} {
				at := solver.Entry{Row: got.Row, Col: got.Col}
				if k == 2 {
					at = solver.Entry{Row: max(got.Row, got.Col), Col: min(got.Row, got.Col)}
				}
				named := got.Verdict == difference.Differs && at == places[k] && math.Abs(got.Exact-got.Estimate-fault) < fault/100
				if k == wrong && !named || k != wrong && got.Verdict != difference.Agrees {
					t.Errorf("with derivative %d wrong at %d, derivative %d gives %+v", wrong, entry, k, got)
				}
			}
		}
	}
}

// incomplete leaves the last entry out of the Jacobian.
type incomplete struct{ solver.Evaluator }

func (e incomplete) JacobianPattern() []solver.Entry {
	all := e.Evaluator.JacobianPattern()
	return all[:len(all)-1]
}

func (e incomplete) Jacobian(x, values []float64) error {
	all := make([]float64, len(values)+1)
	defer copy(values, all)
	return e.Evaluator.Jacobian(x, all)
}

func TestALargeProblemsMissingEntryAndKinkAreNamed(t *testing.T) {
	model, x := largeModel(t, 1001, "+ abs(x[502] - 1)")
	e := model.NewEvaluator()
	r, err := difference.Verify(model.Spec(), incomplete{e}, x)
	missing := e.JacobianPattern()[len(e.JacobianPattern())-1]
	if got := r.Jacobian; err != nil || got.Verdict != difference.Differs || (solver.Entry{Row: got.Row, Col: got.Col}) != missing {
		t.Errorf("%v is missing, and the test gives %+v, %v", missing, got, err)
	}
	if r.Gradient.Verdict == difference.Agrees || r.Gradient.Col != 501 {
		t.Errorf("the kink gives %+v", r.Gradient)
	}
}

// In these the values are small, and do not show how much the rounding of their terms has cost.
func TestCancellationIsNotTakenForAWrongDerivative(t *testing.T) {
	root := os.Getenv("TRUSTSCOPE_PROBLEMS")
	if root == "" {
		t.Skip("TRUSTSCOPE_PROBLEMS is not set")
	}
	for _, path := range []string{"cute/bratu1d.mod", "large/chemrcta.nl"} {
		model, err := problems.Load(filepath.Join(root, path))
		if err != nil {
			t.Fatal(err)
		}
		var x []float64
		for _, v := range model.Spec().Variables {
			x = append(x, v.Start)
		}
		r, err := difference.Verify(model.Spec(), model.NewEvaluator(), x)
		if err != nil || max(r.Gradient.Verdict, r.Jacobian.Verdict, r.Hessian.Verdict) == difference.Differs {
			t.Errorf("%s: %+v, %v", path, r, err)
		}
	}
}

func BenchmarkVerify(b *testing.B) {
	for _, n := range []int{10_000, 100_000} {
		model, x := largeModel(b, n, "")
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				if _, err := difference.Verify(model.Spec(), model.NewEvaluator(), x); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

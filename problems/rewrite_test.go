package problems_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/trustscope/trustscope/solver"
)

func TestWhatIsRewritten(t *testing.T) {
	const head = "var x; var y; var p >= 1; var q >= 0; var d = abs(x - y);"
	for model, want := range map[string]string{ // the extra variables and constraints
		"minimize f: abs(x) + 2*d":                         "2 4",
		"maximize f: min(x, y, 3) - d/2":                   "2 4",
		"minimize f: max(abs(x), 2*abs(y) + 1, -min(x,y))": "1 6",
		"minimize f: max(d, x); s.t. c: d <= 1":            "2 4",
		"minimize f: max(x, 0)^2 + (y less 2)^3":           "2 2",
		"minimize f: min(x, 0)^2":                          "1 1",
		"minimize f: (d + abs(x))^2":                       "2 4",
		"minimize f: log(1 + d) + exp(max(x, y))":          "2 4",
		"maximize f: log(min(x, y)) + 1/(1 + d)":           "2 4",
		"minimize f: <<0, 1; -1, 2, 1>> x":                 "1 1",
		"s.t. c: d/p + p*abs(x) <= y":                      "2 4",
		"s.t. c: -3*d >= -1; s.t. e: abs(x) = 1":           "1 2",
		"minimize f: x^2":                                  "",
		"minimize f: d^2":                                  "",
		"maximize f: d":                                    "",
		"minimize f: min(d, 1)":                            "",
		"minimize f: abs(d - 1); s.t. c: d <= 5":           "1 2",
		"minimize f: d; s.t. c: d >= 1":                    "",
		"s.t. c: 1 <= d <= 2":                              "",
		"minimize f: q*d":                                  "",
		"minimize f: (d - 1)^2":                            "",
		"minimize f: max(x, y)^3":                          "",
		"minimize f: sqrt(max(x, y))":                      "",
		"maximize f: min(p, q)^2":                          "",
		"minimize f: d + floor(d)":                         "",
		"minimize f: d + (if d > 1 then x else y)":         "",
	} {
		m, got := readText(t, "m.mod", head+model+";"), ""
		if smooth, _ := m.Rewrite(nil); smooth != nil {
			got = fmt.Sprint(len(smooth.Spec().Variables)-len(m.Spec().Variables), len(smooth.Spec().Constraints)-len(m.Spec().Constraints))
		}
		if got != want {
			t.Errorf("%s gains %q, want %q", model, got, want)
		}
	}
}

func TestARewriteDescribesItself(t *testing.T) {
	m := readText(t, "m.mod", "var x suffix scaling_factor 2; minimize f: max(x^2, 1); s.t. cap: abs(x - 1) <= 4;")
	smooth, what := m.Rewrite([]float64{-2})
	spec, got := smooth.Spec(), what
	for _, c := range spec.Constraints {
		got += fmt.Sprint("; ", c.Name, " ", c.Linear)
	}
	const want = "abs and max in the objective f and 1 more constraint were rewritten with 2 extra variables and 3 extra constraints" +
		"; cap true; cap.abs[1].piece[1] true; cap.abs[1].piece[2] true; f.max[1].piece[1] false" +
		"[{x -Inf +Inf -2} {cap.abs[1] -Inf +Inf 3} {f.max[1] 1 +Inf 4}] &{0 [2 0 0] []}"
	if got += fmt.Sprint(spec.Variables, spec.Scaling); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
	if own := m.Spec(); own.Variables[0].Start != 0 || own.Constraints[0].Linear {
		t.Errorf("the model itself has changed: %v", own)
	}
}

func TestASmoothModelCostsNothingToRewrite(t *testing.T) {
	m := loadBuiltin(t, "hs071")
	if n := testing.AllocsPerRun(10, func() { m.Rewrite(nil) }); n != 0 {
		t.Errorf("%v allocations", n)
	}
}

func TestRewrittenModelsHaveTheirOptimaAndMultipliers(t *testing.T) {
	for _, c := range []struct {
		model       string
		objective   float64
		multipliers []float64
	}{
		// Each x[i] stops a distance c = 1 short of its target 2i, and f = Σ (2i − c)².
		{"var x{1..3}; minimize f: sum{i in 1..3} x[i]^2; s.t. c: max{i in 1..3} abs(x[i] - 2*i*(-1)^i) <= 1;", 35, []float64{-18}},
		// A turnover of c = 0.2 moves c/2 from the last holding to the first, and the middle one stays at its kink.
		{`var w{1..3} >= 0, := 1; minimize f: sum{i in 1..3} i*w[i]^2;
			s.t. budget: sum{i in 1..3} w[i] = 3; s.t. turnover: sum{i in 1..3} abs(w[i] - 1) <= 0.2;`, 5.64, []float64{3.8, -1.6}},
		// The best line for t² on [0, 1] in the maximum norm.
		{"var a; var b; minimize f: max{i in 0..10} abs(a + b*i/10 - (i/10)^2);", 0.125, nil},
		{"var x; var y; minimize f: (x - 3)^2 + (y - 0.2)^2 + abs(x) + abs(y);", 2.79, nil},
		{"var x := 1; var y := 1; maximize f: log(min(x, 2*y)); s.t. c: x + y <= 3;", math.Ln2, []float64{1.0 / 3}},
	} {
		smooth, _ := readText(t, "m.mod", c.model).Rewrite(nil)
		for _, method := range []solver.MethodName{solver.SQP, solver.Barrier} {
			r, err := solver.Solve(t.Context(), smooth, solver.Options{Method: method})
			same := func(got, want float64) bool { return near(got, want, 1e-5) }
			if err != nil || r.Status != solver.Optimal || !same(r.Objective, c.objective) ||
				!slices.EqualFunc(r.Multipliers[:len(c.multipliers)], c.multipliers, same) {
				t.Errorf("%s by %s: %s at %v with multipliers %v, error %v", c.model, method, r.Status, r.Objective, r.Multipliers, err)
			}
		}
	}
}

func randomFormula(random *rand.Rand, depth int, leaves []string) string {
	if depth == 0 {
		return leaves[random.IntN(len(leaves))]
	}
	forms := strings.Fields(`abs(A) abs(A) max(A,B) max(A,B) max(A,0) min(A,B) min(A,0) (A+B) (A+B) (A-B) (2*A+1) (-A) (A/-3)
		(A)^2 (A)^3 (A*B) (p*A) (A/p) (A/-p) atan(A) 0.9^(A) sqrt(1+abs(A)) 1/(1+abs(A)) sin(A) (A@less@B) (if@A>0@then@B)`)
	operand := func() string { return "(" + randomFormula(random, random.IntN(depth), leaves) + ")" }
	return strings.NewReplacer("A", operand(), "B", operand(), "@", " ").Replace(forms[random.IntN(len(forms))])
}

// A rewrite is exact if its functions equal the model's where the extra variables are tight, and are no better elsewhere.
func TestRewritingRandomModelsIsExact(t *testing.T) {
	random, rewritten := rand.New(rand.NewPCG(1, 2)), 0
	const models, rounding = 1500, 1e-9
	for range models {
		leaves := []string{"x", "y", "x-1", "y+p", "d"}
		text := fmt.Sprintf("var x; var y; var p >= 0.5; var d = %s; %s f: %s; s.t. below: %s <= 1; s.t. above: %s >= 1; s.t. at: %s = 1;",
			randomFormula(random, 2, leaves[:4]), [...]string{"minimize", "maximize"}[random.IntN(2)],
			randomFormula(random, 4, leaves), randomFormula(random, 4, leaves), randomFormula(random, 4, leaves), randomFormula(random, 1, leaves))
		m, x := readText(t, "m.mod", text), []float64{random.NormFloat64(), random.NormFloat64(), 0.5 + random.Float64()}
		smooth, _ := m.Rewrite(x)
		if smooth == nil {
			continue
		}
		rewritten++
		f, c := valuesAt(t, m, x)
		for _, slack := range []float64{0, 0.1, 3} {
			point := loosened(t, smooth, len(x), func() float64 { return slack * random.Float64() })
			g, d := valuesAt(t, smooth, point)
			worse := []float64{g - f, d[0] - c[0], c[1] - d[1], -math.Abs(d[2] - c[2])}
			if m.Spec().Maximize {
				worse[0] = f - g
			}
			if slices.Min(worse) < -rounding || slack == 0 && slices.Max(worse) > rounding {
				t.Fatalf("%s\nat %v is worse by %v", text, point, worse)
			}
			for j, v := range smooth.Spec().Variables {
				if slack == 0 && !near(v.Start, point[j], rounding) {
					t.Fatalf("%s\n%s starts at %v, want %v", text, v.Name, v.Start, point[j])
				}
			}
		}
	}
	if rewritten < models/3 {
		t.Errorf("only %d of %d models were rewritten", rewritten, models)
	}
}

// loosened is the start with each extra variable, in turn, a slack away from the nearest value that its constraints allow.
func loosened(t *testing.T, p solver.Problem, own int, slack func() float64) (x []float64) {
	spec := p.Spec()
	for _, v := range spec.Variables {
		x = append(x, v.Start)
	}
	for j := own; j < len(x); j++ {
		v := spec.Variables[j]
		_, c := valuesAt(t, p, x)
		lower, upper := v.Lower, v.Upper
		for i, row := range spec.Constraints {
			if strings.HasPrefix(row.Name, v.Name) {
				lower, upper = max(lower, x[j]+row.Lower-c[i]), min(upper, x[j]+row.Upper-c[i])
			}
		}
		if x[j] = lower + slack(); math.IsInf(lower, -1) {
			x[j] = upper - slack()
		}
	}
	return x
}

func BenchmarkRewrite(b *testing.B) {
	for _, n := range []int{1000, 100_000} {
		m := readText(b, "m.mod", fmt.Sprintf(`param n := %d; var x{1..n};
			minimize f: max{i in 1..n} abs(x[i] - i); s.t. c: sum{i in 2..n} abs(x[i] - x[i-1]) <= 1;`, n))
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			for b.Loop() {
				m.Rewrite(nil)
			}
		})
	}
}

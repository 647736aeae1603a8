package cli_test

import (
	"strings"
	"testing"

	"github.com/trustscope/trustscope/internal/testbin"
)

func TestCheckReports(t *testing.T) {
	const many = "var x{1..12}; minimize f: x[1]^2; subject to c{i in 1..12}: x[i] + x[13-i] >= i;"
	for _, c := range []struct {
		model, flag string
		exit        int
		want        []string
	}{
		{
			"var x := 1; var y := 3, <= 2; minimize f: x^2*y; subject to mild: x + y >= 5; subject to steep: 1e6*x^2 <= 1e7; subject to worst: x*y = 30;", "", 0,
			[]string{
				"1 free and 1 bounded", "2 nonlinear and 1 linear", "class general", "objective 3", "2 constraints and the bounds of 1 variable",
				"worst 30 3 30 violated by 27 mild 5 4 - violated by 1", "steep 2e6 try multiplying it by 1e-6", "Jacobian agrees", "Hessian agrees",
			},
		},
		{"var x := 1; var y; minimize f: x^2; subject to c: x + y = 1;", "", 0, []string{"class linear equalities", "conic", "violated nothing", "scaling good"}},
		{"var x := -2; minimize f: x; subject to gap: log(x) >= 0;", "", 1, []string{"log of −2 in constraint gap"}},
		{"var x >= 0; minimize f: x*log(x);", "", 0, []string{"log of 0 in the objective f", "can begin there", "gradient agrees"}},
		{"var x >= 2; minimize f: x; subject to low: x <= 1;", "", 1, []string{"1 held as bounds", "fault"}},
		{"var x; minimize f: abs(x);", "", 0, []string{"gradient inconclusive for the objective along x"}},
		{"var x >= 0; minimize f: abs(-x);", "", 1, []string{"gradient differs for the objective along x: -1 against 1"}},
		{"var x {1..300} := 1; minimize f: sum {j in 1..300} x[j]^4;", "", 0, []string{"in groups gradient agrees", "Hessian agrees"}},
		{"var x {1..300} >= 0; minimize f: sum {j in 1..300} x[j]^2 + abs(-x[78]);", "", 1, []string{"gradient differs for the objective along x[78]: -1 against 1"}},
		{
			"var x {j in 1..7000} >= 0, <= if j = 1 then 1; minimize f: (sum {j in 1..7000} x[j])^2;", "", 0,
			[]string{"too many in the Hessian's", "gradient agrees", "Hessian skipped: the exact Hessian is beyond the limit"},
		},
		{"var h := 1e-7; var oh := 2e-7; s.t. water: h*oh = 1e-14;", "", 0, []string{"violated by 1e-14", "scaling=auto"}},
		{"var x := 1e9 + 0.1; var y := 1e9; s.t. gap: x - y = 0.1;", "", 0, []string{"violated nothing"}},
		{"var x := 3e-7; minimize f: 1e-14/x^2 + 1e6*x;", "", 0, []string{"gradient agrees"}},
		{many, "", 0, []string{"c[3] 3 0 - violated by 3 and 2 more"}},
		{many, "--all", 0, []string{"c[1] 1 0 - violated by 1 variable"}},
	} {
		u := testbin.NewUser(t)
		u.Write("m.mod", c.model)
		got := u.Run(strings.Fields("check m.mod " + c.flag)...)
		for _, want := range c.want {
			if got.Exit != c.exit || !strings.Contains(strings.Join(strings.Fields(got.Stdout), " "), want) {
				t.Errorf("%s\nwant %q and status %d, got %d:\n%s%s", c.model, want, c.exit, got.Exit, got.Stdout, got.Stderr)
			}
		}
	}
}

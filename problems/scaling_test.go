package problems_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/trustscope/trustscope/problems"
)

func TestScalingFactorsOfAModel(t *testing.T) {
	const head = "suffix scaling_factor IN; var x{i in 1..3} := 2*i; minimize f: x[1]; s.t. c{i in 1..3}: x[i]^2 <= 4;"
	for commands, want := range map[string]string{
		"":                              "<nil>",
		"let x[2].scaling_factor := 0;": "<nil>",
		"let x[2].priority := -1;":      "<nil>",
		"let f.scaling_factor := 1e-3;": "&{0.001 [] []}",
		"let {i in 1..2} x[i].scaling_factor := 1/x[i];":                              "&{0 [0.5 0.25 0] []}",
		"for {i in 1..2} let c[i].scaling_factor := i; drop c[1];":                    "&{0 [] [2 0]}",
		"var y{i in 1..2} suffix scaling_factor i, >= 0; let y[1].scaling_factor:=7;": "&{0 [0 0 0 7 2] []}",
		"param p default 1; s.t. d: x[1] = 1 suffix scaling_factor p; let p := 5;":    "&{0 [] [0 0 0 5]}",
		"maximize g: x[2] suffix scaling_factor 3; objective g;":                      "&{3 [] []}",
		"let x[2].scaling_factor := -1;":                                              "the scaling_factor of x[2] is −1; it must be positive",
		"var y suffix scaling_factor Infinity;":                                       "the scaling_factor of y is ∞",
		"var y suffix scaling_factor x[1];":                                           "the scaling_factor of y cannot depend on a variable",
		"let c[4].scaling_factor := 1;":                                               "c[4] does not exist",
		"set S; let S.scaling_factor := {1};":                                         "the set S cannot have a scaling_factor",
	} {
		m, err := problems.Read(problems.Source{Files: []problems.File{{Name: "m.mod", Data: []byte(head + commands)}}})
		got := fmt.Sprint(err)
		if err == nil {
			got = fmt.Sprint(m.Spec().Scaling)
		}
		if !strings.Contains(got, want) {
			t.Errorf("%s gives %s, want %s", commands, got, want)
		}
	}
}

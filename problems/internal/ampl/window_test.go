package ampl

import (
	"fmt"
	"testing"
)

// "not not" hides a condition's clauses, so that it is tested member by member.
func TestAWindowHasTheMembersThatMeetTheCondition(t *testing.T) {
	const model = `param p {i in 1..8} := i + 1;
		var x {i in 1..9, j in %s: %s(%s)} := Uniform01();
		var y;`
	conditions := []string{
		"j != i and max(1, i-3) <= j <= min(9, i+1)", "i > 1 and j >= p[i-1]", "j = 'a'", "j > 2 or j < i",
		"j + j <= i", "j <= 9 - j", "Uniform01() < 0.5 and j > 3", "j >= sum {k in 1..j} 1", "j < Infinity and j > -Infinity",
	}
	for _, op := range []string{"<", "<=", "=", "!=", ">=", ">"} {
		for _, form := range []string{"j %s i", "i %s j", "i - j %s 2", "-(1 - j) %s i/2", "abs(i - j) %s 2", "1 %s abs(j - i)", "abs(j - i) %s -1"} {
			conditions = append(conditions, fmt.Sprintf(form, op))
		}
	}
	for _, set := range []string{"1..9", "9..-2 by -1", "0..9 by 0.5", "{3, 1, 7}", "1..0"} {
		for _, condition := range conditions {
			got := describe(t, mustRead(t, nil, fmt.Sprintf(model, set, "", condition)))
			if want := describe(t, mustRead(t, nil, fmt.Sprintf(model, set, "not not ", condition))); got != want {
				t.Errorf("j in %s: %s gives\n%s\nwant\n%s", set, condition, got, want)
			}
		}
	}
}

func TestABandTakesStepsInProportionToItsSize(t *testing.T) {
	const n, stepsPerRow = 5000, 1000
	for _, condition := range []string{"j != i and max(1, i-5) <= j <= min(N, i+1)", "abs(i - j) <= 2", "j = i + 1"} {
		text := fmt.Sprintf("param N := %d; var x {1..N}; s.t. row {i in 1..N}: sum {j in 1..N: %s} x[j] = 1;", n, condition)
		if _, err := readWithin("m", filesOf(text), nil, noFiles, stepsPerRow*n); err != nil {
			t.Errorf("%s: %v", condition, err)
		}
	}
}

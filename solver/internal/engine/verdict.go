package engine

import (
	"github.com/trustscope/trustscope/solver/internal/num"
	"github.com/trustscope/trustscope/solver/internal/record"
)

// The rules that every method shares.
var (
	RuleDefined = record.Rule{Name: "values", Group: "undefined", Formula: "undefined values ≤ 0", Relation: record.AtMost,
		Held: "the functions are defined there", Failed: "a function is undefined there"}
	RuleSmooth = record.Rule{Name: "slopes", Group: "no slope", Formula: "undefined derivatives ≤ 0", Relation: record.AtMost,
		Held: "the derivatives are finite there", Failed: "a derivative is not finite there"}
	// RuleRounding passes a step whose merit can tell nothing, which Resize then does not let count for the model.
	RuleRounding = record.Rule{Name: "rounding", Group: "decrease", Formula: "rise ≤ rounding error", Relation: record.AtMost,
		Held: "the change is too small to tell from rounding error", Failed: "it rose by more than rounding explains"}
)

// A Verdict collects checks, and is the only source of a trial's acceptance.
type Verdict struct {
	checks        []record.Check
	objectiveUnit float64
}

// Check applies a rule. The checks of one group must follow each other.
func (v *Verdict) Check(rule *record.Rule, left, right float64) {
	v.CheckAgainst(rule, left, right, -1)
}

// CheckAgainst is Check for a bar that was set by the point of an earlier trial.
func (v *Verdict) CheckAgainst(rule *record.Rule, left, right float64, trial int) {
	var passed bool
	switch rule.Relation {
	case record.AtMost:
		passed = left <= right
	case record.AtLeast:
		passed = left >= right
	case record.Below:
		passed = left < right
	case record.Above:
		passed = left > right
	}
	v.checks = append(v.checks, record.Check{Rule: rule, Left: left, Right: right, Passed: passed, Against: trial})
}

// CheckObjective is CheckAgainst for two values of the objective, which it records in the user's units.
func (v *Verdict) CheckObjective(rule *record.Rule, left, right float64, trial int) {
	v.CheckAgainst(rule, left*v.objectiveUnit, right*v.objectiveUnit, trial)
}

// Held reports whether the latest check passed.
func (v *Verdict) Held() bool { return v.checks[len(v.checks)-1].Passed }

func (v *Verdict) reset() { v.checks = v.checks[:0] }

// last is the rule of the latest check.
func (v *Verdict) last() *record.Rule { return v.checks[len(v.checks)-1].Rule }

func (v *Verdict) passed() bool {
	return record.AllHold(v.checks)
}

func countUndefined(lists ...[]float64) (n float64) {
	for _, list := range lists {
		for _, v := range list {
			if !num.Finite(v) {
				n++
			}
		}
	}
	return max(n, 1) // the evaluator may have failed before it wrote anything
}

package expr

import (
	"iter"
	"math"
	"strings"
)

// A function is the objective, or a constraint by its index. Messages name the lowest.
type function int32

const (
	theObjective function = -1
	noFunction   function = math.MaxInt32
)

func (p *Problem) functions() iter.Seq[function] {
	return func(yield func(function) bool) {
		for f := theObjective; int(f) < len(p.spec.Constraints); f++ {
			if !yield(f) {
				return
			}
		}
	}
}

func (p *Problem) rootOf(f function) slot {
	if f == theObjective {
		return p.root(p.objective())
	}
	return p.root(p.shared + int(f))
}

// where names a function in a sentence.
func (p *Problem) where(f function) string {
	if f == theObjective {
		return strings.TrimSpace("the objective " + p.objectiveName)
	}
	return "constraint " + p.spec.Constraints[f].Name
}

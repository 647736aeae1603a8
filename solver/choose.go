package solver

import (
	"github.com/trustscope/trustscope/internal/text"
	"github.com/trustscope/trustscope/solver/internal/nlp"
)

// The sizes up to which sqp's dense algebra is the better choice, and up to which it is worth trying when barrier fails.
const (
	smallVariables, smallRows       = 100, 250
	quickVariables                  = 300 // a trial of sqp takes milliseconds
	fallbackVariables, fallbackRows = 1000, 5000
)

// Choose returns the method that is used when none is named, and the reason in a clause.
func Choose(p Problem) (name MethodName, why string) {
	if smooth, _ := rewrite(p, nil); smooth != nil {
		c := nlp.TakeCensus(smooth.Spec())
		return choose(c), "with its kinks rewritten, " + explainChoice(c)
	}
	c := nlp.TakeCensus(p.Spec())
	return choose(c), explainChoice(c)
}

func choose(c nlp.Census) MethodName {
	if c.Free <= smallVariables && c.Rows() <= smallRows {
		return SQP
	}
	return Barrier
}

func explainChoice(c nlp.Census) string {
	size := text.Count(c.Free, "free variable") + " and " + text.Count(c.Rows(), "constraint")
	if choose(c) == SQP {
		return size + " are few enough for dense algebra"
	}
	return size + " call for sparse algebra"
}

// other returns the method to try when the chosen one fails, or "" if the problem is too large for it.
// It also says whether that is quick enough to be tried when the chosen one only crawls.
func other(c nlp.Census) (name MethodName, quick bool) {
	switch {
	case choose(c) == SQP:
		return Barrier, true
	case c.Free <= fallbackVariables && c.Rows() <= fallbackRows:
		return SQP, c.Free <= quickVariables
	}
	return "", false
}

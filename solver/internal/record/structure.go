package record

// ScalingFactors are a modeller's own, as in the suffix scaling_factor: a quantity times its factor is of moderate size.
// A factor of 0, or a nil slice, leaves the choice to the solver.
type ScalingFactors struct {
	Objective              float64
	Variables, Constraints []float64
}

// A SumOfSquares is an Evaluator that can tell whether its objective, as minimised, is Σ r[k]² plus a constant.
type SumOfSquares interface {
	// Residuals counts the r[k] that depend on the variables. It is 0 if the objective has another form.
	Residuals() int
	// GaussNewton is [Evaluator.Hessian] without the terms r[k]·∇²r[k] of the objective.
	GaussNewton(x []float64, weight float64, y, values []float64) error
}

// A Rewriter is a Problem that can replace abs, max and min by extra variables, where that changes no solution.
type Rewriter interface {
	// Rewrite returns the smooth problem, and a clause that says what was replaced, or nil if nothing can be.
	// Its variables and constraints begin with the problem's own. It starts at start, or if that is nil at the
	// problem's own start, with the values of the extra variables that go with it.
	Rewrite(start []float64) (smooth Problem, what string)
}

// A KinkFinder is an Evaluator that can say where its functions are not smooth.
type KinkFinder interface {
	// Kink names an operation whose slope jumps when each x[j] moves by up to reach[j],
	// as in "abs in constraint gap". It returns "" if there is none.
	Kink(x, reach []float64) string
}

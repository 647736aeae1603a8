package setting

import (
	"fmt"
	"maps"

	"github.com/trustscope/trustscope/solver"
)

// Beyond either size a dense method may take minutes, as its work grows with the cube of the size.
const denseVariables, denseConstraints = 300, 1500

// Quick reports whether a method is worth running on a problem of this size without being asked for by name.
func Quick(m solver.Method, spec solver.Spec) bool {
	return m.Sparse || len(spec.Variables) <= denseVariables && len(spec.Constraints) <= denseConstraints
}

// Other returns the method that [solver.Choose] gives where it does not give this one.
func Other(name solver.MethodName) solver.Method {
	other := solver.SQP
	if name == solver.SQP {
		other = solver.Barrier
	}
	m, _ := solver.Lookup(other) // it exists
	return m
}

// A Choice is the method that runs when none is named.
type Choice struct {
	Method solver.MethodName // "" if the user named one
	Why    string
}

// String gives a clause such as "chose sqp: 4 free variables and 2 constraints are few enough for dense algebra".
func (c Choice) String() string { return fmt.Sprintf("chose %s: %s", c.Method, c.Why) }

// Choose returns the options with their method named and its defaults folded in, so that they run that method alone.
func Choose(p solver.Problem, options solver.Options) (solver.Options, Choice) {
	var c Choice
	if options.Method == "" {
		c.Method, c.Why = solver.Choose(p)
		options.Method = c.Method
	}
	return For(options.Method, options), c
}

// For returns the options as one method runs them: its defaults, with the settings over them.
func For(method solver.MethodName, options solver.Options) solver.Options {
	settings := solver.Settings{}
	maps.Copy(settings, options.Defaults[method])
	maps.Copy(settings, options.Settings)
	options.Method, options.Settings, options.Defaults = method, settings, nil
	return options
}

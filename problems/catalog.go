package problems

import (
	"math"

	"github.com/trustscope/trustscope/solver"
)

const (
	hockSchittkowski = "Hock and Schittkowski, problem "
	elAlem           = "El-Alem's thesis, section 2.2.1"
	own              = "Written for Trustscope"
)

// catalog describes the models in the folder library, without their text.
func catalog() []Builtin {
	with := func(name string, optimum float64, reference, description string) Builtin {
		return Builtin{Name: name, Description: description, Reference: reference, Status: solver.Optimal, Optimum: optimum}
	}
	without := func(name string, status solver.Status, reference, description string) Builtin {
		return Builtin{Name: name, Description: description, Reference: reference, Status: status, Optimum: math.NaN()}
	}
	return []Builtin{
		// Examples from the literature of trust-region methods.
		with("maratos", -1, "Maratos, in "+elAlem,
			"Good steps along a circle raise both f and the violation: the Maratos effect"),
		with("bss", -2, "Byrd, Schnabel and Shultz, in "+elAlem,
			"Starts beside a maximum on a circle, where every straight step looks worse"),
		with("valley", 0, own,
			"A curved valley on a bowl, where memory M lets the steps cut the corner"),

		// No constraints.
		with("rosenbrock", 0, "Rosenbrock's function",
			"The banana valley: a long, curved floor between steep walls"),
		with("beale", 0, "Beale's function",
			"Flat plains and sharp ridges, with an indefinite Hessian at the start"),
		with("himmelblau", 0, "Himmelblau's function",
			"Four equal minima around a hill: the first radius decides which is found"),
		with("camel", -1.031628453, "The six-hump camel function",
			"Six local minima, of which the two lowest lie on either side of a saddle"),
		with("saddle", -1, own,
			"The gradient leads to a saddle point, and negative curvature leads away"),
		with("wood", 0, "Wood's function",
			"Two coupled valleys, with a long pause near a saddle point"),
		with("powell", 0, "Powell's singular function",
			"The Hessian is singular at the solution, so Newton's method is only linear"),

		// Linear equalities.
		with("ridge", 0, own,
			"A straight constraint across a curved valley, in two variables"),
		with("hs009", -0.5, hockSchittkowski+"9",
			"A product of waves along a line, with a zero Hessian at the start"),
		with("hs028", 0, hockSchittkowski+"28",
			"A convex quadratic on a plane: one Newton step, if the radius allows it"),
		with("hs048", 0, hockSchittkowski+"48",
			"A convex quadratic with two linear equalities, from a feasible start"),
		with("hs049", 0, hockSchittkowski+"49",
			"Fourth and sixth powers make the minimum very flat"),
		with("hs050", 0, hockSchittkowski+"50",
			"A distant start, so the radius must grow many times"),
		with("hs052", 1859.0/349, hockSchittkowski+"52",
			"A quadratic with three linear equalities, from an infeasible start"),

		// Nonlinear equalities.
		with("hs006", 0, hockSchittkowski+"6",
			"A parabola as the constraint: f is easy, staying feasible is not"),
		with("hs007", -1.732050808, hockSchittkowski+"7",
			"A logarithm on a closed quartic curve, from far outside it"),
		with("hs026", 0, hockSchittkowski+"26",
			"A singular reduced Hessian at the solution slows the last steps"),
		with("hs027", 0.04, hockSchittkowski+"27",
			"A curved valley whose constraint keeps it from its lowest point"),
		with("hs039", -1, hockSchittkowski+"39",
			"A linear objective: all the curvature comes from the constraints"),
		with("hs040", -0.25, hockSchittkowski+"40",
			"Three equalities in four variables, with fast local convergence"),
		with("hs046", 0, hockSchittkowski+"46",
			"A very flat minimum on two curved constraints, from a feasible start"),
		with("hs077", 0.24150513, hockSchittkowski+"77",
			"High powers in the constraints make their linear models poor"),
		with("hs078", -2.91970041, hockSchittkowski+"78",
			"A product of five variables on a sphere, with two more equalities"),
		with("hs079", 0.0787768209, hockSchittkowski+"79",
			"A well-behaved problem with three equalities: a healthy run to compare with"),

		// Inequalities and bounds.
		with("hs005", -1.913222955, hockSchittkowski+"5",
			"A wave on a bowl, with bounds only"),
		with("hs010", -1, hockSchittkowski+"10",
			"A linear objective over a tilted ellipse, from far outside it"),
		with("hs014", 1.393464981, hockSchittkowski+"14",
			"The nearest point where a line crosses an ellipse"),
		with("hs022", 1, hockSchittkowski+"22",
			"The solution is the corner between a line and a parabola"),
		with("hs023", 2, hockSchittkowski+"23",
			"Five inequalities cut out a region that is not convex"),
		with("hs035", 1.0/9, hockSchittkowski+"35",
			"A convex quadratic program with one active inequality"),
		with("hs042", 13.85786438, hockSchittkowski+"42",
			"The nearest point on a cylinder, with one variable held by a constraint"),
		with("hs043", -44, hockSchittkowski+"43",
			"Rosen and Suzuki: three convex inequalities, two of them active"),
		with("hs044", -15, hockSchittkowski+"44",
			"A bilinear objective over a polytope, with a second local minimum at −13"),
		with("hs065", 0.9535288567, hockSchittkowski+"65",
			"A ball inside a box, from a start outside both"),
		with("hs071", 17.0140173, hockSchittkowski+"71",
			"An equality, an inequality and bounds: the usual first example"),
		with("hs076", -103.0/22, hockSchittkowski+"76",
			"A convex quadratic program with an active bound and an active inequality"),
		with("hs086", -32.34867897, hockSchittkowski+"86",
			"Colville's cubic over ten linear inequalities, from a degenerate vertex"),
		with("hs100", 680.6300573, hockSchittkowski+"100",
			"Seven variables with high powers, and four nonlinear inequalities"),
		with("hs113", 24.3062091, hockSchittkowski+"113",
			"Ten variables and eight inequalities, six of them active"),
		with("disc", 0.00861565066, own,
			"The banana valley inside a disc that stops just short of its lowest point"),
		with("detour", 0.25, own,
			"The way to the solution is blocked by a disc, and the steps slide round it"),
		with("can", 2*math.Pi, own,
			"A maximisation: the largest can that a given area of metal makes"),

		// Trouble of one kind each.
		without("infeasible", solver.Infeasible, own,
			"Two circles that do not meet: the run can only minimise the violation"),
		without("unbounded", solver.Unbounded, own,
			"The objective falls without end inside a parabola"),
		with("scaled", 2, own,
			"Bad scaling: one variable is in thousands and the other in thousandths"),
		with("dependent", -1.414213562, own,
			"One constraint is the sum of the other two, so the Jacobian lacks full rank"),
		with("undefined", 2, own,
			"Long steps land where a logarithm is undefined, and must be rejected"),
		with("inconsistent", 1, own,
			"The linearised constraints contradict each other at the start"),
		with("hs013", 1, hockSchittkowski+"13",
			"The solution is the tip of a cusp, where no multipliers exist"),

		// The size is the param N.
		with("chain", 12.68586579, own,
			"Each variable is tied to the next; well behaved from N = 10 to 10,000"),
		with("catenary", -0.3015325774, own,
			"A hanging chain of N rigid links finds its lowest shape"),
		with("rosenchain", 0, "The chained Rosenbrock function",
			"Banana valleys chained through N variables, walked one after another"),
		with("smoothing", 25.47534128, own,
			"Smooths N noisy values robustly, keeping their total fixed"),
		with("obstacle", 1.179050236, own,
			"A string of N pieces stretched over a bump, with a bound at every joint"),
		with("control", 2.450032016, own,
			"Steers a Van der Pol oscillator to rest in N steps, with a bounded force"),
		with("heat", 0.02876785704, own,
			"Heats an N by N grid towards a target, under a nonlinear elliptic equation"),
	}
}

package problems_test

import (
	"context"
	"fmt"
	"log"
	"slices"
	"time"

	"github.com/trustscope/trustscope/problems"
	"github.com/trustscope/trustscope/solver"
)

// Problem 71 of Hock and Schittkowski, without derivatives.
func ExampleNew() {
	p, err := problems.New(problems.Funcs{
		Start:     []float64{1, 5, 5, 1},
		Lower:     []float64{1, 1, 1, 1},
		Upper:     []float64{5, 5, 5, 5},
		Objective: func(x []float64) float64 { return x[0]*x[3]*(x[0]+x[1]+x[2]) + x[2] },
		Constraints: []problems.Constraint{
			{Is: problems.AtLeast(25), Func: func(x []float64) float64 { return x[0] * x[1] * x[2] * x[3] }},
			{Is: problems.EqualTo(40), Func: func(x []float64) float64 { return x[0]*x[0] + x[1]*x[1] + x[2]*x[2] + x[3]*x[3] }},
		},
	})
	if err != nil {
		log.Fatal(err)
	}
	result, err := solver.Solve(context.Background(), p, solver.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s: f = %.4f at %.3f\n", result.Status, result.Objective, result.X)
	// Output: optimal: f = 17.0140 at [1.000 4.743 3.821 1.379]
}

// A sparse problem: the least sum of squares in which each two neighbours have a product of at least 1.
func ExampleNew_sparse() {
	const n = 50
	f := problems.Funcs{Start: slices.Repeat([]float64{2}, n)}
	for j := range n {
		f.Terms = append(f.Terms, problems.Term{
			Variables: []int{j},
			Func:      func(x []float64) float64 { return x[0] * x[0] },
		})
	}
	for j := range n - 1 {
		f.Constraints = append(f.Constraints, problems.Constraint{
			Variables: []int{j, j + 1}, // x[0] is variable j, and x[1] is the next
			Func:      func(x []float64) float64 { return x[0] * x[1] },
			Gradient:  func(grad, x []float64) { grad[0], grad[1] = x[1], x[0] },
			Is:        problems.AtLeast(1),
		})
	}
	p, err := problems.New(f)
	if err != nil {
		log.Fatal(err)
	}
	result, err := solver.Solve(context.Background(), p, solver.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s: f = %.3f, with %d nonzeros in the Jacobian\n", result.Status, result.Objective, len(p.NewEvaluator().JacobianPattern()))
	// Output: optimal: f = 50.000, with 98 nonzeros in the Jacobian
}

// The largest rectangle with a perimeter of 20, with gradients, a chosen method and a deadline.
func ExampleNew_gradients() {
	p, err := problems.New(problems.Funcs{
		Start:     []float64{1, 2},
		Maximize:  true,
		Objective: func(x []float64) float64 { return x[0] * x[1] },
		Gradient:  func(grad, x []float64) { grad[0], grad[1] = x[1], x[0] },
		Constraints: []problems.Constraint{{
			Name:     "perimeter",
			Func:     func(x []float64) float64 { return 2*x[0] + 2*x[1] },
			Gradient: func(grad, _ []float64) { grad[0], grad[1] = 2, 2 },
			Is:       problems.EqualTo(20),
			Linear:   true,
		}},
	})
	if err != nil {
		log.Fatal(err)
	}
	ctx, cancel := context.WithTimeout(context.Background(), time.Minute)
	defer cancel()
	result, err := solver.Solve(ctx, p, solver.Options{Method: solver.NTR})
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Printf("area %.2f, and %.2f more per unit of perimeter\n", result.Objective, result.Multipliers[0])
	// Output: area 25.00, and 2.50 more per unit of perimeter
}

func ExampleLoad() {
	model, err := problems.Load("hs071") // or the path of a .mod or .nl file
	if err != nil {
		log.Fatal(err)
	}
	result, err := solver.Solve(context.Background(), model, solver.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for j, v := range model.Spec().Variables {
		fmt.Printf("%s = %.3f\n", v.Name, result.X[j])
	}
	// Output:
	// x1 = 1.000
	// x2 = 4.743
	// x3 = 3.821
	// x4 = 1.379
}

// A model in memory gets exact derivatives too.
func ExampleRead() {
	model, err := problems.Read(problems.Source{
		Files: []problems.File{{Name: "disc.mod", Data: []byte(`
			param r default 1;
			var x; var y;
			maximize reach: 3*x + 4*y;
			subject to disc: x^2 + y^2 <= r^2;`)}},
		Params: map[string]float64{"r": 2},
	})
	if err != nil {
		log.Fatal(err)
	}
	result, err := solver.Solve(context.Background(), model, solver.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.3f at %.3f\n", result.Objective, result.X)
	// Output: 10.000 at [1.200 1.600]
}

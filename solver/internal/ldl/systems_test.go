package ldl

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"
)

// A system is a symmetric matrix as triplets.
type system struct {
	n          int
	rows, cols []int32
	values     []float64
	weak       []bool
}

func newSystem(n int) *system { return &system{n: n, weak: make([]bool, n)} }

func seeded(seed int) *rand.Rand { return rand.New(rand.NewPCG(uint64(seed), 1)) }

func (s *system) add(i, j int, value float64) {
	s.rows, s.cols, s.values = append(s.rows, int32(i)), append(s.cols, int32(j)), append(s.values, value)
}

// randomSystem has entries in both triangles, duplicates, and few diagonal entries.
func randomSystem(r *rand.Rand, n, perRow int) *system {
	s := newSystem(n)
	for i := range n {
		s.add(i, (i+1)%n, r.NormFloat64())
		for range perRow {
			s.add(i, r.IntN(n), r.NormFloat64())
		}
	}
	return s
}

// kktSystem has n variables with the given diagonal, m independent equalities, and then combinations of those.
// If the diagonal is positive, or zero with m = n, its inertia is (n, m, dependent).
func kktSystem(r *rand.Rand, n, m, dependent int, diagonal func(j int) float64) *system {
	s := newSystem(n + m + dependent)
	for j := range n {
		s.add(j, j, diagonal(j))
	}
	jacobian := mat.NewDense(m+dependent, n, nil)
	for i := range m {
		for range 3 {
			jacobian.Set(i, r.IntN(n), 2*r.Float64()-1)
		}
		jacobian.Set(i, i, 3+r.Float64())
	}
	for i := m; i < m+dependent; i++ {
		for range 2 {
			weight := 0.5 + r.Float64()
			for j, v := range jacobian.RawRowView(r.IntN(m)) {
				jacobian.Set(i, j, jacobian.At(i, j)+weight*v)
			}
		}
	}
	for i := range m + dependent {
		s.weak[n+i] = true
		for j, v := range jacobian.RawRowView(i) {
			if v != 0 {
				s.add(n+i, j, v)
			}
		}
	}
	return s
}

// gridSystem is the control of Poisson's equation on a square: states, controls, then equations.
func gridSystem(side int) (*system, Inertia) {
	n := side * side
	s, area := newSystem(3*n), 1/float64(n)
	for i := range n {
		row := 2*n + i
		s.weak[row] = true
		s.add(i, i, area)
		s.add(n+i, n+i, 1)
		s.add(row, n+i, -area)
		s.add(row, i, 4)
		if i%side > 0 {
			s.add(row, i-1, -1)
			s.add(row-1, i, -1)
		}
		if i >= side {
			s.add(row, i-side, -1)
			s.add(row-side, i, -1)
		}
	}
	return s, Inertia{2 * n, n, 0}
}

// controlSystem steers an oscillator. Each step has two states, a control and two equations.
func controlSystem(steps int) (*system, Inertia) {
	s, h := newSystem(5*steps), 10/float64(steps)
	for t := 0; t < s.n; t += 5 {
		s.add(t+2, t+2, 1)
		s.add(t+4, t+2, h)
		for k := range 2 {
			row := t + 3 + k
			s.weak[row] = true
			s.add(t+k, t+k, h)
			s.add(row, t+k, 1)
			if t > 0 {
				s.add(row, t-5+k, -1)
				s.add(row, t-4-k, h*float64(2*k-1))
			}
		}
	}
	return s, Inertia{3 * steps, 2 * steps, 0}
}

func (s *system) analyse(t testing.TB, options Options) *Factors {
	t.Helper()
	options.WeakDiagonal = s.weak
	f, err := Analyse(s.n, s.rows, s.cols, options)
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func (s *system) factorise(t testing.TB, f *Factors) Inertia {
	t.Helper()
	inertia, err := f.Factorise(s.values)
	if err != nil {
		t.Fatal(err)
	}
	return inertia
}

// times returns A·x and |A|·|x|.
func (s *system) times(x []float64) (product, size []float64) {
	product, size = make([]float64, s.n), make([]float64, s.n)
	for k, v := range s.values {
		i, j := s.rows[k], s.cols[k]
		product[i] += v * x[j]
		size[i] += math.Abs(v * x[j])
		if i != j {
			product[j] += v * x[i]
			size[j] += math.Abs(v * x[i])
		}
	}
	return product, size
}

func randomVector(r *rand.Rand, n int) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = r.NormFloat64()
	}
	return x
}

// expectSolves solves for the right side A·truth, and checks each row's residual against its own terms.
func (s *system) expectSolves(t *testing.T, f *Factors, truth []float64) []float64 {
	t.Helper()
	b, terms := s.times(truth)
	x := make([]float64, s.n)
	reported := f.Solve(x, b)
	if !(reported <= 1e-10) {
		t.Fatalf("order %d: the backward error is %g", s.n, reported)
	}
	product, size := s.times(x)
	for i := range b {
		if !(math.Abs(b[i]-product[i]) <= 1e-8*(size[i]+terms[i])) {
			t.Fatalf("order %d: row %d is %g, want %g", s.n, i, product[i], b[i])
		}
	}
	return x
}

// check factorises and solves, and compares the inertia.
func (s *system) check(t *testing.T, want Inertia) *Factors {
	t.Helper()
	f := s.analyse(t, Options{})
	got := s.factorise(t, f)
	if got != want {
		t.Fatalf("the inertia is %v, want %v", got, want)
	}
	s.expectSolves(t, f, randomVector(seeded(s.n), s.n))
	return f
}

// eigenInertia counts the signs of the eigenvalues.
func (s *system) eigenInertia(t *testing.T) Inertia {
	t.Helper()
	a := mat.NewSymDense(s.n, nil)
	for k, v := range s.values {
		i, j := int(s.rows[k]), int(s.cols[k])
		a.SetSym(i, j, a.At(i, j)+v)
	}
	var eigen mat.EigenSym
	ok := eigen.Factorize(a, false)
	if !ok {
		t.Fatal("no eigenvalues")
	}
	var inertia Inertia
	for _, v := range eigen.Values(nil) {
		switch {
		case v > 1e-13:
			inertia.Positive++
		case v < -1e-13:
			inertia.Negative++
		default:
			inertia.Zero++
		}
	}
	return inertia
}

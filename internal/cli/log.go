package cli

import (
	"bufio"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/trustscope/trustscope/internal/export"
	"github.com/trustscope/trustscope/internal/setting"
	"github.com/trustscope/trustscope/internal/text"
	"github.com/trustscope/trustscope/solver"
)

const (
	logLayout    = "%5s %16s %9s %8s %8s %8s  %s\n"
	headingEvery = 40 // trials
)

// A trialLog prints a line for each trial. A nil one prints nothing.
type trialLog struct {
	out     *bufio.Writer
	columns int
	live    bool // someone is watching, so no line may wait in the buffer
	flushed time.Time

	spec    solver.Spec
	options solver.Options
	choice  setting.Choice
	method  solver.MethodName // of the last line
}

func newTrialLog(out *bufio.Writer, screen io.Writer) *trialLog {
	return &trialLog{out: out, columns: width(screen), live: isTerminal(screen)}
}

// describe gives the log what its header says. That is printed with the first trial, as the run may yet be refused.
func (l *trialLog) describe(spec solver.Spec, options solver.Options, choice setting.Choice) {
	if l != nil {
		l.spec, l.options, l.choice = spec, options, choice
	}
}

// turnTo introduces the trials of a method.
func (l *trialLog) turnTo(name solver.MethodName, resumed bool) {
	method, _ := solver.Lookup(name) // it is running
	settings := setting.For(name, l.options).Settings
	switch {
	case l.method == "":
		printHeader(l.out, l.columns, l.spec, l.choice, describeMethod(method, settings))
	case resumed:
		fmt.Fprintf(l.out, "\n%s has reached no optimum, so %s goes on\n", l.method, name)
	default:
		fmt.Fprintf(l.out, "\n%s has reached no optimum, so %s tries from the same start\n%s\n", l.method, name, describeMethod(method, settings))
	}
	l.method = name
}

// printHeader says what is solved, why by this method if none was named, and with which parameters.
func printHeader(w io.Writer, columns int, spec solver.Spec, choice setting.Choice, method string) {
	fmt.Fprintln(w, describeProblem(spec))
	if choice.Method != "" {
		printWrapped(w, columns, "", choice.String())
	}
	fmt.Fprintln(w, method)
}

func (l *trialLog) add(method solver.MethodName, t *solver.Trial) {
	if l == nil {
		return
	}
	turned := method != l.method
	if turned {
		l.turnTo(method, t.Number > 0)
	}
	if turned || t.Number%headingEvery == 0 {
		fmt.Fprintf(l.out, "\n"+logLayout, "trial", "objective", "violation", "KKT", "step", "radius", "verdict")
	}
	kkt, step := t.KKT, t.StepNorm
	verdict := "accepted"
	switch {
	case t.Number == 0:
		verdict, step = "start", math.NaN()
	case !t.Accepted:
		verdict, kkt = "rejected: "+t.Reason(), math.NaN() // KKT is the iterate's, not this point's
	}
	if t.Kind != solver.KindStep && t.Kind != solver.KindStart {
		verdict += " (" + string(t.Kind) + ")"
	}
	fmt.Fprintf(l.out, logLayout, strconv.Itoa(t.Number), text.Number(t.At.Objective, 9),
		magnitude(t.At.Violation), magnitude(kkt), magnitude(step), magnitude(t.Radius), verdict)
	if l.live || time.Since(l.flushed) > 100*time.Millisecond {
		_, l.flushed = l.out.Flush(), time.Now() // an error stays for the last Flush
	}
}

func (l *trialLog) end() {
	if l != nil {
		fmt.Fprintln(l.out)
	}
}

func magnitude(x float64) string {
	if math.IsNaN(x) {
		return "-"
	}
	return text.Scientific(x, 2)
}

// describeProblem gives a line such as "hs071: minimise, with 4 variables, 1 equality and 1 inequality".
func describeProblem(spec solver.Spec) string {
	sense := "minimise"
	if spec.Maximize {
		sense = "maximise"
	}
	return text.Clean(spec.Name) + ": " + sense + ", with " + text.List(sizes(spec), "and")
}

func sizes(spec solver.Spec) []string {
	equalities := countEqualities(spec)
	parts := []string{text.Count(len(spec.Variables), "variable")}
	if equalities > 0 {
		parts = append(parts, text.Count(equalities, "equality"))
	}
	if rest := len(spec.Constraints) - equalities; rest > 0 {
		parts = append(parts, text.Count(rest, "inequality"))
	}
	return parts
}

func countEqualities(spec solver.Spec) (n int) {
	for _, c := range spec.Constraints {
		if c.Lower == c.Upper {
			n++
		}
	}
	return n
}

// describeMethod gives the method with Δ₀, M, τ, η, and whatever else is not at its default.
func describeMethod(m solver.Method, settings solver.Settings, except ...solver.Key) string {
	words := []string{string(m.Name) + ":"}
	for i, p := range m.Parameters {
		if v := setting.Of(p, settings); (i < 4 && !p.Unused || v != p.Default) && !slices.Contains(except, p.Key) {
			words = append(words, string(p.Key)+"="+v.String())
		}
	}
	return strings.Join(words, " ")
}

// printSummary gives the result. Alone, with no log before it, it also says why the method was chosen.
func printSummary(w io.Writer, s *export.Solution, columns int, alone bool) {
	printWrapped(w, columns, string(s.Status)+": ", s.Message)
	fmt.Fprintln(w)
	const label = "%-13s" // as wide as the table's first column
	if s.Choice.Method != "" && alone {
		printWrapped(w, columns, fmt.Sprintf(label, "chose"), string(s.Choice.Method)+": "+s.Choice.Why)
	}
	for _, a := range s.Attempts {
		printWrapped(w, columns, fmt.Sprintf(label, "tried"), describeAttempt(a))
	}
	if len(s.Attempts) > 0 {
		printWrapped(w, columns, fmt.Sprintf(label, "answer"), "that of "+string(s.Method.Name)+"; the counts and the time are of both")
	}
	e := s.Evaluations
	printTable(w, "ll", [][]string{
		{"objective", text.Number(s.Objective, 12)},
		{"violation", magnitude(s.Violation)},
		{"KKT error", magnitude(s.KKT)},
		{"trials", fmt.Sprintf("%d: %d accepted, %d rejected", s.Trials, s.Iterations, s.Trials-s.Iterations)},
		{"evaluations", fmt.Sprintf("%d objective, %d constraints, %d gradient, %d Jacobian, %d Hessian",
			e.Objective, e.Constraints, e.Gradient, e.Jacobian, e.Hessian)},
		{"time", text.Duration(s.Elapsed)},
	})
	printFirst(w, "lrl", []string{"variable", "value", ""}, len(s.X), func(j int) []string {
		v := s.Spec.Variables[j]
		return []string{v.Name, text.Number(s.X[j], 9), activity(s.X[j], v.Lower, v.Upper, "fixed")}
	})
	printFirst(w, "lrrl", []string{"constraint", "value", "multiplier", ""}, len(s.Constraints), func(i int) []string {
		c := s.Spec.Constraints[i]
		return []string{c.Name, text.Number(s.Constraints[i], 9), text.Number(s.Multipliers[i], 6), activity(s.Constraints[i], c.Lower, c.Upper, "")}
	})
}

// printFirst prints a table of n rows, or its beginning if it is long.
func printFirst(w io.Writer, layout string, heading []string, n int, row func(int) []string) {
	const most = 20
	if n == 0 {
		return
	}
	rows := [][]string{heading}
	for i := range min(n, most) {
		rows = append(rows, row(i))
	}
	fmt.Fprintln(w)
	printTable(w, layout, rows)
	if n > most {
		fmt.Fprintf(w, "and %d more; --json has them all\n", n-most)
	}
}

// activity says where a value stands against its bounds.
func activity(x, lower, upper float64, whenEqual string) string {
	slack := 1e-6 * max(1, math.Abs(x))
	switch {
	case math.IsNaN(x) || math.IsInf(x, 0):
		return ""
	case x < lower-slack || x > upper+slack:
		return "violated by " + text.Number(max(lower-x, x-upper), 3)
	case lower == upper:
		return whenEqual
	case x <= lower+slack:
		return "at its lower bound"
	case x >= upper-slack:
		return "at its upper bound"
	}
	return ""
}

package cli

import (
	"bufio"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/trustscope/trustscope/internal/export"
	"github.com/trustscope/trustscope/internal/setting"
	"github.com/trustscope/trustscope/internal/sol"
	"github.com/trustscope/trustscope/internal/text"
	"github.com/trustscope/trustscope/problems"
	"github.com/trustscope/trustscope/solver"
)

const (
	amplFlag        = "-AMPL"
	solFlag         = "-s" // how older callers ask for a .sol file, before the stub
	listFlag        = "-=" // how AMPL's solvers list their options
	optionsVariable = "trustscope_options"
)

// calledAsSolver recognises AMPL's convention for solvers, whose flags are not GNU's.
func calledAsSolver(args []string) bool {
	return slices.Contains(args, amplFlag) || len(args) > 1 && args[0] == solFlag || slices.Equal(args, []string{listFlag})
}

func newAMPLSolver() *cobra.Command {
	return &cobra.Command{
		Use:                "trustscope STUB -AMPL [KEY=VALUE]...",
		DisableFlagParsing: true,
		SilenceErrors:      true,
		SilenceUsage:       true,
		CompletionOptions:  cobra.CompletionOptions{DisableDefaultCmd: true},
		RunE:               runAsSolver,
	}
}

// runAsSolver returns an error only if it has written no .sol file: callers take any exit status but 0 for a crash.
func runAsSolver(cmd *cobra.Command, args []string) error {
	if slices.Contains(args, listFlag) {
		return listKeywords(cmd)
	}
	args = slices.DeleteFunc(slices.Clone(args), func(arg string) bool { return arg == amplFlag || arg == solFlag })
	if len(args) == 0 {
		return errors.New("name the .nl file, as in: " + cmd.Use)
	}
	keywords, err := parseKeywords(append([]string{os.Getenv(optionsVariable)}, args[1:]...))
	if err != nil {
		return err
	}
	options, err := keywords.options(cmd)
	if err != nil {
		return err
	}
	stub, path := findStub(args[0])
	model, err := problems.Load(path)
	if err != nil {
		return err
	}
	ctx, stop := interruptible(cmd.Context())
	defer stop()

	out := bufio.NewWriter(cmd.OutOrStdout())
	var solve solving
	if keywords.log {
		solve.log = newTrialLog(out, cmd.OutOrStdout())
	}
	solution, err := solve.run(ctx, model, options)
	if solution.X == nil {
		return err
	}

	answer := answerOf(model, solution)
	if err := os.WriteFile(stub+".sol", answer.Bytes(), 0o666); err != nil {
		return fmt.Errorf("cannot write %s.sol: %w", stub, text.Cause(err))
	}
	fmt.Fprintln(out, text.CleanLines(strings.Join(answer.Message, "\n")))
	_ = out.Flush() // the answer is in the file
	return nil
}

// findStub takes a name with or without its ending. Like AMPL's own solvers, it tries adding one first.
func findStub(name string) (stub, path string) {
	ending := filepath.Ext(name)
	if _, err := os.Stat(name + ".nl"); err != nil && strings.EqualFold(ending, ".nl") {
		return strings.TrimSuffix(name, ending), name
	}
	return name, name + ".nl"
}

func answerOf(model *problems.Model, result *export.Solution) sol.File {
	iterations := result.Iterations
	for _, a := range result.Attempts {
		if a.Method == result.Method.Name {
			iterations = a.Iterations
		}
	}
	answer := sol.File{
		NL:          model.Source().Files[0].Data,
		Code:        sol.CodeOf(result.Status),
		X:           result.X,
		Multipliers: result.Multipliers,
		Message: []string{
			fmt.Sprintf("Trustscope %s: %s: %s", version, result.Status, result.Message),
			fmt.Sprintf("objective %s after %s of %s", text.Number(result.Objective, 12), text.Count(iterations, "iteration"), result.Method.Name),
		},
	}
	if result.Choice.Method != "" {
		answer.Message = append(answer.Message, result.Choice.String())
	}
	for _, a := range result.Attempts {
		answer.Message = append(answer.Message, "tried "+describeAttempt(a))
	}
	for _, warning := range model.Warnings() {
		answer.Message = append(answer.Message, "warning: "+warning)
		if answer.Code == sol.Solved && strings.Contains(warning, " relaxed to ") {
			answer.Code = sol.Relaxed
		}
	}
	return answer
}

// keywords are a solver's options, as AMPL calls them.
type keywords struct {
	methodFlags
	log bool
}

// listKeywords prints the options, with the parameters of the method for small problems.
func listKeywords(cmd *cobra.Command) error {
	out, methods := bufio.NewWriter(cmd.OutOrStdout()), solver.Methods()
	line := func(key solver.Key, meaning string) {
		printWrapped(out, width(cmd.OutOrStdout()), fmt.Sprintf("%-11s ", key), meaning)
	}
	line("method", fmt.Sprintf(`The method; by default it is chosen by size. These keys are those of %s; for the others, run "trustscope list methods".`, methods[0].Name))
	line("preset", "A preset of the settings file.")
	line("outlev", "0 prints the result alone, and 1 also a line for each trial.")
	for _, p := range methods[0].Parameters {
		line(p.Key, describeParameter(p))
	}
	return flush(out)
}

// parseKeywords reads "key=value" and "key value", separated by spaces. The last of a key counts.
func parseKeywords(phrases []string) (keywords, error) {
	var k keywords
	words := strings.Fields(strings.NewReplacer("=", " = ", `"`, " ", "'", " ").Replace(strings.Join(phrases, " ")))
	for len(words) > 0 {
		key := words[0]
		if words = words[1:]; len(words) > 0 && words[0] == "=" {
			words = words[1:]
		}
		if key == "=" || strings.HasPrefix(key, "-") || len(words) == 0 || len(words) > 1 && words[1] == "=" {
			return k, fmt.Errorf("with %s, options are KEY=VALUE, as in method=ntr M=0, and %.40q is not", amplFlag, key)
		}
		if err := k.set(key, words[0]); err != nil {
			return k, err
		}
		words = words[1:]
	}
	return k, nil
}

func (k *keywords) set(key, value string) error {
	switch key {
	case "method":
		k.method = value
	case "preset":
		k.preset = value
	case "outlev":
		level, err := strconv.Atoi(value)
		if err != nil || level < 0 {
			return fmt.Errorf("outlev is 0 for the result alone or 1 for a line per trial, not %.40q", value)
		}
		k.log = level > 0
	case "wantsol": // some callers always send it, and the .sol file is always written
	default:
		if hint := text.Suggest(key, []string{"method", "preset", "outlev"}); hint != "" && len(setting.Owners(solver.Key(key))) == 0 {
			return fmt.Errorf("there is no option %.40q%s", key, hint)
		}
		k.assignments = append(k.assignments, key+"="+value)
	}
	return nil
}

package released

import (
	"encoding/json"
	"flag"
	"fmt"
	"maps"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/trustscope/trustscope/internal/testbin"
	"github.com/trustscope/trustscope/solver"
)

const promised = "testdata/interface.txt"

var update = flag.Bool("update", false, "add what is new to the list; nothing is ever taken off it")

func TestMain(m *testing.M) { testbin.Main(m) }

// A surface is a set of lines, each naming one thing that a user's program may rely on.
type surface map[string]bool

func TestNothingReleasedIsGone(t *testing.T) {
	u, present := testbin.NewUser(t), surface{}
	present.addCommand(u, "trustscope")
	present.addParameters()
	present.addOutputs(t, u)

	data, err := os.ReadFile(promised)
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(data)) {
		if !present[strings.TrimSpace(line)] {
			t.Errorf("released, and now gone: %s", line)
		}
	}
	if *update && !t.Failed() {
		if err := os.WriteFile(promised, []byte(strings.Join(slices.Sorted(maps.Keys(present)), "\n")+"\n"), 0o644); err != nil {
			t.Fatal(err)
		}
	}
}

var (
	commandList = regexp.MustCompile(`(?s)Available Commands:\n(.*?)\n\n`)
	flagLine    = regexp.MustCompile(`(?m)^ +(?:(-\w), )?(--[\w-]+)`)
)

func (s surface) addCommand(u *testbin.User, command string) {
	s["command "+command] = true
	help := u.Run(append(strings.Fields(command)[1:], "--help")...).Stdout
	_, flags, _ := strings.Cut(help, "Flags:")
	for _, match := range flagLine.FindAllStringSubmatch(flags, -1) {
		for _, name := range match[1:] {
			if name != "" {
				s["flag "+command+" "+name] = true
			}
		}
	}
	if list := commandList.FindStringSubmatch(help); list != nil {
		for line := range strings.Lines(list[1]) {
			s.addCommand(u, command+" "+strings.Fields(line)[0])
		}
	}
}

func (s surface) addParameters() {
	for _, m := range solver.Methods() {
		for _, p := range m.Parameters {
			s[fmt.Sprintf("parameter %s %s", m.Name, p.Key)] = true
			for _, choice := range p.Choices {
				s[fmt.Sprintf("parameter %s %s=%s", m.Name, p.Key, choice)] = true
			}
		}
	}
}

func (s surface) addOutputs(t *testing.T, u *testbin.User) {
	run := func(line string) string { return u.Run(strings.Fields(line)...).Stdout }
	s.addFields(t, "solve", run("solve hs071 --json --trace trace.jsonl"))
	s.addFields(t, "trace", u.Read("trace.jsonl"))
	s.addFields(t, "sweep", run("sweep hs071 --over M=0:1 --json --times"))
	s.addFields(t, "bench", run("bench hs006 --json --times"))
	run("solve hs071 --trace trace.csv")
	for name, table := range map[string]string{"trace": u.Read("trace.csv"), "bench": run("bench hs006 --csv")} {
		header, _, _ := strings.Cut(table, "\n")
		for i, column := range strings.Split(strings.TrimSpace(header), ",") {
			s[fmt.Sprintf("column %s %02d %s", name, i+1, column)] = true
		}
	}
	for line := range strings.Lines(run("-=")) {
		if line[0] != ' ' {
			s["keyword -AMPL "+strings.Fields(line)[0]] = true
		}
	}
	for _, line := range []string{"solve hs071", "solve infeasible", "solve no-such-problem"} {
		s[fmt.Sprintf("exit %d from %s", u.Run(strings.Fields(line)...).Exit, line)] = true
	}
}

// addFields adds the path and the type of everything in the first JSON value of the text.
func (s surface) addFields(t *testing.T, path, text string) {
	var raw json.RawMessage
	if err := json.NewDecoder(strings.NewReader(text)).Decode(&raw); err != nil {
		t.Fatalf("%s: %v", path, err)
	}
	var object map[string]json.RawMessage
	var list []json.RawMessage
	kind := "number" // which is null if it is not finite
	switch raw[0] {
	case '{':
		kind, _ = "object", json.Unmarshal(raw, &object)
	case '[':
		kind, _ = "list", json.Unmarshal(raw, &list)
	case '"':
		kind = "string"
	case 't', 'f':
		kind = "boolean"
	}
	s["field "+path+" "+kind] = true
	for key, value := range object {
		s.addFields(t, path+"."+key, string(value))
	}
	if len(list) > 0 {
		s.addFields(t, path+"[]", string(list[0]))
	}
}

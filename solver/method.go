package solver

import (
	"fmt"
	"slices"

	"github.com/trustscope/trustscope/internal/text"
	"github.com/trustscope/trustscope/solver/internal/engine"
	"github.com/trustscope/trustscope/solver/internal/record"
)

// Methods lists the algorithms, sqp and barrier first.
func Methods() []Method {
	methods := make([]Method, len(methodTable))
	for i, row := range methodTable {
		methods[i] = describe(row.define())
	}
	return methods
}

// Lookup finds a method by name. The empty name is sqp, whose parameters every method that [Choose] gives will take.
func Lookup(name MethodName) (Method, error) {
	d, err := lookup(name)
	if err != nil {
		return Method{}, err
	}
	return describe(d), nil
}

// describe keeps a caller from changing the declaration that all runs share.
func describe(d *engine.Definition) Method {
	m := Method(d.Method)
	m.Parameters = slices.Clone(m.Parameters)
	return m
}

func lookup(name MethodName) (*engine.Definition, error) {
	for _, row := range methodTable {
		if row.name == name || name == "" {
			return row.define(), nil
		}
	}
	names := make([]string, len(methodTable))
	for i, row := range methodTable {
		names[i] = string(row.name)
	}
	return nil, fmt.Errorf("no method is called %.40q: the methods are %s", name, text.List(names, "and"))
}

// Parameter finds one of the method's parameters. An error lists the keys that it has.
func (m Method) Parameter(key Key) (Parameter, error) { return record.Method(m).Parameter(key) }

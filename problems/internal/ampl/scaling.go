package ampl

import "github.com/trustscope/trustscope/problems/internal/expr"

// letScale carries out "let NAME.scaling_factor := VALUE".
func (m *machine) letScale(c *command) {
	e := c.target.entity
	m.eachTarget(c, func(key []atom) {
		e.factors = m.put(e.factors, key, cell{at: c.at, value: number(m.factor(c.value, e, key))})
	})
}

// factorOf is a member's scaling factor, or 0, in the entity's frame. A let overrides the declaration.
func (m *machine) factorOf(e *entity, key []atom) float64 {
	if c := e.factors.find(key); c != nil {
		return c.value.num
	}
	if e.factor == nil {
		return 0
	}
	return m.factor(e.factor, e, key)
}

func (m *machine) factor(n *node, e *entity, key []atom) float64 {
	v := m.number(n)
	if !expr.IsFactor(v) {
		m.fail(n.at, "%s", expr.BadFactor(m.label(e, key), v))
	}
	return v
}

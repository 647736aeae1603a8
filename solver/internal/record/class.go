package record

// A Class is a kind of problem. Each class includes the ones before it.
// Fixed variables count as constants in all of them.
type Class int

// The classes, from narrowest to widest.
const (
	Unconstrained Class = iota
	LinearEqualities
	Equalities
	General // any mix of bounds, equalities and inequalities
)

// String names the class.
func (c Class) String() string {
	switch c {
	case Unconstrained:
		return "unconstrained"
	case LinearEqualities:
		return "linear equalities"
	case Equalities:
		return "equalities"
	default:
		return "general"
	}
}

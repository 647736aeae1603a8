package expr

import (
	"math"
	"slices"
)

const (
	// shareFrom is the size of a graph from which repeats are looked for. Below it, the table would
	// take longer to clear than the repeats take to evaluate.
	shareFrom = 1 << 14
	// recentBits sizes the table to stay in the processor's cache. A node that it has forgotten is merely made again.
	recentBits = 15
)

// A recentNode is an entry in the table of the nodes made lately, which is indexed by their hashes.
type recentNode struct {
	hash uint32
	ref  Ref
}

// addOnce returns a recent node that equals n, or else adds n. Models repeat themselves, as with
// sin(x[i]) in a sum over i and j, and a repeat that is shared is stored and differentiated once.
func (g *Graph) addOnce(n node) Ref {
	if g.Size() < shareFrom {
		return g.add(n)
	}
	if g.recent == nil {
		g.recent = new([1 << recentBits]recentNode)
	}
	hash := g.hash(n)
	entry := &g.recent[hash>>(32-recentBits)]
	switch {
	case entry.ref == 0 || entry.hash != hash || !g.equal(g.nodes[entry.ref-1], n):
		*entry = recentNode{hash, g.add(n)}
	case n.op == opSum:
		g.terms = g.terms[:n.a]
	}
	return entry.ref
}

func (g *Graph) hash(n node) uint32 {
	const golden = 0x9e3779b97f4a7c15 // 2⁶⁴ over the golden ratio, as in Fibonacci hashing
	mix := func(h, word uint64) uint64 { return (h>>32 ^ h ^ word) * golden }
	h := mix(mix(0, uint64(n.op)), math.Float64bits(n.k))
	if n.op != opSum {
		return uint32(mix(mix(h, uint64(n.a)), uint64(n.b)) >> 32)
	}
	for _, t := range g.terms[n.a:n.b] {
		h = mix(mix(h, math.Float64bits(t.Coef)), uint64(t.Of))
	}
	return uint32(h >> 32)
}

func (g *Graph) equal(a, b node) bool {
	if a.op == opSum && b.op == opSum {
		return a.k == b.k && slices.Equal(g.terms[a.a:a.b], g.terms[b.a:b.b])
	}
	return a == b
}

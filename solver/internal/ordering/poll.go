package ordering

// pollInterval is the work between two questions, in memory accesses or so.
// It takes a few milliseconds if every access misses the cache.
const pollInterval = 1 << 15

// A Poll asks at intervals of work whether a computation should halt, and remembers a yes.
// The zero Poll never halts.
type Poll struct {
	Ask    func() bool
	work   int
	halted bool
}

// Add counts work done, and asks if it is time to.
func (p *Poll) Add(work int) {
	p.work += work
	if p.work >= pollInterval {
		p.ask()
	}
}

// ask stays out of line so that Add is inlined.
//
//go:noinline
func (p *Poll) ask() {
	p.work = 0
	p.halted = p.halted || p.Ask != nil && p.Ask()
}

// Halted reports whether the answer has been yes.
func (p *Poll) Halted() bool { return p.halted }

package solver

import (
	"sync"

	"github.com/trustscope/trustscope/solver/internal/engine"
	"github.com/trustscope/trustscope/solver/internal/method/barrier"
	"github.com/trustscope/trustscope/solver/internal/method/cdt"
	"github.com/trustscope/trustscope/solver/internal/method/conic"
	"github.com/trustscope/trustscope/solver/internal/method/filterls"
	"github.com/trustscope/trustscope/solver/internal/method/nmfilter"
	"github.com/trustscope/trustscope/solver/internal/method/ntr"
	"github.com/trustscope/trustscope/solver/internal/method/sqp"
)

// methodTable has a line for each method, those that Choose picks from first. Each is defined when it is first asked for.
var methodTable = []struct {
	name   MethodName
	define func() *engine.Definition
}{
	{SQP, once(sqp.Define)},
	{Barrier, once(barrier.Define)},
	{NTR, once(ntr.Define)},
	{NMFilter, once(nmfilter.Define)},
	{CDT, once(cdt.Define)},
	{Conic, once(conic.Define)},
	{FilterLS, once(filterls.Define)},
}

func once(define func() engine.Definition) func() *engine.Definition {
	return sync.OnceValue(func() *engine.Definition {
		d := define()
		return &d
	})
}

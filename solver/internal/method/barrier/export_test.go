package barrier

import (
	"github.com/trustscope/trustscope/solver/internal/engine"
)

// Limited returns the method with a smaller limit on its factorisation.
func Limited(bytes int64) engine.Definition {
	method := Define()
	method.Begin = func(e *engine.Engine, start *engine.Candidate) engine.Algorithm {
		b := begin(e, start).(*barrier)
		b.maxBytes = bytes
		return b
	}
	return method
}

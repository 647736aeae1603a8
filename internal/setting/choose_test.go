package setting

import (
	"slices"
	"testing"

	"github.com/trustscope/trustscope/solver"
)

// Settings are checked before the problem is read, against the method of the empty name.
func TestEitherChoiceTakesWhatWasCheckedWithoutAMethod(t *testing.T) {
	checked, _ := solver.Lookup("")
	for _, p := range checked.Parameters {
		q, err := Other(checked.Name).Parameter(p.Key)
		if err != nil || q.Min > p.Min || q.Max < p.Max || !slices.Equal(q.Choices, p.Choices) {
			t.Errorf("%s is %s in one and %s in the other (%v)", p.Key, p.Range(), q.Range(), err)
		}
	}
}

package explain

import (
	"github.com/trustscope/trustscope/internal/setting"
	"github.com/trustscope/trustscope/internal/timeline"
	"github.com/trustscope/trustscope/solver"
)

// Alternative names the method to try after a run whose method was chosen for the user has failed.
func Alternative(b *timeline.Branch, choice setting.Choice) (solver.MethodName, bool) {
	if choice.Method != b.Method.Name || b.Result == nil {
		return "", false
	}
	status, other := b.Result.Status, setting.Other(choice.Method)
	failed := status == solver.Infeasible || status == solver.Stalled || status == solver.Limit
	return other.Name, failed && setting.Quick(other, b.Spec)
}

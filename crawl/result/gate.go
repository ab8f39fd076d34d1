package result

// A GateState is how a gate stands.
type GateState string

// The states of a gate.
const (
	Passed    GateState = "pass"
	Failed    GateState = "fail"
	Undecided GateState = "undecided"
)

// A GateResult is the outcome of one gate.
type GateResult struct {
	Gate  string    `json:"gate"`
	State GateState `json:"result"`
	// Needs estimates the budget that would decide an undecided gate.
	Needs int `json:"needs,omitempty"`
}

// Outcome is how the gates stand together: failed if any has, passed if all have.
func Outcome(gates []GateResult) GateState {
	outcome := Passed
	for _, gate := range gates {
		if gate.State == Failed {
			return Failed
		}
		if gate.State == Undecided {
			outcome = Undecided
		}
	}
	return outcome
}

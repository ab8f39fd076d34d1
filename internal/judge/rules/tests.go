package rules

// The names of the tests. A test asks about the link graph as a whole, and so is
// no rule, but gates name both alike.
const (
	StrongConnectivity = "strong-connectivity"
	ThreeStarFree      = "3-star-free"
	Sequences          = "sequences"
)

// Tests lists the names of the tests, in the order that they are shown.
func Tests() []string { return []string{StrongConnectivity, Sequences, ThreeStarFree} }

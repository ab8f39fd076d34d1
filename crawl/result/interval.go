package result

import "encoding/json"

// Unbounded is the High of an interval that has no upper end.
const Unbounded = -1

// An Interval is a range of counts, both ends included.
type Interval struct {
	Low, High int
}

// Exact reports whether the interval holds one count only.
func (i Interval) Exact() bool { return i.Low == i.High }

// Holds reports whether count lies in the interval.
func (i Interval) Holds(count int) bool {
	return count >= i.Low && (count <= i.High || i.High == Unbounded)
}

// MarshalJSON writes [low, high], with null for no upper end.
func (i Interval) MarshalJSON() ([]byte, error) {
	ends := [2]*int{&i.Low, &i.High}
	if i.High == Unbounded {
		ends[1] = nil
	}
	return json.Marshal(ends)
}

// UnmarshalJSON reads what MarshalJSON writes.
func (i *Interval) UnmarshalJSON(text []byte) error {
	i.High = Unbounded
	return json.Unmarshal(text, &[2]*int{&i.Low, &i.High})
}

// Within returns the part of i that lies in outer, or outer if there is none.
func (i Interval) Within(outer Interval) Interval {
	if both := (Interval{max(i.Low, outer.Low), min(i.High, outer.High)}); both.Low <= both.High {
		return both
	}
	return outer
}

// Bounds are the two intervals of a measure.
type Bounds struct {
	// Certain holds whatever the unfetched pages contain.
	Certain Interval `json:"certain"`
	// Likely lies inside it, and holds at the confidence asked for.
	Likely Interval `json:"likely"`
	// Supposing is set for the orphans of a site with pagers, until their count is exact.
	Supposing Supposing `json:"supposing,omitzero"`
}

// Supposing is a likely interval that also takes something on trust.
type Supposing struct {
	// Pagers lies inside the likely interval, and holds if That does.
	Pagers Interval `json:"pagers"`
	That   string   `json:"that"`
	// RefutedAt is a page at which a pager breaks off. Nothing is then supposed.
	RefutedAt string `json:"refuted-at,omitempty"`
}

package plan

var _ = register(Plan{Name: "unlisted", Order: 6, Start: func(p *Planner) Asker { return checkUnlisted{p} }})

// checkUnlisted fetches random unlisted pages of each shape, to learn whether they hide links.
type checkUnlisted struct{ *Planner }

func (c checkUnlisted) Share(of Shares) float64 {
	if c.wantsPaths() && c.nearsLowerBound(of.HubYield) {
		return besideSample * of.Sample
	}
	return trickle
}

func (c checkUnlisted) Ask() bool {
	return c.seeking() && c.askFrom(c.seeker.PickUnlisted, c.seeker.Forget)
}

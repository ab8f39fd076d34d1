package survey

// notChecked names what no answer covers.
func (s *survey) notChecked() []string {
	names := []string{"external links", "assets", "fragments"}
	for _, rule := range s.tallies.Unchecked {
		names = append(names, rule.Name)
	}
	return names
}

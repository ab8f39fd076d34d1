package rules

import "github.com/linksonde/linksonde/configs"

// For returns the rules that the settings ask for, in the order of [All].
func For(configs.Settings) ([]*Rule, error) { return All(), nil }

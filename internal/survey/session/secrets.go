package session

import (
	"reflect"
	"slices"

	"github.com/linksonde/linksonde/configs"
	"github.com/linksonde/linksonde/internal/weburl"
)

// storable returns the settings as a cache keeps them: without the user and the
// password of any address. It names no setting, so that it covers a new one too.
func storable(settings configs.Settings) configs.Settings {
	view := settings.Links // a CSS selector may look like an address
	for _, field := range reflect.ValueOf(&settings).Elem().Fields() {
		switch value := field.Addr().Interface().(type) {
		case *string:
			*value = weburl.RedactAll(*value)
		case *[]string:
			*value = slices.Clone(*value)
			for i, text := range *value {
				(*value)[i] = weburl.RedactAll(text)
			}
		}
	}
	settings.Links = view
	return settings
}

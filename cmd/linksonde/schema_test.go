package main

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"
)

// conforms checks a command's JSON against a published schema. The schemas allow
// for later fields, but here they must name every field that there is.
func conforms(t *testing.T, schema string, printed outcome) {
	t.Helper()
	dir, err := filepath.Abs(filepath.Join("..", "..", "docs", "schema"))
	must(t, err)
	compiler := jsonschema.NewCompiler()
	compiler.AssertFormat()
	for _, name := range []string{"rules", "result", schema} {
		path := filepath.Join(dir, name+".schema.json")
		document, err := jsonschema.UnmarshalJSON(strings.NewReader(readFile(t, path)))
		must(t, err)
		forbidUnnamedFields(document, name != schema)
		if must(t, compiler.AddResource(path, document)); name == schema {
			break
		}
	}
	compiled, err := compiler.Compile(filepath.Join(dir, schema+".schema.json"))
	must(t, err)
	value, err := jsonschema.UnmarshalJSON(strings.NewReader(printed.stdout))
	must(t, err)
	if err := compiled.Validate(value); err != nil {
		t.Errorf("linksonde %q: %v", printed.args, err)
	}
}

// forbidUnnamedFields closes each object of a schema, but those that others extend.
func forbidUnnamedFields(schema any, extended bool) {
	object, _ := schema.(map[string]any)
	for name, inner := range object {
		forbidUnnamedFields(inner, name == "bounds")
	}
	if object["properties"] != nil && !extended {
		object["unevaluatedProperties"] = false
	}
}

func TestJSONConformsToThePublishedSchemas(t *testing.T) {
	t.Parallel()
	faulty := everyFault()
	faulty["/robots.txt"] = plainText("User-agent: *\nDisallow: /hidden")
	small, large := serve(t, faulty).URL, serveHandler(t, shop(1000)).URL
	for _, args := range [][]string{
		{small}, {small, "--fail-on", "broken>0,sequences"}, {serve(t, everyFault()).URL},
		{large, "--budget", "150"}, {large, "--budget", "30", "--fail-on", "unreachable>5%"},
		{serve(t, routes{"/": linksTo("/gone", "/too-long-"+strings.Repeat("x", 9000))}).URL},
	} {
		cache := newCache(t)
		conforms(t, "result", crawlJSON(t, args[0], cache, args[1:]...))
		conforms(t, "result", replayJSON(t, cache, "--links", "content"))
		conforms(t, "report", reportAs(t, cache, "json"))
		conforms(t, "diff", invoke(t, "diff", cache, cache, "--format", "json").exits(0))
	}
}

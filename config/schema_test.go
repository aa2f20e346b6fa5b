package config

import (
	"bytes"
	"encoding/json"
	"flag"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/invopop/jsonschema"
	validator "github.com/santhosh-tekuri/jsonschema/v6"
	"go.yaml.in/yaml/v3"

	"github.com/holdfast/holdfast/internal/disk"
	"github.com/holdfast/holdfast/internal/testenv"
)

var update = flag.Bool("update", false, "write holdfast.schema.json again")

func anyOfTypes(types ...string) *jsonschema.Schema {
	schema := &jsonschema.Schema{}
	for _, name := range types {
		schema.AnyOf = append(schema.AnyOf, &jsonschema.Schema{Type: name})
	}
	return schema
}

// asWritten describes the types that the file spells more freely than JSON would.
func asWritten(typ reflect.Type) *jsonschema.Schema {
	switch {
	case isText(typ):
		return anyOfTypes("string", "number")
	case typ.Kind() == reflect.Slice && !takesKeys(typ):
		schema := anyOfTypes("string", "number", "boolean")
		schema.AnyOf = append(schema.AnyOf, &jsonschema.Schema{Type: "array", Items: anyOfTypes("string", "number", "boolean")})
		return schema
	}
	return nil
}

// tidy words a description for the file, in which a key has no Go name, and
// lets text be a bare number, as a column called 2019 is.
func tidy(key string, schema *jsonschema.Schema) {
	schema.Description = strings.Join(strings.Fields(schema.Description), " ")
	if first, rest, ok := strings.Cut(schema.Description, " "); ok && strings.EqualFold(strings.TrimSuffix(first, ","), strings.ReplaceAll(key, "_", "")) {
		schema.Description = key + " " + rest
	}
	if schema.Type == "string" && schema.Enum == nil {
		schema.Type, schema.AnyOf = "", anyOfTypes("string", "number").AnyOf
	}
	if schema.Properties != nil {
		for key, property := range schema.Properties.FromOldest() {
			tidy(key, property)
		}
	}
}

func TestSchemaMatchesTheTypes(t *testing.T) {
	reflector := jsonschema.Reflector{Anonymous: true, ExpandedStruct: true, RequiredFromJSONSchemaTags: true, Mapper: asWritten}
	if err := reflector.AddGoComments(reflect.TypeFor[Project]().PkgPath(), "."); err != nil {
		t.Fatal(err)
	}
	made := reflector.Reflect(&Project{})
	made.Title, made.Description = "Holdfast project file", ""
	tidy("", made)
	for _, definition := range made.Definitions {
		tidy("", definition)
	}
	text, err := disk.JSON(made)
	if err != nil {
		t.Fatal(err)
	}
	if *update {
		err = os.WriteFile("holdfast.schema.json", text, 0o666)
	} else if string(text) != Schema() {
		t.Error("holdfast.schema.json is out of date; run go generate ./config")
	}
	if err != nil {
		t.Fatal(err)
	}
}

func validate(t *testing.T, project []byte) error {
	t.Helper()
	var settings any
	if err := yaml.Unmarshal(project, &settings); err != nil {
		t.Fatal(err)
	}
	asJSON, err := json.Marshal(settings)
	if err != nil {
		t.Fatal(err)
	}
	instance, err := validator.UnmarshalJSON(bytes.NewReader(asJSON))
	if err != nil {
		t.Fatal(err)
	}
	return validator.NewCompiler().MustCompile("holdfast.schema.json").Validate(instance)
}

func TestSchemaAcceptsWorkingProjectsAndRefusesAMisspeltKey(t *testing.T) {
	if validate(t, []byte("reef: {modle: cascade}")) == nil {
		t.Error("a misspelt key passed")
	}
	accepts := func(t *testing.T, file string) {
		text, err := os.ReadFile(file)
		if err == nil {
			err = validate(t, text)
		}
		if err != nil {
			t.Errorf("%s: %v", file, err)
		}
	}
	for _, name := range []string{"kelp", "coral", "abalone"} {
		accepts(t, filepath.Join("..", "templates", "projects", name, FileName))
	}
	t.Run("channel islands", func(t *testing.T) { accepts(t, testenv.Shared(t, "cases/channel-islands/holdfast.yaml")) })
}

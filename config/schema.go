package config

import _ "embed" // for the schema

// The schema is made from this package's types and comments, and a test fails
// when it falls behind them.
//
//go:generate go test -run TestSchemaMatchesTheTypes -update
//go:embed holdfast.schema.json
var schema string

// Schema returns the project file's JSON Schema, with which editors complete and check it.
func Schema() string { return schema }

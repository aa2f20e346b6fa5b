package main

import (
	"flag"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"os"
	"path"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/holdfast/holdfast/internal/testenv"
)

var update = flag.Bool("update", false, "add the new names to testdata/promised.txt")

// A line of the list is never removed: it is what a released script may rely on.
func TestPromisedNamesStay(t *testing.T) {
	const file = "testdata/promised.txt"
	promised := strings.Split(strings.TrimSpace(string(testenv.Must(os.ReadFile(file)))), "\n")
	present := slices.Concat(commandLines(newRootCommand()), wordingLines(t), exportedLines(t))
	for _, line := range promised {
		if !slices.Contains(present, line) {
			t.Errorf("this has gone or changed: %s", line)
		}
	}
	all := slices.Compact(slices.Sorted(slices.Values(slices.Concat(promised, present))))
	if *update {
		testenv.OK(t, os.WriteFile(file, []byte(strings.Join(all, "\n")+"\n"), 0o600))
	} else if len(all) > len(promised) {
		t.Errorf("%d names are new; if they are to last, run go generate ./cmd/holdfast", len(all)-len(promised))
	}
}

func commandLines(cmd *cobra.Command) []string {
	lines := []string{cmd.CommandPath()}
	cmd.LocalFlags().VisitAll(func(f *pflag.Flag) {
		lines = append(lines, cmd.CommandPath()+" --"+f.Name)
		if f.Shorthand != "" {
			lines = append(lines, cmd.CommandPath()+" -"+f.Shorthand)
		}
	})
	for _, sub := range cmd.Commands() {
		lines = append(lines, commandLines(sub)...)
	}
	return lines
}

// wordingLines names the passages that a project's own wording may replace.
func wordingLines(t *testing.T) (lines []string) {
	eachFile(t, ".tmpl", func(_ string, text []byte) {
		for _, found := range regexp.MustCompile(`{{define (".*?")}}`).FindAllSubmatch(text, -1) {
			lines = append(lines, "wording: "+string(found[1]))
		}
	})
	return lines
}

// exportedLines has a line for each name that another module can use. A field's
// line has its JSON key, which covers project keys and stored files too.
func exportedLines(t *testing.T) (lines []string) {
	eachFile(t, ".go", func(name string, text []byte) {
		if strings.HasSuffix(name, "_test.go") || strings.HasPrefix(name, "cmd/") || strings.Contains("/"+name, "/internal/") {
			return
		}
		file := testenv.Must(parser.ParseFile(token.NewFileSet(), name, text, parser.SkipObjectResolution))
		ast.FileExports(file)
		for _, decl := range file.Decls {
			for _, line := range declared(decl) {
				lines = append(lines, path.Dir(name)+": "+line)
				for _, spec := range file.Imports {
					if from := strings.Trim(spec.Path.Value, `"`); strings.Contains(from, "/internal/") && strings.Contains(line, path.Base(from)+".") {
						t.Errorf("%s exports a type that no caller can name: %s", name, line)
					}
				}
			}
		}
	})
	return lines
}

func declared(decl ast.Decl) (lines []string) {
	switch decl := decl.(type) {
	case *ast.FuncDecl:
		name := decl.Name.Name
		if decl.Recv != nil {
			receiver := strings.TrimPrefix(types.ExprString(decl.Recv.List[0].Type), "*")
			if name = receiver + "." + name; !ast.IsExported(receiver) {
				return nil
			}
		}
		return []string{fmt.Sprintf("func %s(%s) (%s)", name, typesOf(decl.Type.Params), typesOf(decl.Type.Results))}
	case *ast.GenDecl:
		for _, spec := range decl.Specs {
			switch spec := spec.(type) {
			case *ast.ValueSpec:
				for _, name := range spec.Names {
					lines = append(lines, decl.Tok.String()+" "+name.Name)
				}
			case *ast.TypeSpec:
				lines = append(lines, typeLines(spec)...)
			}
		}
	}
	return lines
}

func typeLines(spec *ast.TypeSpec) []string {
	record, ok := spec.Type.(*ast.StructType)
	if !ok {
		return []string{"type " + spec.Name.Name + " " + types.ExprString(spec.Type)}
	}
	lines := []string{"type " + spec.Name.Name + " struct"}
	for _, field := range record.Fields.List {
		kind := types.ExprString(field.Type)
		if len(field.Names) == 0 {
			lines = append(lines, "type "+spec.Name.Name+" embeds "+kind)
		}
		if field.Tag != nil {
			key, _, _ := strings.Cut(reflect.StructTag(strings.Trim(field.Tag.Value, "`")).Get("json"), ",")
			kind += " json:" + key
		}
		for _, name := range field.Names {
			lines = append(lines, "field "+spec.Name.Name+"."+name.Name+" "+kind)
		}
	}
	return lines
}

// typesOf leaves out the names of parameters, which are free to change.
func typesOf(fields *ast.FieldList) string {
	var kinds []string
	if fields != nil {
		for _, field := range fields.List {
			kinds = append(kinds, slices.Repeat([]string{types.ExprString(field.Type)}, max(len(field.Names), 1))...)
		}
	}
	return strings.Join(kinds, ", ")
}

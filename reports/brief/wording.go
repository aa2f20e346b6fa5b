package brief

import (
	"errors"
	"fmt"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"text/template"
	"text/template/parse"
	"unicode/utf8"

	"github.com/jba/templatecheck"

	"github.com/holdfast/holdfast/internal/fault"
	"github.com/holdfast/holdfast/reports/internal/document"
	"github.com/holdfast/holdfast/templates"
)

// The definitions that Go calls. All others are reached from these.
const (
	wholeBrief  = "brief"
	headlines   = "findings"
	footer      = "footer"
	labelPrefix = "label." // takes one string
)

const builtIn = "built-in wording"

// wording is the built-in templates with a project's own laid over them.
type wording struct{ set *template.Template }

// source is a file of definitions.
type source struct{ name, text string }

func newWording(overrides ...source) (*wording, error) {
	w := &wording{}
	var err error
	if w.set, err = template.New(builtIn).Funcs(w.functions()).Parse(templates.Brief()); err != nil {
		return nil, err
	}
	known := each(w.definitions(), (*template.Template).Name)
	var faults []error
	for _, file := range overrides {
		faults = append(faults, w.override(file, known))
	}
	if err := errors.Join(faults...); err != nil {
		return nil, err
	}
	if len(overrides) > 0 {
		if err := w.checkCalls(); err != nil {
			return nil, err
		}
		if err := w.checkTypes(); err != nil {
			return nil, templateFault(err, overrides[0].name)
		}
	}
	for _, t := range w.set.Templates() {
		prepare(t.Tree)
	}
	return w, nil
}

var (
	figureLine = regexp.MustCompile(`(?m)^\s*!\[([^\]{]*)\]`)
	labelCall  = regexp.MustCompile(`[{(]-?\s*label\s+"([^"]*)"`)
)

func (w *wording) override(file source, known []string) error {
	if !utf8.ValidString(file.text) {
		return &fault.Error{File: file.name, Problem: "the wording is not UTF-8 text", Mend: "save it as UTF-8"}
	}
	text := strings.ReplaceAll(strings.TrimPrefix(file.text, "\ufeff"), "\r\n", "\n")
	own, err := template.New(file.name).Funcs(w.functions()).Parse(text)
	if err != nil {
		return templateFault(err, file.name)
	}
	var faults []error
	fail := func(at int, problem, mend string) {
		place := fmt.Sprintf("line %d", 1+strings.Count(text[:at], "\n"))
		faults = append(faults, &fault.Error{File: file.name, Place: place, Problem: problem, Mend: mend})
	}
	for _, at := range figureLine.FindAllStringSubmatchIndex(text, -1) {
		if name := text[at[2]:at[3]]; !slices.Contains(figureNames(), name) {
			fail(at[2], fmt.Sprintf("there is no figure %q", name), fault.Suggest(name, figureNames()))
		}
	}
	for _, at := range labelCall.FindAllStringSubmatchIndex(text, -1) {
		if name := labelPrefix + text[at[2]:at[3]]; !slices.Contains(known, name) {
			fail(at[2], fmt.Sprintf("there is no %q", name), fault.Suggest(name, known))
		}
	}
	defined := own.Templates()
	slices.SortFunc(defined, func(a, b *template.Template) int { return int(a.Root.Pos - b.Root.Pos) })
	for _, t := range defined {
		called := regexp.MustCompile(`template\s+"` + regexp.QuoteMeta(t.Name()) + `"`).MatchString(text)
		switch {
		case t.Name() == file.name:
			if i := slices.IndexFunc(t.Root.Nodes, func(n parse.Node) bool { return !parse.IsEmptyTree(n) }); i >= 0 {
				at := int(t.Root.Nodes[i].Position())
				fail(len(text)-len(strings.TrimLeft(text[at:], " \t\n")), "text outside a definition would never be printed", `put it between {{define "NAME"}} and {{end}}`)
			}
			continue
		case !slices.Contains(known, t.Name()) && !called:
			fail(int(t.Root.Pos), fmt.Sprintf("the brief has no passage %q", t.Name()), fault.Suggest(t.Name(), known))
		case parse.IsEmptyTree(t.Root):
			// text/template ignores an empty definition; this one prints nothing.
			t.Root.Nodes = []parse.Node{&parse.TextNode{NodeType: parse.NodeText, Text: []byte("\u200b")}}
		}
		if _, err := w.set.AddParseTree(t.Name(), t.Tree); err != nil {
			faults = append(faults, templateFault(err, file.name))
		}
	}
	return errors.Join(faults...)
}

func (w *wording) definitions() []*template.Template {
	return slices.SortedFunc(slices.Values(w.set.Templates()), func(a, b *template.Template) int { return strings.Compare(a.Name(), b.Name()) })
}

var (
	templateCall = regexp.MustCompile(`\{\{template "([^"]*)"`)
	quoted       = regexp.MustCompile(`"[^"]*"`)
	anyLabelCall = regexp.MustCompile(`\{\{[^}]*\b(?:label|likely|money|sum|price|between|estimate|percents|list|years)\b`)
)

// checkCalls refuses wording that could call itself without end.
func (w *wording) checkCalls() error {
	var follow func(t *template.Template, path []string) error
	follow = func(t *template.Template, path []string) error {
		body := t.Root.String()
		if slices.Contains(path, t.Name()) {
			return &fault.Error{File: t.ParseName, Problem: fmt.Sprintf("%q includes itself", t.Name()), Mend: "copy the built-in text in place of the call"}
		}
		if path = append(path, t.Name()); strings.HasPrefix(path[0], labelPrefix) && anyLabelCall.MatchString(quoted.ReplaceAllString(body, "")) {
			return &fault.Error{File: t.ParseName, Problem: fmt.Sprintf("%q uses a function that itself uses labels", path[0]), Mend: "write the words out"}
		}
		for _, call := range templateCall.FindAllStringSubmatch(body, -1) {
			if next := w.set.Lookup(call[1]); next != nil {
				if err := follow(next, path); err != nil {
					return err
				}
			}
		}
		return nil
	}
	for _, t := range w.definitions() {
		if err := follow(t, nil); err != nil {
			return err
		}
	}
	return nil
}

// checkTypes tries every branch of the wording against the types that it will be given.
func (w *wording) checkTypes() error {
	for _, t := range w.definitions() {
		var err error
		switch name := t.Name(); {
		case name == wholeBrief, name == headlines, name == footer:
			err = templatecheck.CheckText(t, &view{})
		case strings.HasPrefix(name, labelPrefix):
			err = templatecheck.CheckText(t, "")
		}
		if err != nil {
			return err
		}
	}
	return nil
}

var templateError = regexp.MustCompile(`(?s)^template: (.+?):(\d+)(?::\d+)?: (?:(?:checking|executing) "[^"]*" at )?(.*)$`)

func templateFault(err error, file string) error {
	found := &fault.Error{File: file, Problem: err.Error(), Mend: "compare it with the built-in wording, which holdfast report --wording prints"}
	if parts := templateError.FindStringSubmatch(err.Error()); parts != nil && parts[1] != builtIn {
		found.File, found.Place, found.Problem = parts[1], "line "+parts[2], parts[3]
	}
	return found
}

var emptyLine = regexp.MustCompile(`\n[ \t]*\n`)

// prepare makes an empty line of the template, and no other, end a paragraph,
// and escapes all that the template prints, so that no name can act as markup.
func prepare(tree *parse.Tree) {
	var walk func(list *parse.ListNode)
	walk = func(list *parse.ListNode) {
		if list == nil {
			return
		}
		for _, node := range list.Nodes {
			switch node := node.(type) {
			case *parse.TextNode:
				node.Text = emptyLine.ReplaceAll(node.Text, []byte("\n"+document.Gap+"\n"))
			case *parse.ActionNode:
				if len(node.Pipe.Decl) == 0 {
					call := parse.NewIdentifier("escaped").SetTree(tree).SetPos(node.Pos)
					node.Pipe.Cmds = append(node.Pipe.Cmds, &parse.CommandNode{NodeType: parse.NodeCommand, Pos: node.Pos, Args: []parse.Node{call}})
				}
			case *parse.IfNode:
				walk(node.List)
				walk(node.ElseList)
			case *parse.RangeNode:
				walk(node.List)
				walk(node.ElseList)
			case *parse.WithNode:
				walk(node.List)
				walk(node.ElseList)
			}
		}
	}
	walk(tree.Root)
}

func escaped(value any) (string, error) {
	v := reflect.Indirect(reflect.ValueOf(value))
	if !v.IsValid() {
		return "", errors.New("this value does not exist in this run; print it inside {{with}}")
	}
	return document.Escape(fmt.Sprint(v.Interface())), nil
}

func (w *wording) markup(name string, data any) (string, error) {
	var out strings.Builder
	err := w.set.ExecuteTemplate(&out, name, data)
	return out.String(), err
}

// label returns a short piece of wording as plain text, about a subject if it
// has one. Labels take only a string, so check leaves little that can fail; one
// that does shows its name.
func (w *wording) label(name string, subject ...string) string {
	text, err := w.markup(labelPrefix+name, strings.Join(subject, ""))
	if err != nil {
		return name
	}
	return document.Inline(text).String()
}

package config

import (
	"fmt"
	"os"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/viper"
	"go.yaml.in/yaml/v3"

	"github.com/holdfast/holdfast/internal/fault"
)

// PasswordVariable names the environment variable that holds the mail server's
// password. It is no key of the project, so that it can reach no run's files.
const PasswordVariable = "HOLDFAST_SMTP_PASSWORD"

// override replaces one value of the project file.
type override struct {
	source     string // for messages; without the value, which may be a secret set by mistake
	assignment string // KEY=VALUE
}

func flagOverrides(assignments []string) []override {
	var overrides []override
	for _, assignment := range assignments {
		key, _, _ := strings.Cut(assignment, "=")
		overrides = append(overrides, override{"--set " + key, assignment})
	}
	return overrides
}

// environmentOverrides reads HOLDFAST_SEED, HOLDFAST_REEF_HINDCAST and so on,
// and warns of a HOLDFAST_ variable that names no key.
func environmentOverrides() (overrides []override, warnings []string) {
	const prefix = "HOLDFAST_"
	underscores := strings.NewReplacer(".", "_")
	environment := viper.NewWithOptions(viper.EnvKeyReplacer(underscores))
	environment.SetEnvPrefix(strings.TrimSuffix(prefix, "_"))
	known := []string{PasswordVariable, "HOLDFAST_TRACE"}
	for _, key := range plainKeys("", reflect.TypeFor[Project]()) {
		name := prefix + strings.ToUpper(underscores.Replace(key))
		known = append(known, name)
		environment.MustBindEnv(key)
		if value := environment.GetString(key); value != "" {
			overrides = append(overrides, override{name, key + "=" + value})
		}
	}
	for _, variable := range os.Environ() {
		if name, _, _ := strings.Cut(variable, "="); strings.HasPrefix(name, prefix) && !slices.Contains(known, name) {
			warnings = append(warnings, fmt.Sprintf("%s names no key of the project and is ignored; did you mean %s?", name, fault.Nearest(name, known)))
		}
	}
	return overrides, warnings
}

// plainKeys lists the keys that are reached through sections alone.
func plainKeys(prefix string, section reflect.Type) []string {
	var keys []string
	for _, f := range fieldsOf(section) {
		if !takesKeys(f.typ) {
			keys = append(keys, prefix+f.key)
		} else if f.typ.Kind() == reflect.Struct {
			keys = append(keys, plainKeys(prefix+f.key+".", f.typ)...)
		}
	}
	return keys
}

var listIndex = regexp.MustCompile(`\[(\d+)\]`)

// apply writes the value into the document, where it gets the file's checks.
func (o override) apply(document *yaml.Node, overridden map[*yaml.Node]string) error {
	bad := func(problem, mend string) error { return &fault.Error{File: o.source, Problem: problem, Mend: mend} }
	key, text, ok := strings.Cut(o.assignment, "=")
	if !ok {
		return bad("there is no value", "write KEY=VALUE, such as seed=2")
	}
	steps := strings.Split(listIndex.ReplaceAllString(strings.TrimSpace(key), ".$1"), ".")
	node, typ := document, reflect.TypeFor[Project]()
	for ; len(steps) > 0; steps = steps[1:] {
		step := steps[0]
		var mend string
		switch {
		case !takesKeys(typ):
			return bad(fmt.Sprintf("there is no key %q inside a plain value", step), "shorten the key")
		case typ.Kind() == reflect.Slice:
			if node, mend = listItem(node, step); node == nil {
				return bad(fmt.Sprintf("the list has no item %q", step), mend)
			}
			typ = pointee(typ.Elem())
			continue
		case typ.Kind() == reflect.Map:
			if typ = pointee(typ.Elem()); !takesKeys(typ) {
				step, steps = strings.Join(steps, "."), steps[:1] // a column's name may hold dots
			}
		default:
			if typ, mend = fieldType(typ, step); typ == nil {
				return bad(fmt.Sprintf("unknown key %q", step), mend)
			}
		}
		node = childOrNew(node, step, o.source, overridden)
	}
	value, err := overrideValue(text, typ)
	if err != nil {
		return bad("the value is not valid YAML", "check its brackets and quotes")
	}
	if assumedComment.MatchString(node.LineComment) {
		value.LineComment = "# assumed" // the rest of the comment was about the old value
	}
	*node = *value
	markAll(node, o.source, overridden)
	return nil
}

// listItem finds an item by its position from 0, or by its id or name.
func listItem(list *yaml.Node, step string) (item *yaml.Node, mend string) {
	var items []*yaml.Node
	switch list.Kind {
	case yaml.SequenceNode:
		items = list.Content
	case yaml.MappingNode:
		items = []*yaml.Node{list}
	}
	if i, err := strconv.Atoi(step); err == nil && i >= 0 && i < len(items) {
		return items[i], ""
	}
	var known []string
	for i, item := range items {
		label := strconv.Itoa(i)
		for _, key := range []string{"name", "id"} {
			if name := child(item, key); name != nil {
				if label = name.Value; label == step {
					return item, ""
				}
			}
		}
		known = append(known, label)
	}
	return nil, fault.Suggest(step, known)
}

func childOrNew(mapping *yaml.Node, key, source string, overridden map[*yaml.Node]string) *yaml.Node {
	if found := child(mapping, key); found != nil {
		return found
	}
	if mapping.Kind != yaml.MappingNode {
		*mapping = yaml.Node{Kind: yaml.MappingNode}
	}
	added := &yaml.Node{Kind: yaml.ScalarNode, Tag: "!!null"}
	mapping.Content = append(mapping.Content, &yaml.Node{Kind: yaml.ScalarNode, Value: key}, added)
	overridden[added] = source
	return added
}

// overrideValue takes a plain value as typed, and a list or a section as YAML.
func overrideValue(text string, typ reflect.Type) (*yaml.Node, error) {
	if text == "" {
		return &yaml.Node{Kind: yaml.ScalarNode, Tag: "!!null"}, nil
	}
	isList := typ.Kind() == reflect.Slice && strings.HasPrefix(text, "[")
	if !takesKeys(typ) && !isList && !strings.HasPrefix(text, "{") {
		return &yaml.Node{Kind: yaml.ScalarNode, Value: text}, nil
	}
	var document yaml.Node
	if err := yaml.Unmarshal([]byte(text), &document); err != nil {
		return nil, err
	}
	budget := maxNodes
	if len(document.Content) == 1 {
		if value := expand(document.Content[0], &budget, 0); budget >= 0 {
			return value, nil
		}
	}
	return nil, fmt.Errorf("no single value in %q", text)
}

func markAll(node *yaml.Node, source string, overridden map[*yaml.Node]string) {
	overridden[node] = source
	for _, part := range node.Content {
		markAll(part, source, overridden)
	}
}

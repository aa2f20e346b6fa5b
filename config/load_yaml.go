package config

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"
	"unicode/utf8"

	"go.yaml.in/yaml/v3"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/holdfast/holdfast/internal/fault"
)

// parseYAML returns the file's top mapping, with aliases and merges written out.
func parseYAML(origin *Origin) (*yaml.Node, error) {
	bad := func(place, problem, mend string) (*yaml.Node, error) {
		return nil, &fault.Error{File: origin.File, Place: place, Problem: problem, Mend: mend}
	}
	decoder := yaml.NewDecoder(strings.NewReader(plainText(origin)))
	var document, second yaml.Node
	err := decoder.Decode(&document)
	if errors.Is(err, io.EOF) {
		return bad("", "the project file is empty", "write a starter with holdfast init")
	}
	if err != nil {
		return bad(explainSyntax(err))
	}
	if err := decoder.Decode(&second); err != nil && !errors.Is(err, io.EOF) {
		return bad(explainSyntax(err))
	} else if err == nil && !isBlank(second.Content[0]) {
		return bad(fmt.Sprintf("line %d", second.Line), "a second document starts here", "remove the --- line")
	}
	budget := maxNodes
	top := expand(document.Content[0], &budget, 0)
	if budget < 0 {
		return bad("", "its anchors repeat without end, or nearly", "write the values out in place of the *aliases")
	}
	if top.Kind != yaml.MappingNode {
		return bad("line 1", "this is not a project file", "give -c a file of key: value lines, as holdfast init writes")
	}
	return top, nil
}

// plainText undoes what editors do to a file: encodings, line ends, and the
// no-break spaces that come with text pasted from a page.
func plainText(origin *Origin) string {
	text := origin.Text
	decoder := unicode.BOMOverride(transform.Nop)
	switch {
	case len(text) > 1 && text[0] != 0 && text[1] == 0:
		decoder = unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM).NewDecoder()
	case len(text) > 1 && text[0] == 0 && text[1] != 0:
		decoder = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM).NewDecoder()
	}
	if decoded, _, err := transform.Bytes(decoder, text); err == nil {
		text = decoded
	}
	if !utf8.Valid(text) {
		text, _ = charmap.Windows1252.NewDecoder().Bytes(text) // every byte has a reading
		origin.Warnings = append(origin.Warnings, origin.File+" is not UTF-8 and was read as Windows-1252; save it as UTF-8 if names look wrong.")
	}
	text = bytes.TrimRight(text, "\x1a") // the end-of-file mark of DOS
	return strings.NewReplacer("\r\n", "\n", "\r", "\n", "\u00a0", " ", "\ufeff", "").Replace(string(text))
}

var syntaxError = regexp.MustCompile(`(?s)^(?:yaml: )?(?:(line \d+): )?(.*)$`)

const backslashMend = `a backslash inside double quotes starts an escape, so write a Windows path in single quotes, or with /`

func explainSyntax(err error) (place, problem, mend string) {
	parts := syntaxError.FindStringSubmatch(err.Error())
	place, problem = parts[1], "this is not valid YAML ("+parts[2]+")"
	switch {
	case strings.Contains(problem, "escape"), strings.Contains(problem, "hexdecimal"):
		return place, problem, backslashMend
	case strings.Contains(problem, "tab character"), strings.Contains(problem, "cannot start any token"):
		return place, problem, "indent with spaces, not tabs, and put a value that starts with @, % or ` in quotes"
	}
	return place, problem, "check the indentation, brackets and quotes from that line on, and put a value that holds a colon in quotes"
}

const (
	maxNodes = 500_000
	maxDepth = 50
)

// expand copies a tree, so that an override of one use of an anchor leaves the
// others alone. The budget falls below zero where the copy would be too large.
func expand(node *yaml.Node, budget *int, depth int) *yaml.Node {
	if *budget--; *budget < 0 || depth > maxDepth {
		*budget = -1
		return &yaml.Node{}
	}
	if node.Kind == yaml.AliasNode {
		return expand(node.Alias, budget, depth+1)
	}
	copied := *node
	copied.Anchor, copied.Content = "", nil
	for _, part := range node.Content {
		if *budget >= 0 {
			copied.Content = append(copied.Content, expand(part, budget, depth+1))
		}
	}
	if copied.Kind == yaml.MappingNode && *budget >= 0 {
		merge(&copied)
	}
	return &copied
}

// merge replaces each << key by those keys of its mappings that are not given beside it.
func merge(mapping *yaml.Node) {
	var own, sources []*yaml.Node
	for i := 0; i < len(mapping.Content); i += 2 {
		switch key, value := mapping.Content[i], mapping.Content[i+1]; {
		case key.Tag == "!!merge" && value.Kind == yaml.MappingNode:
			sources = append(sources, value)
		case key.Tag == "!!merge" && value.Kind == yaml.SequenceNode && allMappings(value.Content):
			sources = append(sources, value.Content...)
		default:
			own = append(own, key, value)
		}
	}
	mapping.Content = own
	for _, source := range sources {
		for i := 0; i < len(source.Content); i += 2 {
			if child(mapping, source.Content[i].Value) == nil {
				mapping.Content = append(mapping.Content, source.Content[i:i+2]...)
			}
		}
	}
}

func allMappings(nodes []*yaml.Node) bool {
	for _, node := range nodes {
		if node.Kind != yaml.MappingNode {
			return false
		}
	}
	return true
}

// child returns a mapping's value for a key, or nil.
func child(mapping *yaml.Node, key string) *yaml.Node {
	for i := 0; mapping.Kind == yaml.MappingNode && i < len(mapping.Content); i += 2 {
		if mapping.Content[i].Value == key {
			return mapping.Content[i+1]
		}
	}
	return nil
}

func isBlank(node *yaml.Node) bool { return node.Kind == yaml.ScalarNode && node.Tag == "!!null" }

// oneLine writes a value as the reports show it.
func oneLine(node *yaml.Node) string {
	var parts []string
	switch node.Kind {
	case yaml.MappingNode:
		for i := 0; i < len(node.Content); i += 2 {
			parts = append(parts, node.Content[i].Value+" "+oneLine(node.Content[i+1]))
		}
		return strings.Join(parts, ", ")
	case yaml.SequenceNode:
		for _, item := range node.Content {
			parts = append(parts, oneLine(item))
		}
		return strings.Join(parts, "; ")
	}
	return node.Value
}

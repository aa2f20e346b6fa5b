package workbook

import (
	"archive/zip"
	"bytes"
	"io"
	"io/fs"
	"regexp"
	"slices"
	"strings"
)

var (
	// Excelize lists image types in the order of a map. The workbook has no images.
	imageType = regexp.MustCompile(`<Default Extension="\w+" ContentType="image/[^"]+"></Default>`)
	// It also marks a scatter chart's x values as text, which some programs then space evenly.
	textAsX = regexp.MustCompile(`<xVal><strRef>(.*?)</strRef></xVal>`)
)

// repack mends the two faults above, and puts the parts in a fixed order.
func repack(w io.Writer, packed []byte) error {
	parts, err := zip.NewReader(bytes.NewReader(packed), int64(len(packed)))
	if err != nil {
		return err
	}
	// "[Content_Types].xml" then comes first, where programs that sniff a file's type look for it.
	slices.SortFunc(parts.File, func(a, b *zip.File) int { return strings.Compare(a.Name, b.Name) })
	out := zip.NewWriter(w)
	for _, part := range parts.File {
		switch {
		case part.Name == "[Content_Types].xml":
			err = copyMended(out, parts, part.Name, imageType, "")
		case strings.HasPrefix(part.Name, "xl/charts/chart"):
			err = copyMended(out, parts, part.Name, textAsX, "<xVal><numRef>$1</numRef></xVal>")
		default:
			err = out.Copy(part)
		}
		if err != nil {
			return err
		}
	}
	return out.Close()
}

func copyMended(out *zip.Writer, parts fs.FS, name string, fault *regexp.Regexp, mend string) error {
	content, err := fs.ReadFile(parts, name)
	if err != nil {
		return err
	}
	part, err := out.Create(name)
	if err != nil {
		return err
	}
	_, err = part.Write(fault.ReplaceAll(content, []byte(mend)))
	return err
}

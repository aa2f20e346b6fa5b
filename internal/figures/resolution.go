package figures

import (
	"encoding/binary"
	"hash/crc32"
	"slices"
)

// withResolution adds the pHYs chunk that image/png leaves out, so that a word
// processor places the figure at the size it was drawn for.
func withResolution(png []byte) []byte {
	const (
		afterHeader  = 8 + 25 // the signature, and the IHDR chunk
		dotsPerMetre = dotsPerInch * 10000 / 254
		inMetres     = 1
	)
	body := binary.BigEndian.AppendUint32([]byte("pHYs"), dotsPerMetre)
	body = append(binary.BigEndian.AppendUint32(body, dotsPerMetre), inMetres)
	length := binary.BigEndian.AppendUint32(nil, uint32(len(body)-len("pHYs")))
	sum := binary.BigEndian.AppendUint32(nil, crc32.ChecksumIEEE(body))
	return slices.Concat(png[:afterHeader], length, body, sum, png[afterHeader:])
}

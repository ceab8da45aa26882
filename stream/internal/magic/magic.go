// Package magic names the format of an input that is not XML, by its first few bytes, for a helpful error.
package magic

import "bytes"

// HeadSize is the number of bytes that tell all formats apart.
const HeadSize = 16

// PBF is the description of OpenStreetMap's binary format, whose first bytes could pass for UTF-32.
const PBF = "OpenStreetMap PBF"

const appleDoubleMagic = "\x00\x05\x16\x07"

// IsAppleDouble reports whether head begins a file such as ._a.xml, in which macOS keeps the attributes of a.xml.
func IsAppleDouble(head []byte) bool { return matches(head, appleDoubleMagic) }

// formats has the first bytes of what users may take for XML, with ? for any byte.
var formats = []struct{ magic, description string }{
	{"7z\xbc\xaf\x27\x1c", "a 7z archive"},
	{"Rar!\x1a\x07", "a RAR archive"},
	{"PK\x03\x04", "a zip archive"},
	{"\x04\x22\x4d\x18", "compressed with LZ4"},
	{"LZIP", "compressed with lzip"},
	{"\x1f\x9d", "compressed with compress"},
	{"\x00\x00\x00?\x0a\x09OSMHeader", PBF},
	{"PAR1", "Parquet"},
	{"SQLite format 3", "an SQLite database"},
	{"%PDF-", "a PDF"},
	{"\x89PNG", "a PNG image"},
	{"\xff\xd8\xff", "a JPEG image"},
	{"\x7fELF", "a program"},
	{"\xd0\xcf\x11\xe0", "an old binary Office file"},
	{appleDoubleMagic, "an AppleDouble file, with the attributes of another"},
	{"bplist", "a binary property list"},
	{"{", "JSON"},
	{"[", "JSON"},
	{"\x4c\x6f\xa7\x94", "XML in EBCDIC, which --encoding IBM037 reads"},
}

// Describe returns words that complete "it seems to be" for an input that begins with head.
func Describe(head []byte) string {
	for _, format := range formats {
		if matches(head, format.magic) {
			return format.description
		}
	}
	if bytes.ContainsFunc(head, func(r rune) bool { return r < '\t' }) {
		return "binary data"
	}
	return "plain text"
}

func matches(head []byte, magic string) bool {
	if len(head) < len(magic) {
		return false
	}
	for i := range len(magic) {
		if magic[i] != '?' && magic[i] != head[i] {
			return false
		}
	}
	return true
}

package archive

import (
	"encoding/binary"
	"hash/crc32"
	"math"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// The IDs of the extra fields that matter to a search.
const (
	zip64Field       = 0x0001
	unicodePathField = 0x7075
)

// findExtraField returns the data of one of an entry's extra fields, or nil.
func findExtraField(extra []byte, id uint16) []byte {
	const headerSize = 4 // A field begins with its ID and its length.
	for len(extra) >= headerSize {
		length := int(binary.LittleEndian.Uint16(extra[2:]))
		end := min(headerSize+length, len(extra))
		if binary.LittleEndian.Uint16(extra) == id {
			return extra[headerSize:end]
		}
		extra = extra[end:]
	}
	return nil
}

// zip64CompressedSize returns the compressed size from the Zip64 field, if the extra fields have one.
func zip64CompressedSize(extra []byte) (size int64, found bool) {
	const width = 8 // The field has the size and then the compressed size, in this many bytes each.
	field := findExtraField(extra, zip64Field)
	if len(field) < 2*width {
		return 0, false
	}
	return int64(binary.LittleEndian.Uint64(field[width:]) & math.MaxInt64), true
}

// zipName returns the name of an entry in UTF-8, and with slashes where some programs for Windows put backslashes.
//
// By the specification, a name without the flag for UTF-8 is in code page 437. But macOS and others write UTF-8
// without the flag, and a name in that code page is hardly ever valid UTF-8.
func zipName(stored string, flags uint16, extra []byte) string {
	name, found := unicodePath(stored, extra)
	switch {
	case found:
	case flags&zipNameIsUTF8 != 0 || utf8.ValidString(stored):
		name = stored
	default:
		name, _ = charmap.CodePage437.NewDecoder().String(stored) // Each byte is a character.
	}
	return strings.ReplaceAll(name, `\`, "/")
}

// unicodePath returns the name in Info-ZIP's extra field. That has a version and the checksum of the stored name
// first, and is stale if a program has renamed the entry since.
func unicodePath(stored string, extra []byte) (name string, found bool) {
	const version, nameAt = 1, 1 + crc32.Size
	field := findExtraField(extra, unicodePathField)
	if len(field) <= nameAt || field[0] != version {
		return "", false
	}
	isCurrent := binary.LittleEndian.Uint32(field[1:]) == crc32.ChecksumIEEE([]byte(stored))
	return string(field[nameAt:]), isCurrent && utf8.Valid(field[nameAt:])
}

func isFolderName(name string) bool { return strings.HasSuffix(name, "/") }

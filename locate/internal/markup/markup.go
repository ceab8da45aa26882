// Package markup writes text as XML.
package markup

var (
	textEscapes      = [256]string{'&': "&amp;", '<': "&lt;", '>': "&gt;", '\r': "&#13;"}
	attributeEscapes = [256]string{'&': "&amp;", '<': "&lt;", '"': "&quot;", '\r': "&#13;", '\n': "&#10;", '\t': "&#9;"}
)

// AppendText appends character data.
func AppendText(dst []byte, text string) []byte { return appendEscaped(dst, text, &textEscapes) }

// AppendAttribute appends a blank and an attribute.
func AppendAttribute(dst []byte, name, value string) []byte {
	dst = append(append(append(dst, ' '), name...), `="`...)
	return append(appendEscaped(dst, value, &attributeEscapes), '"')
}

func appendEscaped(dst []byte, text string, escapes *[256]string) []byte {
	from := 0
	for i := range len(text) {
		if escape := escapes[text[i]]; escape != "" {
			dst, from = append(append(dst, text[from:i]...), escape...), i+1
		}
	}
	return append(dst, text[from:]...)
}

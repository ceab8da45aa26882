package stream

import (
	"bytes"
	"regexp"
	"slices"
	"strings"
)

const byteOrderMark = "\xef\xbb\xbf"

// foreignStarts are first bytes that tell of markup in a form that cannot be read.
var foreignStarts = []struct{ prefix, message string }{
	{"\xff\xfe\x00\x00", "the encoding UTF-32"}, {"\x00\x00\xfe\xff", "the encoding UTF-32"},
	{"<\x00\x00\x00", "the encoding UTF-32"}, {"\x00\x00\x00<", "the encoding UTF-32"},
	{"\xff\xfe<", "the encoding UTF-16"}, {"\xfe\xff\x00<", "the encoding UTF-16"},
	{"\xff\xfe\r", "the encoding UTF-16"}, {"\xfe\xff\x00\r", "the encoding UTF-16"},
	{"\xff\xfe\n", "the encoding UTF-16"}, {"\xfe\xff\x00\n", "the encoding UTF-16"},
	{"\xff\xfe ", "the encoding UTF-16"}, {"\xfe\xff\x00 ", "the encoding UTF-16"},
	{"<\x00", "the encoding UTF-16"}, {"\x00<", "the encoding UTF-16"},
	{"\x4c\x6f\xa7\x94", "the encoding EBCDIC"},
	{"BZh", "bzip2 compression"}, {"\xfd7zXZ\x00", "xz compression"},
}

// begin looks at the first bytes of the input, and takes a byte-order mark.
func (s *Scanner) begin(data []byte) (int, error) {
	undecided := func(prefix string) bool { return !s.closed && len(data) < len(prefix) && startsLike(data, prefix) }
	for _, foreign := range foreignStarts {
		if undecided(foreign.prefix) {
			return 0, errShort
		}
		if bytes.HasPrefix(data, []byte(foreign.prefix)) {
			return 0, s.refuse(0, foreign.message)
		}
	}
	if undecided(byteOrderMark) {
		return 0, errShort
	}
	s.begun = true
	if !bytes.HasPrefix(data, []byte(byteOrderMark)) {
		return 0, nil
	}
	s.cursor.lineStart = int64(len(byteOrderMark))
	s.batchCursor = s.cursor
	return len(byteOrderMark), nil
}

// betweenDocuments is text for what lies outside any element. Files that were
// joined keep their byte-order marks.
func (s *Scanner) betweenDocuments(data []byte, from, end int) (int, error) {
	for at := skipSpace(data[:end], from); at < end; at = skipSpace(data[:end], at+len(byteOrderMark)) {
		if !startsLike(data[at:], byteOrderMark) {
			return at, s.misplaced(at, "text outside any element")
		}
		if at+len(byteOrderMark) > end {
			return at, nil
		}
	}
	return end, nil
}

func (s *Scanner) refuse(at int, form string) error {
	way := "convert the input to UTF-8"
	if strings.HasSuffix(form, "compression") {
		way = "decompress the input into a pipe"
	}
	return s.unsupported(at, "%s is not supported; %s", form, way)
}

var (
	encodingAttribute = regexp.MustCompile(`\sencoding\s*=\s*["']([^"']*)`)
	// A declaration that could be read as ASCII is wrong if it says UTF-16 or
	// UTF-32; programs that write to strings leave such declarations on UTF-8.
	utf8Labels = []string{"utf8", "usascii", "ascii", "utf16", "utf16le", "utf16be", "utf32"}
)

func (s *Scanner) declaration(data []byte, at int) (int, error) {
	const maxLength = 1 << 12
	if s.depth > 0 {
		return at, s.errorf(at, "an XML declaration inside <%s>", excerpt(s.innermost()))
	}
	declaration, _, found := bytes.Cut(data[at:min(at+maxLength, len(data))], []byte("?>"))
	switch {
	case !found && len(declaration) < maxLength:
		return at, errShort
	case !found || bytes.IndexByte(declaration, '>') >= 0:
		return at, s.errorf(at, "this XML declaration does not end with ?>")
	}
	if m := encodingAttribute.FindSubmatch(declaration); m != nil {
		if label := strings.ToLower(strings.ReplaceAll(string(m[1]), "-", "")); !slices.Contains(utf8Labels, label) {
			return at, s.refuse(at, "the encoding "+excerpt(m[1]))
		}
	}
	end := at + len(declaration) + len("?>")
	s.add(Token{Start: uint32(at), End: uint32(end), Kind: Declaration})
	return end, nil
}

// doctype finds the end of a DOCTYPE, past the literals, comments and
// processing instructions in its internal subset.
func (s *Scanner) doctype(data []byte, at int) (int, error) {
	p := &s.progress
	i := at + max(p.scanned, len("<!"))
search:
	for i < len(data) {
		if p.closer != "" {
			found := bytes.Index(data[i:], []byte(p.closer))
			if found < 0 {
				i = max(i, len(data)-len(p.closer)+1)
				break
			}
			i, p.closer = i+found+len(p.closer), ""
			continue
		}
		switch c := data[i]; {
		case c == '"' || c == '\'':
			p.closer = quoteString(c)
		case c == '[' || c == ']':
			p.inSubset = c == '['
		case c == '>' && !p.inSubset:
			*p = progress{}
			s.checkSubset(data[:i], at)
			s.add(Token{Start: uint32(at), End: uint32(i + 1), Kind: Declaration})
			return i + 1, nil
		case c == '<' && len(data)-i < len(sections[Comment].opener):
			break search
		case c == '<':
			for _, form := range []section{sections[Comment], sections[Instruction]} {
				if p.closer == "" && bytes.HasPrefix(data[i:], []byte(form.opener)) {
					i, p.closer = i+len(form.opener)-1, form.closer
				}
			}
		}
		i++
	}
	p.scanned = i - at
	return at, errShort
}

// unapplied finds the declarations that change what a pattern would find.
var unapplied = regexp.MustCompile(`(?s)<!--.*?-->|<!ATTLIST[^>"']*(?:["']|\bNMTOKENS|\bIDREFS)|<!ENTITY[^>"']*(?:"[^"]*|'[^']*)<`)

func (s *Scanner) checkSubset(data []byte, at int) {
	for _, found := range unapplied.FindAllIndex(data[at:], -1) {
		switch from := at + found[0]; data[from+2] {
		case 'A':
			s.warn(ignoredDefault, from, "attribute defaults and types in the DOCTYPE are not applied")
		case 'E':
			s.warn(badReference, from, "this entity holds markup, and is not expanded")
		}
	}
}

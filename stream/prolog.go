package stream

import (
	"bytes"
	"regexp"
	"strings"
	"sync"
)

const byteOrderMark = "\xef\xbb\xbf"

// otherFormats has the first bytes of what users may take for XML, with ? for any byte.
var otherFormats = []struct{ magic, name string }{
	{"7z\xbc\xaf\x27\x1c", "a 7z archive"}, {"Rar!\x1a\x07", "a RAR archive"}, {"PK\x03\x04", "a zip archive"},
	{"\x04\x22\x4d\x18", "compressed with LZ4"}, {"LZIP", "compressed with lzip"}, {"\x1f\x9d", "compressed with compress"},
	{"\x00\x00\x00?\x0a\x09OSMHeader", "OpenStreetMap PBF"}, {"PAR1", "Parquet"}, {"SQLite format 3", "an SQLite database"},
	{"%PDF-", "a PDF"}, {"\x89PNG", "a PNG image"}, {"\xff\xd8\xff", "a JPEG image"}, {"\x7fELF", "a program"},
	{"\xd0\xcf\x11\xe0", "an old binary Office file"}, {"bplist", "a binary property list"}, {"{", "JSON"}, {"[", "JSON"},
	{"\x4c\x6f\xa7\x94", "XML in EBCDIC, which --encoding IBM037 reads"},
}

// headSize is the number of bytes that tell all formats apart.
const headSize = 16

func describeFormat(head []byte) string {
formats:
	for _, f := range otherFormats {
		for i, c := range []byte(f.magic) {
			if i == len(head) || c != '?' && c != head[i] {
				continue formats
			}
		}
		return f.name
	}
	if bytes.ContainsFunc(head, func(r rune) bool { return r < '\t' }) {
		return "binary data"
	}
	return "plain text"
}

// looksLikeUTF8 reports whether head is enough to tell that the input begins as markup in UTF-8 does.
func looksLikeUTF8(head []byte) bool {
	return len(head) > 1 && (head[0] == '<' || isSpace(head[0])) && head[1] != 0 || bytes.HasPrefix(head, []byte(byteOrderMark))
}

// begin chooses the encoding by the options and the first bytes.
func (s *Scanner) begin() error {
	head := s.buf[s.start:min(s.end, s.start+headSize)]
	if len(head) < headSize && !s.closed && !looksLikeUTF8(head) {
		return errShort
	}
	s.begun = true
	if err := s.declare(nil, 0); err != nil {
		return err
	}
	c, wide := utf8Set, false
	if !looksLikeUTF8(head) && !strings.Contains(describeFormat(head), "PBF") {
		c, wide = wideCharset(head)
	}
	if label := s.options.Encoding; label != "" {
		given, ok := charsetOf(label)
		if !ok {
			return CheckEncoding(label)
		}
		if !wide || given.unit != c.unit { // which leaves the order of bytes to the input
			c = given
		}
	}
	if c.Encoding != nil {
		s.startDecoding(c, false)
	}
	s.encodingKnown = wide || s.options.Encoding != ""
	if bytes.HasPrefix(s.buf[s.start:s.end], []byte(byteOrderMark)) {
		s.encodingKnown, s.contentStart = true, int64(len(byteOrderMark))
		s.batchCursor.lineStart = s.place(len(byteOrderMark)).Offset
		s.cursor = s.batchCursor
	}
	return nil
}

// betweenDocuments is text for what lies outside any element. Files that were
// joined keep their byte-order marks.
func (s *Scanner) betweenDocuments(data []byte, from, end int) (int, error) {
	for at := skipSpace(data[:end], from); at < end; at = skipSpace(data[:end], at+len(byteOrderMark)) {
		if !startsLike(data[at:], byteOrderMark) || s.options.Strict && s.batch.Offset+int64(at) > 0 {
			return at, s.misplaced(data, at, "text outside any element")
		}
		if at+len(byteOrderMark) > end {
			return at, nil
		}
	}
	if end == len(data) && end > from && data[end-1] == '\r' && !s.closed {
		return end - 1, nil
	}
	return end, nil
}

var (
	encodingAttribute = onFirstUse(`\sencoding\s*=\s*["']([^"']*)`)
	anySection        = onFirstUse(`(?s)<!--.*?-->|<!\[CDATA\[.*?]]>|<\?.*?\?>`)
)

// onFirstUse keeps the start of a program short.
func onFirstUse(expression string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(expression) })
}

// What is declared only applies to later batches, so a declaration is the last token of
// its batch, and the first too. It makes the batch so far end by returning errShort.

func (s *Scanner) declaration(data []byte, at int) (int, error) {
	const maxLength = 1 << 12
	if s.depth > 0 {
		return at, s.errorf(at, "an XML declaration inside <%s>", excerpt(s.innermost()))
	}
	declaration, _, found := bytes.Cut(data[at:min(at+maxLength, len(data))], []byte("?>"))
	switch {
	case !found && len(declaration) < maxLength || s.count > 0:
		return at, errShort
	case !found || bytes.IndexByte(declaration, '>') >= 0:
		return at, s.errorf(at, "this XML declaration does not end with ?>")
	}
	if m := encodingAttribute().FindSubmatch(declaration); m != nil && s.options.Encoding == "" {
		if err := s.declareEncoding(string(m[1]), at); err != nil {
			return at, err
		}
	}
	if s.sawMarkup {
		if err := s.declare(nil, at); err != nil {
			return at, err
		}
	}
	return s.addDeclaration(at, at+len(declaration)+len("?>"))
}

func (s *Scanner) addDeclaration(at, end int) (int, error) {
	s.add(Token{Start: uint32(at), End: uint32(end), Kind: Declaration})
	s.declares = true
	return end, errShort
}

// declareEncoding believes a label unless the bytes so far contradict it.
func (s *Scanner) declareEncoding(label string, at int) error {
	c, ok := charsetOf(label)
	actual := utf8Set
	s.checker.ascii = strings.HasSuffix(strings.ToLower(label), "ascii")
	if s.transcoder != nil {
		actual = s.transcoder.charset
	}
	switch agrees := c.Encoding == actual.Encoding || c.unit > 1 && c.unit == actual.unit; {
	case ok && agrees:
	case s.options.Strict && (s.encodingKnown || c.unit > 1):
		return s.errorf(at, "the input says that it is %s, but is %s", excerpt(label), actual.name)
	case s.encodingKnown || c.unit > 1:
	case !ok:
		return s.unsupported(at, "the encoding %s is not known; --encoding names another", excerpt(label))
	case s.transcoder != nil:
		s.warn(badEncoding, at, "this document says that it is %s, but is read as %s like the one before it", excerpt(label), excerpt(actual.name))
	default:
		s.nextCharset = c
	}
	return nil
}

// doctypeEnd finds the end of a DOCTYPE, past the literals, comments and
// processing instructions in its internal subset.
func (s *Scanner) doctypeEnd(data []byte, at int) (int, error) {
	if s.count > 0 {
		return at, errShort
	}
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
		case c == '[':
			p.brackets++
		case c == ']':
			p.brackets--
		case c == '>' && p.brackets <= 0:
			*p = progress{}
			if err := s.readDoctype(data[at:i+1], at); err != nil {
				return at, err
			}
			return s.addDeclaration(at, i+1)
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

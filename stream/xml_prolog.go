package stream

import (
	"errors"
	"maps"
	"slices"
	"strings"

	"github.com/pfgrep/pfgrep/stream/internal/charset"
	"github.com/pfgrep/pfgrep/stream/internal/dtd"
	"github.com/pfgrep/pfgrep/stream/internal/entity"
	"github.com/pfgrep/pfgrep/stream/internal/simd"
)

// A prolog applies what the XML declarations and DOCTYPEs of an input declare: it chooses the next encoding, and
// sets the batch's doctype. Each XML declaration after the first markup begins another document.
type prolog struct {
	input     *input
	batch     *Batch
	checker   *strictChecker
	expansion *expansion

	nextCharset charset.Charset // in which to read from the next batch on; UTF-8 for no change
	version     int             // the number of times that the doctype has been set
}

// read takes an XML declaration or a DOCTYPE, which is at an index of the batch.
func (p *prolog) read(text []byte, at int, followsMarkup bool) error {
	if text[1] == '!' {
		return p.readDoctype(text, at)
	}
	label, ok := declaredEncoding(text[:len(text)-len("?>")])
	if ok && p.input.options.Encoding == "" {
		if err := p.declareEncoding(label, at); err != nil {
			return err
		}
	}
	if followsMarkup {
		return p.declare(nil, at)
	}
	return nil
}

var encodingAttribute = regexpOnFirstUse(`\sencoding\s*=\s*["']([^"']*)`)

// declaredEncoding returns the label in the XML declaration that text has.
func declaredEncoding(text []byte) (label string, ok bool) {
	match := encodingAttribute().FindSubmatch(text)
	if match == nil {
		return "", false
	}
	return string(match[1]), true
}

// declareEncoding believes a label unless the bytes so far contradict it.
func (p *prolog) declareEncoding(label string, at int) error {
	in := p.input
	p.checker.isASCII = strings.HasSuffix(strings.ToLower(label), "ascii")
	declared, isKnown := charset.ByLabel(label)
	actual := in.charset()
	agrees := declared.Encoding == actual.Encoding || declared.IsWide() && declared.Unit == actual.Unit
	// If the input were in a wide encoding, its first bytes would have shown that.
	isOverruled := in.isEncodingSure || declared.IsWide()
	switch {
	case isKnown && agrees:
	case isOverruled && in.options.Strict:
		return in.errorf(at, "the input says that it is %s, but is %s", excerpt(label), actual.Name)
	case isOverruled:
	case !isKnown:
		return in.unsupported(at, "the encoding %s is not known; --encoding names another", excerpt(label))
	case in.transcoder != nil:
		const format = "this document says that it is %s, but is read as %s like the one before it"
		in.warn(badEncoding, at, format, excerpt(label), excerpt(actual.Name))
	default:
		p.nextCharset = declared
	}
	return nil
}

func (p *prolog) readDoctype(text []byte, at int) error {
	in := p.input
	budget := freeExpansion + in.options.MaxAmplification*len(text)
	internal, err := dtd.Doctype(text, dtd.Options{Strict: in.options.Strict, Budget: budget})
	switch fault, isMalformed := errors.AsType[*dtd.Error](err); {
	case isMalformed && in.options.Strict:
		return in.errorf(at+fault.At, "%s%s", malformedDTD, fault.Message)
	case isMalformed:
		in.warn(badDTD, at+fault.At, "%s%s; that declaration is passed over", malformedDTD, fault.Message)
	case err != nil:
		return p.expansion.limitError(at)
	}
	return p.declare(internal, at)
}

// declare sets the doctype from an internal subset, which may be nil, and the DTD of the options.
// The declaration that causes this is at an index of the batch.
func (p *prolog) declare(internal *dtd.DTD, at int) error {
	var dtds []*dtd.DTD
	if internal != nil {
		dtds = append(dtds, internal)
	}
	if file := p.input.options.DTD; file != nil {
		dtds = append(dtds, file.after(internal))
	}
	p.version++
	p.batch.doctype = entity.NewTable(dtds, p.input.options.MaxAmplification)
	p.batch.doctype.IsPartial = internal != nil && internal.Partial

	seen := map[attributeKey]bool{}
	for _, declared := range dtds {
		isStrict := p.input.options.Strict && declared == internal
		if err := p.declareAttributes(declared, at, isStrict, seen); err != nil {
			return err
		}
	}
	return nil
}

type attributeKey struct{ element, attribute string }

// declareAttributes adds to the doctype the attributes of a DTD that are not seen yet, as the first declaration
// counts. It goes in a fixed order, so that the first error or warning is always the same.
func (p *prolog) declareAttributes(declared *dtd.DTD, at int, isStrict bool, seen map[attributeKey]bool) error {
	for _, element := range slices.Sorted(maps.Keys(declared.Attributes)) {
		for _, a := range declared.Attributes[element] {
			key := attributeKey{element, a.Name}
			if seen[key] {
				continue
			}
			seen[key] = true
			value, err := p.expandDefault(a, at, isStrict)
			if err != nil {
				return err
			}
			p.batch.doctype.AddAttribute(element, a, value)
		}
	}
	return nil
}

// expandDefault returns the default value of an attribute, if it has one.
func (p *prolog) expandDefault(a dtd.Attribute, at int, isStrict bool) ([]byte, error) {
	for _, e := range p.batch.doctype.References(a.Default) {
		if err := p.expansion.add(e.Size, at); err != nil {
			return nil, err
		}
		if isStrict && e.Order > a.Order {
			return nil, p.input.errorf(at+a.At, "an attribute's default uses an entity that is declared after it")
		}
	}
	if isStrict {
		if _, fault := p.checker.checkReferences(a.Default, simd.AttributeText); fault != "" {
			return nil, p.input.errorf(at+a.At, "%s", fault)
		}
	}
	return p.batch.expand(nil, a.Default, simd.AttributeText, at, false), nil
}

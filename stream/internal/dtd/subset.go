package dtd

import (
	"bytes"
	"strings"

	"github.com/pfgrep/pfgrep/stream/internal/xmlchar"
)

// This file has the rules for what surrounds the declarations: the DOCTYPE, comments, instructions,
// conditional sections and references to parameter entities.

func (p *parser) doctype() {
	if !p.attempt((*parser).doctypeHead) {
		// The internal subset may still be of use.
		if subset := bytes.IndexByte(p.text, '['); subset >= 0 {
			p.at = subset
		}
	}
	if p.accept("[") {
		p.declarations("]")
		p.skipSpace()
	}
	p.expect(">")
}

// doctypeHead reads a DOCTYPE up to its internal subset.
func (p *parser) doctypeHead() {
	const keyword = "<!DOCTYPE"
	if p.strict {
		p.expect(keyword)
	} else {
		p.at = len(keyword) // The caller has seen the keyword, perhaps in lower case.
	}
	p.expectSpace()
	p.qualifiedName()
	if p.skipSpace() && !p.peek("[") && !p.peek(">") {
		p.externalID(needsSystemID)
		if !p.failed() {
			p.dtd.Partial = true
		}
	}
	p.skipSpace()
}

// allDeclarations reads declarations to the end of the text.
func (p *parser) allDeclarations() { p.declarations("") }

// declarations reads through a closer, or to the end of the text if the closer is "".
// It recovers from a fault in any one declaration.
func (p *parser) declarations(closer string) {
	for {
		p.skipSpace()
		if p.budget < 0 || closer != "" && p.accept(closer) {
			return
		}
		if p.atEnd() {
			if closer != "" {
				p.fail("%s is missing", closer)
			}
			return
		}
		start := p.at
		if !p.attempt((*parser).item) {
			p.skipFaultyItem(start)
		}
	}
}

// skipFaultyItem moves on to where the next item or a closer may begin, and at least one byte beyond start.
func (p *parser) skipFaultyItem(start int) {
	p.at = max(p.at, start+1)
	if next := bytes.IndexAny(p.rest(), "<]"); next >= 0 {
		p.at += next
	} else {
		p.at = len(p.text)
	}
}

// item reads a declaration, or whatever else may stand between two declarations.
func (p *parser) item() {
	switch {
	case p.peek("<!--"):
		p.comment()
	case p.peek("<?"):
		p.instruction()
	case p.peek("%"):
		p.parameterReference((*parser).allDeclarations)
	case p.peek("<![") && !p.strict:
		p.conditionalSection()
	case p.peek("<!"):
		p.expandedDeclaration()
	default:
		p.fail("expected a declaration")
	}
}

func (p *parser) comment() {
	p.expect("<!--")
	body := p.until("-->")
	if p.strict && (bytes.Contains(body, []byte("--")) || bytes.HasSuffix(body, []byte("-"))) {
		p.fail("a comment contains --")
	}
}

func (p *parser) instruction() {
	p.expect("<?")
	target := p.plainName()
	if p.strict && strings.EqualFold(target, "xml") {
		p.fail("the target %s is reserved", target)
	}
	if !p.peek("?>") {
		p.expectSpace()
	}
	p.until("?>")
}

// expandedDeclaration reads a declaration in two passes. The first expands the parameter entities, which may
// stand for any part of it, so that the rules in the second need not know of them.
func (p *parser) expandedDeclaration() {
	origin := p.offset()
	text := p.appendExpanded(nil, ">")
	if p.accept(">") {
		p.derived(append(text, '>'), origin).declaration()
	}
}

func (p *parser) conditionalSection() {
	p.expect("<![")
	keyword := bytes.TrimSpace(p.appendExpanded(nil, "["))
	if !p.accept("[") {
		return
	}
	p.nested(func() {
		if string(keyword) == "INCLUDE" {
			p.declarations("]]>")
		} else {
			p.skipIgnoredSection()
		}
	})
}

// skipIgnoredSection reads through the end of a section, in which only the brackets of inner sections count.
func (p *parser) skipIgnoredSection() {
	for open := 1; open > 0 && !p.failed(); open-- {
		open += bytes.Count(p.until("]]>"), []byte("<!["))
	}
}

// parameterReference reads a reference to a parameter entity. If the entity's text is known, it runs a rule on
// that text.
func (p *parser) parameterReference(rule func(*parser)) {
	origin := p.offset()
	p.expect("%")
	name := p.plainName()
	p.expect(";")
	if p.failed() {
		return
	}
	// By XML's rules, any such reference makes an undeclared entity no fault of well-formedness.
	p.dtd.Partial = true
	entity, isDeclared := p.dtd.Parameters[name]
	if !isDeclared || entity.External {
		return
	}
	p.budget -= len(entity.Text) + len(name) // The name counts so that an empty entity is not free.
	if p.budget < 0 || p.expanding[name] {
		p.fail("%%%s; refers to itself", name) // If the budget is spent, ErrAmplified replaces this fault.
		return
	}
	p.expanding[name] = true
	p.nested(func() { rule(p.derived(entity.Text, origin)) })
	delete(p.expanding, name)
}

// appendExpanded appends the text before the first stop outside quotes, with parameter entities expanded.
// The stop is one byte, or "" for the end of the text.
func (p *parser) appendExpanded(dst []byte, stop string) []byte {
	start := p.at
	for !p.failed() && !p.atEnd() && strings.IndexByte(stop, p.text[p.at]) < 0 {
		switch next := p.text[p.at]; {
		case next == '"' || next == '\'':
			from := p.at
			p.literal()
			dst = append(dst, p.text[from:p.at]...)
		case next == '<' && p.at > start:
			p.fail("expected >")
		case next == '%' && xmlchar.Name(p.rest()[1:]) > 0:
			dst = p.appendParameter(dst)
		default:
			dst = append(dst, next)
			p.at++
		}
	}
	if stop != "" && p.atEnd() {
		p.fail("%s is missing", stop)
	}
	return dst
}

// appendParameter reads a reference inside a declaration, and appends the entity's text between two blanks.
func (p *parser) appendParameter(dst []byte) []byte {
	if p.strict {
		p.fail("a parameter entity inside a declaration of the internal subset")
		return dst
	}
	p.parameterReference(func(entity *parser) {
		dst = append(dst, ' ')
		dst = entity.appendExpanded(dst, "")
		dst = append(dst, ' ')
	})
	return dst
}

package stream

import (
	"bytes"
	"fmt"

	"github.com/pfgrep/pfgrep/stream/internal/simd"
	"github.com/pfgrep/pfgrep/stream/internal/xmlchar"
)

const (
	xmlNamespace   = "http://www.w3.org/XML/1998/namespace"
	xmlnsNamespace = "http://www.w3.org/2000/xmlns/"
)

// namespaceScopes has the namespace declarations of the open elements. It is told of no end tags: a start tag
// ends the scopes of all earlier elements at its depth or deeper.
type namespaceScopes struct {
	uris     map[string]string // by prefix
	shadowed []shadowedBinding // by rising depth
}

// A shadowedBinding is what a prefix stood for before an element at a depth declared it. The URI may be empty.
type shadowedBinding struct {
	depth       int32
	prefix, uri string
}

type expandedName struct{ uri, local string }

// enter begins the scope of an element.
func (s *namespaceScopes) enter(depth int32) {
	if s.uris == nil {
		s.uris = map[string]string{"xml": xmlNamespace}
	}
	for n := len(s.shadowed); n > 0 && s.shadowed[n-1].depth >= depth; n-- {
		if old := s.shadowed[n-1]; old.uri == "" {
			delete(s.uris, old.prefix)
		} else {
			s.uris[old.prefix] = old.uri
		}
		s.shadowed = s.shadowed[:n-1]
	}
}

func (s *namespaceScopes) bind(depth int32, prefix, uri string) (fault string) {
	isReserved := prefix == "xmlns" || uri == xmlnsNamespace || (prefix == "xml") != (uri == xmlNamespace)
	if isReserved || prefix != "" && uri == "" {
		return fmt.Sprintf("Namespaces forbid binding the prefix %q to %q", excerpt(prefix), excerpt(uri))
	}
	s.shadowed = append(s.shadowed, shadowedBinding{depth, prefix, s.uris[prefix]})
	s.uris[prefix] = uri
	return ""
}

// resolve takes a name that has a colon.
func (s *namespaceScopes) resolve(name []byte) (_ expandedName, fault string) {
	if !xmlchar.Qualified(string(name)) {
		return expandedName{}, fmt.Sprintf("Namespaces forbid the colons in %s", excerpt(name))
	}
	prefix, local, _ := bytes.Cut(name, []byte(":"))
	uri := s.uris[string(prefix)]
	if uri == "" {
		return expandedName{}, fmt.Sprintf("Namespaces need a declaration for the prefix of %s", excerpt(name))
	}
	return expandedName{uri, string(local)}, ""
}

// checkNames checks the names in a tag, whose written attributes are in c.attributes.
// It adds the defaults to those, since a default too can declare a prefix or need one.
func (c *strictChecker) checkNames(element []byte, t *Token) (fault string) {
	isWritten := map[string]bool{}
	for _, a := range c.attributes {
		if isWritten[string(a.Name)] {
			return fmt.Sprintf("the attribute %s is repeated", excerpt(a.Name))
		}
		isWritten[string(a.Name)] = true
	}
	written := len(c.attributes)
	declared := c.batch.doctype.Attributes[string(element)]
	if declared != nil {
		for _, a := range declared.Defaults {
			if !isWritten[string(a.Name)] {
				c.attributes = append(c.attributes, a)
			}
		}
	}

	c.namespaces.enter(t.Depth)
	for i, a := range c.attributes {
		prefix, declares := Declares(a.Name)
		if !declares {
			continue
		}
		uri := a.Value
		if i < written { // A default is expanded already.
			uri = c.batch.expand(nil, uri, simd.AttributeText, int(t.Start), true)
		}
		if fault := c.namespaces.bind(t.Depth, string(prefix), string(declared.Normalize(a.Name, uri))); fault != "" {
			return fault
		}
	}
	return c.checkPrefixes(element)
}

// checkPrefixes sees that all prefixes in a tag are declared, and that no two attributes have one expanded name.
func (c *strictChecker) checkPrefixes(element []byte) (fault string) {
	seen := map[expandedName]bool{}
	for _, a := range c.attributes {
		if bytes.IndexByte(a.Name, ':') < 0 {
			continue
		}
		if _, declares := Declares(a.Name); declares && xmlchar.Qualified(string(a.Name)) {
			continue
		}
		name, fault := c.namespaces.resolve(a.Name)
		if fault != "" {
			return fault
		}
		if seen[name] {
			return fmt.Sprintf("Namespaces make %s the same as another attribute", excerpt(a.Name))
		}
		seen[name] = true
	}
	if bytes.IndexByte(element, ':') >= 0 {
		_, fault = c.namespaces.resolve(element)
	}
	return fault
}

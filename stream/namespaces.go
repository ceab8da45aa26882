package stream

import (
	"bytes"
	"fmt"

	"github.com/pfgrep/pfgrep/stream/internal/xmlchar"
)

const (
	xmlNamespace   = "http://www.w3.org/XML/1998/namespace"
	xmlnsNamespace = "http://www.w3.org/2000/xmlns/"
)

// scopes has the namespace declarations of the open elements, for strict reading.
type scopes struct {
	uris       map[string]string // by prefix
	shadowed   []shadowed
	attributes []defaultAttribute // room for those of a tag
}

type shadowed struct {
	depth       int32
	prefix, uri string
}

// A tag has its attributes as written.
type tag struct {
	name       []byte
	depth      int32
	attributes []defaultAttribute
}

func (sc *scopes) enter(depth int32) {
	if sc.uris == nil {
		sc.uris = map[string]string{"xml": xmlNamespace}
	}
	for n := len(sc.shadowed); n > 0 && sc.shadowed[n-1].depth >= depth; n-- {
		if old := sc.shadowed[n-1]; old.uri == "" {
			delete(sc.uris, old.prefix)
		} else {
			sc.uris[old.prefix] = old.uri
		}
		sc.shadowed = sc.shadowed[:n-1]
	}
}

func (sc *scopes) bind(depth int32, prefix, uri string) (fault string) {
	if prefix == "xmlns" || uri == xmlnsNamespace || (prefix == "xml") != (uri == xmlNamespace) || prefix != "" && uri == "" {
		return fmt.Sprintf("Namespaces forbid binding the prefix %q to %q", excerpt(prefix), excerpt(uri))
	}
	sc.shadowed, sc.uris[prefix] = append(sc.shadowed, shadowed{depth, prefix, sc.uris[prefix]}), uri
	return ""
}

// resolve returns the namespace and the local part of a name; one without a prefix has no namespace here.
func (sc *scopes) resolve(name []byte) (expanded [2]string, fault string) {
	prefix, local, prefixed := bytes.Cut(name, []byte(":"))
	switch uri := sc.uris[string(prefix)]; {
	case !prefixed:
		return [2]string{"", string(name)}, ""
	case !xmlchar.Qualified(string(name)):
		return expanded, fmt.Sprintf("Namespaces forbid the colons in %s", excerpt(name))
	case uri == "":
		return expanded, fmt.Sprintf("Namespaces need a declaration for the prefix of %s", excerpt(name))
	default:
		return [2]string{uri, string(local)}, ""
	}
}

// checkNamespaces also sees that no attribute is there twice.
func (s *Scanner) checkNamespaces(t tag, at int) (fault string) {
	sc, written, seen := &s.checker.scopes, len(t.attributes), map[[2]string]bool{}
	sc.enter(t.depth)
	for _, a := range t.attributes {
		key := [2]string{"written", string(a.name)}
		if seen[key] {
			return fmt.Sprintf("the attribute %s is repeated", excerpt(a.name))
		}
		seen[key] = true
	}
	declared := s.doctype.attributes[string(t.name)]
	for i := 0; declared != nil && i < len(declared.defaults); i++ {
		if a := declared.defaults[i]; !seen[[2]string{"written", string(a.name)}] {
			t.attributes = append(t.attributes, a)
		}
	}
	for i, a := range t.attributes {
		if prefix, declares := Declares(a.name); declares && fault == "" {
			if i < written {
				a.value = s.batch.expand(nil, a.value, attributeText, at, true)
			}
			fault = sc.bind(t.depth, string(prefix), string(declared.normalize(a.name, a.value)))
		}
	}
	clear(seen)
	for _, a := range t.attributes {
		if _, declares := Declares(a.name); fault == "" && bytes.IndexByte(a.name, ':') >= 0 && (!declares || !xmlchar.Qualified(string(a.name))) {
			var expanded [2]string
			if expanded, fault = sc.resolve(a.name); fault == "" && seen[expanded] {
				fault = fmt.Sprintf("Namespaces make %s the same as another attribute", excerpt(a.name))
			}
			seen[expanded] = true
		}
	}
	if fault == "" && bytes.IndexByte(t.name, ':') >= 0 {
		_, fault = sc.resolve(t.name)
	}
	return fault
}

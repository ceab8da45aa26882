package held

// A Scope is a namespace declaration with those around it. The nil scope has no declarations. Nodes share
// scopes, so a scope must not change once it is in use.
type Scope struct {
	Prefix, URI string
	Outer       *Scope
}

// XMLNamespace is what the prefix xml stands for without a declaration.
const XMLNamespace = "http://www.w3.org/XML/1998/namespace"

// URIOf returns the namespace that a prefix stands for, or "" if it is not declared.
func (s *Scope) URIOf(prefix string) string {
	for ; s != nil; s = s.Outer {
		if s.Prefix == prefix {
			return s.URI
		}
	}
	if prefix == "xml" {
		return XMLNamespace
	}
	return ""
}

// Bindings lists the declarations in force, the innermost first. It leaves out the prefix xml, and
// declarations that only undo an outer one.
func (s *Scope) Bindings() (bindings []*Scope) {
	hidden := map[string]bool{"xml": true}
	for ; s != nil; s = s.Outer {
		if !hidden[s.Prefix] && s.URI != "" {
			bindings = append(bindings, s)
		}
		hidden[s.Prefix] = true
	}
	return bindings
}

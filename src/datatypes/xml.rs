//! `rdf:XMLLiteral`: two fragments are the same value when their exclusive canonical forms are
//! equal (Exclusive XML Canonicalization 1.0, with comments).
//!
//! The lexical space proper holds only canonical forms. Any well-formed fragment is read, since
//! parsers of `rdf:parseType="Literal"` seldom canonicalise.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::str::from_utf8;

use quick_xml::NsReader;
use quick_xml::escape::{escape, unescape};
use quick_xml::events::{BytesStart, Event};
use quick_xml::name::ResolveResult;

use super::value::{Kind, Value};

/// The value is a text that stands for the canonical form. It gives each name its namespace in
/// place, which says the same as the declarations that the canonical form keeps.
pub(super) fn fragment(text: &str) -> Option<Value> {
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    let mut reader = NsReader::from_str(&text);
    reader.config_mut().expand_empty_elements = true;
    let (mut form, mut depth) = (String::new(), 0usize);
    loop {
        match reader.read_event().ok()? {
            Event::Start(element) => {
                depth += 1;
                form += &start_tag(&reader, &element)?;
            }
            Event::End(_) => {
                depth = depth.checked_sub(1)?;
                form += "</>";
            }
            Event::Text(text) => form += &escape(unescape(from_utf8(&text).ok()?).ok()?),
            Event::CData(text) => form += &escape(from_utf8(&text).ok()?),
            Event::Comment(text) => form += &format!("<!--{}-->", from_utf8(&text).ok()?),
            Event::PI(instruction) => {
                let target = from_utf8(instruction.target()).ok()?;
                form += &format!(
                    "<?{target} {}?>",
                    from_utf8(instruction.content()).ok()?.trim_start()
                );
            }
            Event::Eof if depth == 0 => return Some(Value::Word(Kind::Xml, form.into())),
            _ => return None,
        }
    }
}

fn start_tag(reader: &NsReader<&[u8]>, element: &BytesStart) -> Option<String> {
    let mut attributes = BTreeMap::new();
    for attribute in element.attributes() {
        let attribute = attribute.ok()?;
        if attribute.key.as_namespace_binding().is_none() {
            let name = full_name(reader.resolve_attribute(attribute.key).0, attribute.key.0)?;
            let value = from_utf8(&attribute.value).ok()?.replace(['\t', '\n'], " ");
            attributes.insert(name, escape(unescape(&value).ok()?).into_owned());
        }
    }
    let name = full_name(reader.resolve_element(element.name()).0, element.name().0)?;
    let attributes = attributes
        .iter()
        .map(|(name, value)| format!(" {name}=\"{value}\""));
    Some(format!("<{name}{}>", attributes.collect::<String>()))
}

fn full_name(namespace: ResolveResult, name: &[u8]) -> Option<String> {
    let namespace = match namespace {
        ResolveResult::Bound(namespace) => unescape(from_utf8(namespace.0).ok()?).ok()?,
        ResolveResult::Unbound => Cow::Borrowed(""),
        ResolveResult::Unknown(_) => return None,
    };
    Some(format!(
        "\"{}\"{}",
        escape(namespace),
        from_utf8(name).ok()?
    ))
}

//! URIs (RFC 3986): resolving one against another, and a URI's six parts.

use oxiri::{Iri, IriRef};

use super::Values;
use super::numbers::integer;
use super::strings::{string, text};
use crate::datatypes::lexical::{self, word};
use crate::datatypes::value::{Kind, Value};

pub(super) fn resolve(operands: Values) -> Option<Value> {
    let base = Iri::parse(text(operands[1])?).ok()?;
    word(Kind::Uri, base.resolve(text(operands[0])?).ok()?.as_str())
}

/// From the scheme, host, port, path, query and fragment. An empty string leaves a part out.
pub(super) fn build(parts: Values) -> Option<Value> {
    let marked = |before: &str, index: usize, after: &str| {
        let number = integer(parts[index])
            .filter(|_| index == 2)
            .map(|port| port.to_string());
        let part = number.as_deref().or(text(parts[index]))?;
        Some(if part.is_empty() {
            String::new()
        } else {
            format!("{before}{part}{after}")
        })
    };
    let marks = [
        ("", ":"),
        ("//", ""),
        (":", ""),
        ("", ""),
        ("?", ""),
        ("#", ""),
    ];
    let parts = marks
        .iter()
        .enumerate()
        .map(|(index, (before, after))| marked(before, index, after));
    let uri: String = parts.collect::<Option<_>>()?;
    word(Kind::Uri, IriRef::parse(uri).ok()?.as_str())
}

pub(super) fn parts(uri: &Value) -> Option<Vec<Value>> {
    let uri = IriRef::parse(text(uri).filter(|_| uri.kind() == Kind::Uri)?).ok()?;
    let authority = uri.authority().unwrap_or_default();
    let authority = authority.rsplit('@').next()?;
    // An IPv6 address has colons too, within brackets.
    let (host, port) = (authority
        .rsplit_once(':')
        .filter(|(_, port)| !port.contains(']')))
    .unwrap_or((authority, ""));
    let part = |part: Option<&str>| string(part.unwrap_or_default());
    let port = lexical::integer(port)
        .map(Value::number)
        .or_else(|| string(""));
    let parts = [
        part(uri.scheme()),
        string(host),
        port,
        string(uri.path()),
        part(uri.query()),
        part(uri.fragment()),
    ];
    parts.into_iter().collect()
}

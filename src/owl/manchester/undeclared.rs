//! Names that no frame declares. Protégé refuses them; here they are read, and one that is close to
//! a declared name is reported as a likely misspelling.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::lexer::{Kind, Token};
use super::lexicon::local_name;
use crate::owl::{Builder, Kind as Entity, Kinds, WarningKind};

/// The pairs of names that are compared, which takes some tenths of a second.
const COMPARISONS: usize = 2_000_000;
const REPORTS: usize = 10;
const MAX_EDITS: u32 = 2;

/// Reports a name that is used as one of the `wanted` kinds and `declared` as none of them, if the
/// entity that this makes is surely not the one that was meant.
pub(super) fn note_use(name: Token, wanted: &[Entity], declared: Kinds, builder: &mut Builder) {
    let is_property = matches!(wanted[0], Entity::ObjectProperty | Entity::DataProperty);
    let (kind, fault) = if is_property && declared.is_property() {
        let fault = "is declared as one kind of property and used as another; OWL keeps the kinds \
                     apart, so what is said of one kind may not reach the other";
        (WarningKind::Unmapped, fault)
    } else if name.kind == Kind::Label && declared == Kinds::default() {
        let fault = "is not declared; in a file, a name in quotes does not stand for a label";
        (WarningKind::Misspelt, fault)
    } else {
        return;
    };
    let others = &mut builder.draft.remarks.others;
    let remark = (kind, format!("{} {fault}", name.describe()));
    if others.iter().filter(|it| it.0 == kind).count() < REPORTS && !others.contains(&remark) {
        others.push(remark);
    }
}

/// Reports those of the `fresh` IRIs, by id, that look like misspellings.
pub(super) fn report(fresh: Range<u32>, builder: &mut Builder) {
    let split = |id| {
        let iri: &str = builder.interner.get(id);
        iri.split_at(iri.len() - local_name(iri).len())
    };
    let is_declared = |&id: &u32| builder.kinds_of(id) != Kinds::default();
    let undeclared = Vec::from_iter(fresh.clone().filter(|id| !is_declared(id)).map(split));
    if undeclared.is_empty() {
        return;
    }
    let mut by_namespace = FxHashMap::from_iter(undeclared.iter().map(|it| (it.0, Vec::new())));
    for (namespace, name) in (0..fresh.end).filter(is_declared).map(split) {
        // The standard terms have a check of their own.
        if let Some(names) = by_namespace.get_mut(namespace)
            && !crate::owl::vocabulary::is_reserved(namespace)
        {
            names.push((name, tally(name)));
        }
    }
    let (mut compared, mut sentences) = (0, Vec::new());
    for (namespace, name) in undeclared {
        let (declared, own) = (&by_namespace[namespace], tally(name));
        let alike = declared.iter().filter(|it| may_be_near(&it.1, &own));
        let near = alike.filter_map(|it| Some((edits(name, it.0)?, it.0)));
        if let Some((_, likely)) = near.min() {
            let sentence = format!("`{name}` is not declared; did you mean `{likely}`?");
            sentences.push((WarningKind::Misspelt, sentence));
        }
        compared += declared.len();
        if compared > COMPARISONS || sentences.len() == REPORTS {
            break;
        }
    }
    builder.draft.remarks.others.append(&mut sentences);
}

/// How often a name has each ASCII character. Some share a place, such as the two cases of a letter.
fn tally(name: &str) -> [u8; 32] {
    let mut counts = [0u8; 32];
    for byte in name.bytes().filter(u8::is_ascii) {
        let count = &mut counts[usize::from(byte % 32)];
        *count = count.saturating_add(1);
    }
    counts
}

/// An edit takes away one character at most, and brings one at most.
fn may_be_near(one: &[u8; 32], other: &[u8; 32]) -> bool {
    let differences = one
        .iter()
        .zip(other)
        .map(|(a, b)| u32::from(a.abs_diff(*b)));
    differences.sum::<u32>() <= 2 * MAX_EDITS
}

/// The edits between two names, if they are few enough for a slip of the hand. Names that differ
/// only in their digits are two of a series.
fn edits(written: &str, declared: &str) -> Option<usize> {
    let limit = match written.len() {
        0..=2 | 100.. => return None,
        3 => 0,
        4..=7 => 1,
        _ => MAX_EDITS as usize,
    };
    let is_letter = |byte: &u8| !byte.is_ascii_digit();
    let letters = [written, declared].map(|name| name.bytes().filter(is_letter));
    let [first, second] = letters;
    if written.len().abs_diff(declared.len()) > limit || first.eq(second) {
        return None;
    }
    let edits = strsim::osa_distance(&written.to_lowercase(), &declared.to_lowercase());
    (edits <= limit).then_some(edits)
}

//! JSON: the fields that every command's answer has, and the shapes that commands share.

use std::io::{self, Write};

use serde::Serialize;
use serde_json::ser::{Formatter, PrettyFormatter};

use super::View;
use crate::Lexicon;
use crate::cli::Console;
use crate::cli::text::is_control;
use crate::{Group, Warning, WarningKind};

#[derive(Serialize)]
struct Answer<'a, T> {
    #[serde(flatten)]
    body: &'a T,
    complete: bool,
    warnings: Vec<Notice<'a>>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Notice<'a> {
    kind: WarningKind,
    message: &'a str,
    may_lose_inferences: bool,
}

/// Writes the fields of `body`, and then `complete` and `warnings`.
pub(in crate::cli) fn write(
    out: &mut dyn Write,
    console: &Console,
    body: &impl Serialize,
) -> io::Result<()> {
    fn notice(warning: &Warning) -> Notice<'_> {
        Notice {
            kind: warning.kind,
            message: &warning.message,
            may_lose_inferences: warning.may_lose_inferences(),
        }
    }
    let warnings = console.warnings();
    let answer = Answer {
        body,
        complete: console.is_complete(),
        warnings: warnings.iter().map(notice).collect(),
    };
    answer.serialize(&mut serde_json::Serializer::with_formatter(
        &mut *out,
        Printable(PrettyFormatter::new()),
    ))?;
    writeln!(out)
}

/// Also escapes the control characters that JSON lets through.
struct Printable<'a>(PrettyFormatter<'a>);

macro_rules! as_pretty {
    ($($method:ident($($first:ident)?))*) => {$(
        fn $method<W: ?Sized + Write>(&mut self, out: &mut W $(, $first: bool)?) -> io::Result<()> {
            self.0.$method(out $(, $first)?)
        }
    )*};
}

impl Formatter for Printable<'_> {
    as_pretty! {
        begin_array() end_array() begin_array_value(first) end_array_value()
        begin_object() end_object() begin_object_key(first) begin_object_value() end_object_value()
    }

    fn write_string_fragment<W: ?Sized + Write>(
        &mut self,
        out: &mut W,
        fragment: &str,
    ) -> io::Result<()> {
        for piece in fragment.split_inclusive(is_control) {
            match piece
                .char_indices()
                .next_back()
                .filter(|&(_, last)| is_control(last))
            {
                Some((at, last)) => write!(out, "{}\\u{:04x}", &piece[..at], u32::from(last))?,
                None => out.write_all(piece.as_bytes())?,
            }
        }
        Ok(())
    }
}

#[derive(Serialize)]
pub(in crate::cli) struct Entity<'a> {
    iri: &'a str,
    label: Option<&'a str>,
}

impl<'a> Entity<'a> {
    pub fn new(iri: &'a str, lexicon: &'a Lexicon) -> Self {
        Self {
            iri,
            label: lexicon.label(iri),
        }
    }

    /// In the order of their IRIs.
    pub fn all(iris: impl IntoIterator<Item = &'a str>, lexicon: &'a Lexicon) -> Vec<Self> {
        sorted(iris)
            .into_iter()
            .map(|iri| Self::new(iri, lexicon))
            .collect()
    }
}

pub(in crate::cli) fn sorted<'a>(iris: impl IntoIterator<Item = &'a str>) -> Vec<&'a str> {
    let mut iris = Vec::from_iter(iris);
    iris.sort_unstable();
    iris
}

/// A class or property, and its place in the hierarchy.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(in crate::cli) struct Place<'a> {
    #[serde(flatten)]
    entity: Entity<'a>,
    satisfiable: bool,
    equivalents: Vec<&'a str>,
    parents: Vec<&'a str>,
    inferred_parents: Vec<&'a str>,
}

/// Every member but the built-in top and bottom, in the order of their IRIs.
pub(in crate::cli) fn places<'a>(view: &View<'a>) -> Vec<Place<'a>> {
    let mut places = Vec::new();
    for group in view.hierarchy.groups() {
        let inferred = group
            .parents()
            .filter(|&parent| !group.is_stated_below(parent));
        let inferred = sorted(inferred.flat_map(Group::members));
        let parents = sorted(group.parents().flat_map(Group::members));
        // Thousands may be unsatisfiable, so each names only the bottom.
        let equivalents =
            sorted(
                group
                    .members()
                    .take(if group.is_bottom() { 1 } else { usize::MAX }),
            );
        let own = group
            .members()
            .skip(usize::from(group.is_top() || group.is_bottom()));
        places.extend(own.map(|iri| {
            Place {
                entity: Entity::new(iri, view.lexicon),
                satisfiable: !group.is_bottom(),
                equivalents: equivalents
                    .iter()
                    .copied()
                    .filter(|&other| other != iri)
                    .collect(),
                parents: parents.clone(),
                inferred_parents: inferred.clone(),
            }
        }));
    }
    places.sort_unstable_by_key(|place| place.entity.iri);
    places
}

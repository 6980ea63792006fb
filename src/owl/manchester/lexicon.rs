//! The names by which people refer to an ontology's entities: IRIs, prefixed names, local names
//! and labels. [`Lexicon::short_name`] gives a name that [`Lexicon::find`] reads back.

use std::borrow::Cow;

use horned_owl::model::{AnnotationSubject, AnnotationValue, ArcStr, Component, Literal};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::lexer::{Kind, Token, ends_word};
use super::parser::{Parsed, bare_literal};
use super::{Fault, describe_kinds, only_kind};
use crate::owl::vocabulary::{SHORTHAND, STANDARD_PREFIXES, Term};
use crate::owl::{Iri, Kind as Entity};
use crate::owl::{Kinds, Statement, signature};

const KINDS: [Entity; 6] = [
    Entity::Class,
    Entity::ObjectProperty,
    Entity::DataProperty,
    Entity::NamedIndividual,
    Entity::Datatype,
    Entity::AnnotationProperty,
];

const BUILT_IN: [(Entity, &str, &str); 8] = [
    (Entity::Class, "owl", "Thing Nothing"),
    (
        Entity::ObjectProperty,
        "owl",
        "topObjectProperty bottomObjectProperty",
    ),
    (
        Entity::DataProperty,
        "owl",
        "topDataProperty bottomDataProperty",
    ),
    (
        Entity::AnnotationProperty,
        "rdfs",
        "label comment seeAlso isDefinedBy",
    ),
    (Entity::Datatype, "owl", "real rational"),
    (Entity::Datatype, "rdfs", "Literal"),
    (
        Entity::Datatype,
        "rdf",
        "PlainLiteral XMLLiteral langString",
    ),
    (
        Entity::Datatype,
        "xsd",
        "decimal integer nonNegativeInteger nonPositiveInteger positiveInteger negativeInteger \
         long int short byte unsignedLong unsignedInt unsignedShort unsignedByte double float \
         string normalizedString token language Name NCName NMTOKEN boolean hexBinary \
         base64Binary anyURI dateTime dateTimeStamp date time gYear gYearMonth duration",
    ),
];

/// The built-in entity with this local name, among those of the `kinds`.
pub(super) fn built_in(name: &str, kinds: &[Entity]) -> Option<String> {
    let has_name = |names: &str| names.split(' ').any(|it| it == name);
    let (_, prefix, _) = BUILT_IN
        .iter()
        .find(|it| kinds.contains(&it.0) && has_name(it.2))?;
    let (_, namespace) = STANDARD_PREFIXES.iter().find(|it| it.0 == *prefix)?;
    Some([namespace, name].concat())
}

const KEYWORDS: [&str; 14] = [
    "and", "or", "not", "that", "some", "only", "value", "self", "min", "max", "exactly",
    "inverse", "o", "onlysome",
];

#[derive(Debug)]
struct Entry {
    iri: ArcStr,
    kinds: Kinds,
    /// The label to show, and its [`label_rank`].
    label: Option<(u8, ArcStr)>,
}

impl Entry {
    /// No kinds stand for any kind.
    fn is(&self, kinds: &[Entity]) -> bool {
        kinds.is_empty() || kinds.iter().any(|&kind| self.kinds.has(kind))
    }
}

type Index = FxHashMap<ArcStr, SmallVec<[u32; 2]>>;

#[derive(Debug, Default)]
pub(crate) struct Lexicon {
    entries: Vec<Entry>,
    by_iri: FxHashMap<ArcStr, u32>,
    by_label: Index,
    by_local_name: Index,
    /// By the id that an OBO file gives a relation. It serves only where nothing else has that name.
    by_shorthand: Index,
    /// Earlier ones win.
    prefixes: Vec<(String, String)>,
}

/// The property, the subject and the text of an annotation that may give a name.
fn as_name(statement: &Statement) -> Option<(&str, &Iri, &Literal<ArcStr>)> {
    let Component::AnnotationAssertion(assertion) = &statement.component else {
        return None;
    };
    match (&assertion.subject, &assertion.ann.av) {
        (AnnotationSubject::IRI(iri), AnnotationValue::Literal(text)) => {
            Some((&assertion.ann.ap, iri, text))
        }
        _ => None,
    }
}

/// How fit a label is to be shown; lower is better. One in another language than English is shown
/// only in place of a local name that is a code.
pub(crate) fn label_rank(iri: &str, label: &Literal<ArcStr>) -> Option<u8> {
    match label {
        _ if label.literal().trim().is_empty() => None,
        Literal::Language { lang, .. } if lang.eq_ignore_ascii_case("en") => Some(0),
        Literal::Language { lang, .. } if lang.to_ascii_lowercase().starts_with("en-") => Some(2),
        Literal::Language { .. } => local_name(iri)
            .contains(|c: char| c.is_ascii_digit())
            .then_some(3),
        _ => Some(1),
    }
}

pub(crate) fn local_name(iri: &str) -> &str {
    iri.rsplit(['#', '/', ':']).next().unwrap_or(iri)
}

/// Whether the lexer reads `text` as one word with nothing to unescape.
fn is_one_word(text: &str) -> bool {
    !text.bytes().any(|byte| ends_word(byte) || byte == b'\\')
        && !text.contains("->")
        && !text.starts_with(['\'', '#', '@'])
}

fn needs_quotes(name: &str) -> bool {
    let token = Token {
        kind: Kind::Word,
        text: name,
        offset: 0,
    };
    !is_one_word(name)
        || name.contains(':')
        || bare_literal(token).is_some()
        || KEYWORDS.iter().any(|word| name.eq_ignore_ascii_case(word))
        || super::is_axiom_keyword(name)
}

fn quote(name: &str) -> String {
    format!("'{}'", name.replace('\\', "\\\\").replace('\'', "\\'"))
}

impl Lexicon {
    pub fn new<'a>(
        statements: impl Iterator<Item = &'a Statement> + Clone,
        prefixes: impl Iterator<Item = &'a (String, String)>,
    ) -> Self {
        Self::with_entities([], statements, prefixes)
    }

    /// Like [`Self::new`], with entities that the statements need not mention.
    pub fn with_entities<'a>(
        entities: impl IntoIterator<Item = (Entity, &'a Iri)>,
        statements: impl Iterator<Item = &'a Statement> + Clone,
        prefixes: impl Iterator<Item = &'a (String, String)>,
    ) -> Self {
        let mut lexicon = Self::default();
        lexicon.prefixes.extend(prefixes.cloned());
        let standard = STANDARD_PREFIXES.map(|(name, iri)| (name.to_owned(), iri.to_owned()));
        lexicon.prefixes.extend(standard);
        for (kind, prefix, names) in BUILT_IN {
            let namespaces = STANDARD_PREFIXES.iter().filter(|(name, _)| *name == prefix);
            for (_, namespace) in namespaces {
                for name in names.split(' ') {
                    lexicon.add(kind, &format!("{namespace}{name}").into());
                }
            }
        }
        for (kind, iri) in entities {
            lexicon.add(kind, &iri.underlying());
        }
        for statement in statements.clone() {
            signature(statement, &mut |kind, iri| {
                lexicon.add(kind, &iri.underlying())
            });
        }
        for (property, iri, text) in statements.filter_map(as_name) {
            if property == Term::Label.iri() {
                lexicon.add_label(iri, text);
            } else if property == SHORTHAND {
                let bearers = lexicon.by_shorthand.entry(text.literal().as_str().into());
                bearers
                    .or_default()
                    .extend(lexicon.by_iri.get(&**iri).copied());
            }
        }
        lexicon
    }

    fn add(&mut self, kind: Entity, iri: &ArcStr) {
        let index = *self.by_iri.entry(iri.clone()).or_insert_with(|| {
            let index = self.entries.len() as u32;
            self.entries.push(Entry {
                iri: iri.clone(),
                kinds: Kinds::default(),
                label: None,
            });
            self.by_local_name
                .entry(local_name(iri).into())
                .or_default()
                .push(index);
            index
        });
        self.entries[index as usize].kinds.insert(kind);
    }

    fn add_label(&mut self, iri: &str, label: &Literal<ArcStr>) {
        let Some(&index) = self.by_iri.get(iri) else {
            return;
        };
        let text = ArcStr::from(label.literal().as_str());
        let bearers = self.by_label.entry(text.clone()).or_default();
        bearers.push(index);
        let shown = &mut self.entries[index as usize].label;
        if let Some(new) = label_rank(iri, label).map(|rank| (rank, text)) {
            *shown = Some(shown.take().map_or(new.clone(), |old| old.min(new)));
        }
    }

    fn entry(&self, iri: &str) -> Option<&Entry> {
        Some(&self.entries[*self.by_iri.get(iri)? as usize])
    }

    /// The label by which to show an entity, as it was written.
    pub fn label(&self, iri: &str) -> Option<&str> {
        Some(&self.entry(iri)?.label.as_ref()?.1)
    }

    /// The first of an entity's label, local name, prefixed name and IRI that names nothing else,
    /// as it is written in an expression.
    pub fn short_name<'a>(&'a self, iri: &'a str) -> Cow<'a, str> {
        let own = self.entry(iri).map(|entry| entry.kinds).unwrap_or_default();
        let kinds = SmallVec::<[_; 6]>::from_iter(KINDS.into_iter().filter(|&kind| own.has(kind)));
        let is_standard = STANDARD_PREFIXES
            .iter()
            .any(|(_, namespace)| iri.starts_with(namespace));
        let names = self.label(iri).into_iter().chain([local_name(iri)]);
        for name in names.filter(|name| !name.is_empty() && !is_standard) {
            let quoted = needs_quotes(name);
            if self
                .named(name, quoted, &kinds)
                .all(|entry| &*entry.iri == iri)
            {
                return if quoted {
                    quote(name).into()
                } else {
                    name.into()
                };
            }
        }
        self.prefixed_name(iri).into()
    }

    /// A name for lists and pictures: [`Self::short_name`] without quotes, but with the label
    /// even where another entity shares it.
    pub fn title(&self, iri: &str) -> String {
        let short = self.short_name(iri);
        match self.label(iri) {
            Some(label) if short == label || short == quote(label) => label.to_owned(),
            Some(label) => format!("{label} ({short})"),
            None if short == quote(local_name(iri)) => local_name(iri).to_owned(),
            None => short.into_owned(),
        }
    }

    pub fn identifier(&self, iri: &str) -> String {
        let obo = iri.strip_prefix("http://purl.obolibrary.org/obo/");
        let obo = obo.filter(|it| it.contains('_') && !it.contains(['/', '#']));
        let prefixed = self.prefixed_name(iri);
        match obo {
            Some(local) => local.replacen('_', ":", 1),
            None if !prefixed.starts_with([':', '<']) || local_name(iri).is_empty() => prefixed,
            None => local_name(iri).to_owned(),
        }
    }

    fn prefixed_name(&self, iri: &str) -> String {
        let forms = self.prefixes.iter().filter_map(|(name, namespace)| {
            let local = iri.strip_prefix(namespace)?;
            let reads_back = self.namespace(name) == Some(namespace) && is_one_word(local);
            (reads_back && !local.is_empty()).then(|| format!("{name}:{local}"))
        });
        forms
            .min_by_key(String::len)
            .unwrap_or_else(|| format!("<{iri}>"))
    }

    fn namespace(&self, prefix: &str) -> Option<&String> {
        Some(&self.prefixes.iter().find(|(name, _)| name == prefix)?.1)
    }

    /// The entities with this label or, if there are none, this local name; without quotes, the
    /// other way round.
    fn named<'a>(
        &'a self,
        name: &str,
        quoted: bool,
        kinds: &[Entity],
    ) -> impl Iterator<Item = &'a Entry> {
        let mut indexes = [&self.by_label, &self.by_local_name];
        if !quoted {
            indexes.reverse();
        }
        let [first, second] = indexes.map(|index| {
            let entries = index
                .get(name)
                .into_iter()
                .flatten()
                .map(|&at| &self.entries[at as usize]);
            entries.filter(move |entry| entry.is(kinds))
        });
        if first.clone().next().is_some() {
            first
        } else {
            second
        }
    }

    fn candidates(&self, token: Token, kinds: &[Entity]) -> Vec<&Entry> {
        let name = token.content();
        let expanded = name.split_once(':').filter(|_| token.kind == Kind::Word);
        let expanded = expanded
            .and_then(|(prefix, local)| Some(format!("{}{local}", self.namespace(prefix)?)));
        let by_iri = self.entry(expanded.as_deref().unwrap_or(&name));
        let mut found: Vec<_> = by_iri.into_iter().filter(|entry| entry.is(kinds)).collect();
        if found.is_empty() && token.kind != Kind::Iri {
            found.extend(self.named(&name, token.kind == Kind::Label, kinds));
        }
        // An OBO identifier such as `GO:0008150` has the local name `GO_0008150`.
        if found.is_empty() && token.kind == Kind::Word && expanded.is_none() {
            found.extend(self.named(&name.replacen(':', "_", 1), false, kinds));
        }
        // A relation's id, such as `part_of`. Where no file records it, it is mostly the label.
        if found.is_empty() && token.kind == Kind::Word {
            let by_label = || self.by_label.get(&*name.replace('_', " "));
            let bearers = self
                .by_shorthand
                .get(&*name)
                .or_else(by_label)
                .into_iter()
                .flatten();
            let entries = bearers.map(|&at| &self.entries[at as usize]);
            found.extend(entries.filter(|it| it.is(kinds) && it.is(&[Entity::ObjectProperty])));
        }
        found.sort_unstable_by_key(|entry| &entry.iri);
        found.dedup_by_key(|entry| entry.iri.clone());
        found
    }

    /// The one entity of the `kinds` that `token` names.
    pub(super) fn find(&self, token: Token, kinds: &[Entity]) -> Parsed<(&str, Option<Entity>)> {
        let name = token.describe();
        let cause = match self.candidates(token, kinds)[..] {
            [only] => return Ok((&only.iri, only_kind(only.kinds, kinds))),
            [] => self.why_unknown(token, kinds),
            ref several => {
                let names = several
                    .iter()
                    .take(10)
                    .map(|entry| self.prefixed_name(&entry.iri));
                let more = if several.len() > 10 { ", …" } else { "" };
                format!(
                    "{name} is ambiguous: it may be {}{more}",
                    names.collect::<Vec<_>>().join(" or ")
                )
            }
        };
        Err(Fault::new(token.offset, cause))
    }

    fn why_unknown(&self, token: Token, kinds: &[Entity]) -> String {
        let (name, wanted) = (token.describe(), describe_kinds(kinds));
        let other = self
            .candidates(token, &[])
            .first()
            .and_then(|entry| KINDS.into_iter().find(|&kind| entry.kinds.has(kind)));
        if let Some(kind) = other {
            let hint = match (kind, kinds.contains(&Entity::Class)) {
                (Entity::ObjectProperty | Entity::DataProperty, true) => {
                    "; follow it with `some`, `only`, `value`, `min`, `max` or `exactly`"
                }
                (Entity::NamedIndividual, true) => "; put it in braces, or use `value`",
                _ => "",
            };
            return format!("{name} is {}, not {wanted}{hint}", describe_kinds(&[kind]));
        }
        match &self.nearest(token, kinds)[..] {
            [] => format!("{name} is not {wanted} of this ontology"),
            near => format!(
                "{name} is not {wanted} of this ontology; did you mean {}?",
                near.join(" or ")
            ),
        }
    }

    /// Up to three entities whose label or local name is a few edits from what was written, or contains it.
    fn nearest(&self, token: Token, kinds: &[Entity]) -> Vec<Cow<'_, str>> {
        let written = token.content().to_lowercase();
        let written = if token.kind == Kind::Label {
            &written
        } else {
            local_name(&written)
        };
        let limit = 1 + written.len() / 3;
        let mut near = Vec::new();
        for (name, bearers) in self.by_label.iter().chain(&self.by_local_name) {
            let name = name.to_lowercase();
            let extra = name.len().abs_diff(written.len());
            let edits = (extra <= limit).then(|| strsim::osa_distance(&name, written));
            let contains =
                || (written.len() >= 3 && name.contains(written)).then_some(limit + extra);
            if let Some(distance) = edits.filter(|&edits| edits <= limit).or_else(contains) {
                let entries = bearers.iter().map(|&at| &self.entries[at as usize]);
                near.extend(
                    entries
                        .filter(|entry| entry.is(kinds))
                        .map(|entry| (distance, &entry.iri)),
                );
            }
        }
        near.sort_unstable();
        let mut names = Vec::new();
        for name in near.into_iter().map(|(_, iri)| self.short_name(iri)) {
            if names.len() == 3 {
                break;
            } else if !names.contains(&name) {
                names.push(name);
            }
        }
        names
    }
}

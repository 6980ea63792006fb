//! Random ontologies through the formats that arrange a document by entity.

use fastrand::Rng;
use horned_owl::model::Component;

use super::*;
use crate::owl::manchester::write::upright;
use crate::owl::{Loss, declared};

/// A term of functional syntax.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Tree(String, Vec<Tree>);

/// Parses terms up to a closing bracket.
fn trees(text: &mut std::str::Chars) -> Vec<Tree> {
    let (mut all, mut word, mut is_quoted) = (Vec::new(), String::new(), false);
    while let Some(next) = text.next() {
        match next {
            '\\' => word.extend([next].into_iter().chain(text.next())),
            '(' if !is_quoted => all.push(normal(std::mem::take(&mut word), trees(text))),
            ')' | ' ' | '\n' if !is_quoted => {
                let word = std::mem::take(&mut word);
                let name = if word.starts_with("_:") { "_:" } else { &word };
                all.extend((!name.is_empty()).then(|| Tree(name.to_owned(), Vec::new())));
                if next == ')' {
                    break;
                }
            }
            _ => word.push(next),
        }
        is_quoted ^= next == '"';
    }
    all
}

/// Sets are sorted, a filler that says nothing goes, and `≤0 r.C` is `∀r.¬C`.
fn normal(name: String, mut parts: Vec<Tree>) -> Tree {
    let is_set = [
        "Equivalent",
        "Disjoint",
        "Inverse",
        "ObjectIntersection",
        "ObjectUnion",
        "DataIntersection",
        "DataUnion",
    ];
    if is_set.iter().any(|it| name.starts_with(it)) && name != "DisjointUnion" {
        parts.sort();
        parts.dedup();
    }
    if name.ends_with("Cardinality") {
        parts.pop_if(|it| it.0 == "rdfs:Literal" || it.0 == "owl:Thing");
    }
    match (&*name, &parts[..]) {
        (
            "ObjectIntersectionOf" | "ObjectUnionOf" | "DataIntersectionOf" | "DataUnionOf",
            [only],
        ) => only.clone(),
        ("ObjectMaxCardinality" | "ObjectExactCardinality", [n, role, filler]) if n.0 == "0" => {
            let none = Tree("ObjectComplementOf".to_owned(), vec![filler.clone()]);
            Tree("ObjectAllValuesFrom".to_owned(), vec![role.clone(), none])
        }
        _ => Tree(name, parts),
    }
}

fn spelt(tree: &Tree) -> String {
    let parts = Vec::from_iter(tree.1.iter().map(spelt)).join(" ");
    format!("{}({parts})", tree.0).replace("()", "")
}

/// The statements, with no regard to the order of operands or the names of anonymous individuals.
fn canonical(statements: impl IntoIterator<Item = Statement>) -> BTreeSet<String> {
    let document = Document {
        statements: statements.into_iter().collect(),
        ..Document::default()
    };
    let text = written(&document, Format::Functional);
    let ontology = trees(&mut text.chars()).pop().unwrap();
    ontology.1.iter().map(spelt).collect()
}

fn bare_logic(document: &Document) -> BTreeSet<String> {
    let logical = document.statements.iter().filter(|it| is_logical(it));
    canonical(logical.map(|it| upright(&it.component.clone().into()).into_owned()))
}

#[track_caller]
fn assert_same(expected: &BTreeSet<String>, found: &BTreeSet<String>, text: &str) {
    let missing = Vec::from_iter(expected.difference(found));
    let extra = Vec::from_iter(found.difference(expected));
    assert!(
        missing.is_empty() && extra.is_empty(),
        "{text}\nmissing {missing:#?}\nextra {extra:#?}"
    );
}

fn there_and_back(document: &Document, format: Format) -> (String, Losses, Document) {
    let options = OboOptions {
        check: false,
        ..OboOptions::default()
    };
    let (text, losses) = try_write(document, format, &options).unwrap();
    let mut loaded = read(&text);
    assert_eq!(loaded.left_out, 0, "{text}\n{:?}", loaded.warnings);
    (text, losses, loaded.documents.remove(0))
}

#[test]
fn manchester_syntax_holds_everything_but_the_annotations_of_rules() {
    for seed in 0..200 {
        let document = read(random::ontology(seed, 25)).documents.remove(0);
        let (text, losses, again) = there_and_back(&document, Format::Manchester);
        let mut lost = 0;
        let expected = canonical(document.statements.iter().map(|it| {
            let mut it = upright(it).into_owned();
            if matches!(it.component, Component::Rule(_)) {
                lost += std::mem::take(&mut it.ann).len();
            }
            it
        }));
        // A frame declares its entity, even if that is OWL's own or a union of one class.
        let mut found = canonical(again.statements);
        found.retain(|it| expected.contains(it) || !it.starts_with("Declaration(Class("));
        assert_same(&expected, &found, &text);
        assert_eq!(losses.tallies.values().map(|it| it.0).sum::<usize>(), lost);
    }
}

/// Each `%x` stands for one of the `PARTS`.
const OBO_AXIOMS: [&str; 34] = [
    "SubClassOf(%@%c %C)",
    "SubClassOf(%@%c %C)",
    "SubClassOf(%@ObjectIntersectionOf(%c ObjectSomeValuesFrom(%r %c)) %C)",
    "EquivalentClasses(%@%c %C)",
    "EquivalentClasses(%@ObjectIntersectionOf(%C %C %C) %c)",
    "EquivalentClasses(%@%c ObjectUnionOf(%c %c))",
    "EquivalentClasses(%@%c ObjectSomeValuesFrom(%r ObjectIntersectionOf(%c %C)))",
    "DisjointClasses(%@%c %C)",
    "SubObjectPropertyOf(%@%r %r)",
    "SubObjectPropertyOf(%@ObjectPropertyChain(%r %r) %r)",
    "SubObjectPropertyOf(Annotation(obo:IAO_isReversiblePropertyChain \"true\") ObjectPropertyChain(%r %r) %r)",
    "%sObjectProperties(%@%r %r)",
    "ObjectProperty%d(%@%r %C)",
    "%kObjectProperty(%@%r)",
    "ClassAssertion(%@%c %e)",
    "ObjectPropertyAssertion(%@%r %e %e)",
    "AnnotationAssertion(%@%t %e %l)",
    "AnnotationAssertion(%@%t %e %l)",
    "AnnotationAssertion(%@%t %e %l)",
    "AnnotationAssertion(%@%a %e %v)",
    "AnnotationAssertion(%@%a %e %v)",
    "AnnotationAssertion(%@%f %e %b)",
    "AnnotationAssertion(%@%f %r %b)",
    "AnnotationAssertion(oio:is_metadata_tag %a \"true\"^^xsd:boolean)",
    "AnnotationAssertion(oio:is_class_level %r \"true\"^^xsd:boolean)",
    "AnnotationAssertion(oio:shorthand %r %n)",
    "AnnotationAssertion(oio:id %e %n)",
    "AnnotationAssertion(%@oio:hasDbXref %r %n)",
    "AnnotationAssertion(%@oio:hasDbXref %r %n)",
    "AnnotationAssertion(%@oio:consider %e %e)",
    "AnnotationAssertion(%@obo:IAO_0100001 %e %e)",
    "AnnotationAssertion(%@oio:inSubset %e <http://purl.obolibrary.org/obo/t#slim>)",
    "AnnotationAssertion(Annotation(oio:hasSynonymType obo:OMO_1) %@oio:hasExactSynonym %e %l)",
    "AnnotationAssertion(%@oio:hasAlternativeId %e \"T:old\")",
];

#[rustfmt::skip]
const PARTS: [(char, &[&str]); 15] = [
    ('c', &["obo:T_1", "obo:T_2", "obo:A_B_3", "<http://purl.obolibrary.org/obo/t#part_of>", "e:C", "<urn:x:D>", "<tag:no-id>"]),
    ('r', &["obo:RO_1", "obo:BFO_2", "<http://purl.obolibrary.org/obo/t#near>", "e:p"]),
    ('e', &["%c", "%c", "%r", "%a", "e:i"]),
    ('a', &["e:note", "obo:IAO_9", "oio:source", "oio:cardinality", "<http://f/a=b>"]),
    ('C', &[
        "%c", "%c", "ObjectSomeValuesFrom(%r %c)", "ObjectSomeValuesFrom(%r %c)",
        "ObjectAllValuesFrom(%r %c)", "ObjectHasValue(%r %c)", "owl:Thing",
        "ObjectMinCardinality(0 %r %c)", "ObjectMaxCardinality(0 %r %c)", "ObjectExactCardinality(2 %r %c)",
        "ObjectIntersectionOf(ObjectMaxCardinality(2 e:p e:C) ObjectMinCardinality(1 e:p %c))",
        "ObjectIntersectionOf(ObjectMaxCardinality(0 e:p e:C) ObjectMinCardinality(1 e:p e:C))",
        "ObjectIntersectionOf(ObjectSomeValuesFrom(%r e:C) ObjectAllValuesFrom(e:p e:C))",
    ]),
    ('t', &[
        "rdfs:label", "rdfs:comment", "obo:IAO_0000115", "oio:hasDbXref", "oio:hasBroadSynonym",
        "oio:hasOBONamespace", "oio:created_by", "obo:IAO_0000424",
    ]),
    ('f', &["owl:deprecated", "oio:is_transitive", "oio:is_cyclic", "oio:is_metadata_tag", "oio:builtin", "oio:is_a"]),
    ('b', &["\"true\"^^xsd:boolean", "\"false\"^^xsd:boolean", "\"true\""]),
    ('l', &["\"\"", "\"a\"", "\"X:1\"", "\" a ! b {c=\\\"d\\\"}, [e]: \\\\n\t\"", "\"é\n語\"", "\"!\""]),
    ('v', &["%l", "%e", "\"5\"^^xsd:integer", "\"x\"^^e:T"]),
    ('n', &["\"part_of\"", "\"near\"", "\"RO:1\"", "\"BFO:2\"", "\"e:p\"", "\"T:1\"", "\"X:1\""]),
    ('@', &["", "", "", "Annotation(oio:hasDbXref %l) ", "Annotation(%t %l) Annotation(oio:source %l) ", "Annotation(e:note %l) Annotation(oio:cardinality \"1\") "]),
    ('s', &["Equivalent", "Disjoint", "Inverse"]),
    ('d', &["Domain", "Range"]),
    ('k', &["Transitive", "Symmetric", "Asymmetric", "Reflexive", "Irreflexive", "Functional", "InverseFunctional"]),
];

fn fill(template: &str, rng: &mut Rng) -> String {
    let mut pieces = template.split('%');
    let mut text = pieces.next().unwrap().to_owned();
    for piece in pieces {
        let choices = PARTS.iter().find(|it| piece.starts_with(it.0)).unwrap().1;
        text += &fill(rng.choice(choices).unwrap(), rng);
        text += &piece[1..];
    }
    text
}

/// An ontology at and around the edge of what OBO has clauses for.
fn near_obo(seed: u64) -> Document {
    let mut rng = Rng::with_seed(seed);
    let mut text = String::from(
        "Prefix(obo:=<http://purl.obolibrary.org/obo/>) Prefix(e:=<http://e/>)
         Prefix(oio:=<http://www.geneontology.org/formats/oboInOwl#>)
         Ontology(obo:t.owl <http://purl.obolibrary.org/obo/t/1/t.owl>
         Annotation(oio:hasOBOFormatVersion \"1.2\")",
    );
    text += &fill("Annotation(%a %v) Annotation(rdfs:comment %l)\n", &mut rng);
    if seed.is_multiple_of(5) {
        text += "Annotation(oio:logical-definition-view-relation \"e:p\")\n";
    }
    for (part, kind) in [
        (0, "Class"),
        (1, "ObjectProperty"),
        (3, "AnnotationProperty"),
    ] {
        text.extend(
            PARTS[part]
                .1
                .iter()
                .map(|it| format!("Declaration({kind}({it}))\n")),
        );
    }
    for _ in 0..30 {
        text += &fill(rng.choice(OBO_AXIOMS).unwrap(), &mut rng);
        text += "\n";
    }
    read(text + ")").documents.remove(0)
}

#[test]
fn obo_holds_all_logic() {
    for seed in 0..200 {
        let source = random::ontology(seed, 25).replace('\r', "");
        let document = read(source).documents.remove(0);
        let (text, losses, again) = there_and_back(&document, Format::Obo);
        assert_same(&bare_logic(&document), &bare_logic(&again), &text);
        assert!(!losses.tallies.contains_key(&Loss::Axiom));
    }
}

#[test]
fn obo_holds_every_statement_whose_annotations_are_plain() {
    for seed in 0..400 {
        let document = near_obo(seed);
        let (text, losses, again) = there_and_back(&document, Format::Obo);
        assert!(losses.tallies.is_empty(), "{text}\n{losses:?}");
        let said = |it: &Document| {
            let all = it.statements.iter().cloned();
            canonical(all.filter(|it| declared(&it.component).is_none()))
        };
        let (expected, mut found) = (said(&document), said(&again));
        // The reader adds identifiers, the labels of tags, and what an `alt_id` stands for.
        let is_added = |it: &str| {
            let rest = it.strip_prefix("AnnotationAssertion(").unwrap_or_default();
            let words = Vec::from_iter(rest.split(' ').chain(["", ""]));
            let is_tag = words[1].contains("oboInOwl#") || words[1].contains("IAO_0");
            (words[0].ends_with("#id>") || words[0].ends_with("#shorthand>"))
                || words[0] == "rdfs:label" && is_tag
                || words[1].ends_with("T_old>")
        };
        found.retain(|it| expected.contains(it) || !is_added(it));
        assert_same(&expected, &found, &text);
    }
}

#[test]
fn obo_graphs_say_nothing_false_and_count_what_they_lack() {
    let mut kept = 0;
    for seed in 0..400 {
        let mut document = match seed % 2 {
            0 => near_obo(seed),
            _ => read(random::ontology(seed, 25)).documents.remove(0),
        };
        let mut seen = BTreeSet::new();
        (document.statements).retain(|it| {
            !is_logical(it)
                || seen.insert(canonical([
                    upright(&it.component.clone().into()).into_owned()
                ]))
        });
        let (text, losses, again) = there_and_back(&document, Format::OboGraphs);
        let (stated, found) = (bare_logic(&document), bare_logic(&again));
        assert!(
            found.is_subset(&stated),
            "{text}\n{:#?}",
            found.difference(&stated).next()
        );
        let lost = losses.tallies.get(&Loss::Axiom).map_or(0, |it| it.0);
        assert_eq!(
            found.len() + lost,
            stated.len(),
            "{text}\n{stated:#?}\n{found:#?}"
        );
        kept += found.len();
    }
    assert!(kept > 1_000, "{kept}");
}

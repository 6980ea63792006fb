//! Mutated documents: a reader may refuse one but not panic, and what it accepts must be written
//! and read back. The ignored tests do this for ten minutes on each reader:
//!
//!     cargo test --lib fuzzing -- --ignored --nocapture

use std::time::{Duration, Instant};

use fastrand::Rng;
use oxrdfio::{JsonLdProfileSet, RdfFormat, RdfParser, RdfSerializer};

use super::*;
use crate::owl::{Annotations, Syntax};

const MANCHESTER: &str = r#"Prefix: : <http://e/>
Ontology: <http://e/o> <http://e/v> Annotations: Annotations: :n 1 rdfs:label "a\"b"@en # c
AnnotationProperty: :n SubPropertyOf: rdfs:label Domain: :A
Datatype: :T EquivalentTo: xsd:int[>= 1, < 2.5] or not {1.0e3f, "x"^^:T}
ObjectProperty: :p Characteristics: Transitive, Functional InverseOf: inverse (:p)
  SubPropertyChain: :p o inverse :p Domain: :A Range: :A DisjointWith: :p
DataProperty: :d Range: xsd:string[length 3] SubPropertyOf: :d
Class: :A SubClassOf: Annotations: :n _:x :p some (:A and not :A), :d min 3 :T, :p Self
  EquivalentTo: :A that :p value :i or {:i, _:x} DisjointUnionOf: :A, :p exactly 1 HasKey: :p :d
Individual: :i Types: :A Facts: :p :i, not :d 5 SameAs: :i DifferentFrom: _:x
DisjointClasses: :A, :p only :A
Rule: :A(?<urn:x>), :d(?<urn:x>, 1) -> :p(?<urn:x>, :i)
"#;

const JSON_LD: &str = r#"{"@context": {"@vocab": "http://www.w3.org/2002/07/owl#", "@base": "http://e/",
  "e": "http://e/", "@language": "en", "u": {"@id": "unionOf", "@container": "@list", "@type": "@id"},
  "r": {"@reverse": "disjointWith"}, "m": {"@id": "e:m", "@container": "@language"},
  "K": {"@id": "Class", "@context": {"@propagate": false, "n": "@nest"}}, "j": {"@id": "e:j", "@type": "@json"}},
 "@graph": [{"@id": "A", "@type": ["K"], "u": ["B", {"complementOf": {"@id": "_:b"}}], "m": {"fr": "é"},
  "r": {"@id": "e:C"}, "n": {"e:n": [1.5e3, true, null, {"@value": "1", "@type": "e:T"}]}, "j": {"a": [1]},
  "@included": [{"@id": "_:b", "oneOf": {"@list": [{"@id": "i"}]}}]}]}"#;

const DOCTYPE: &str = "<?xml version='1.0' encoding='ISO-8859-1'?><!DOCTYPE x [<!-- c --><!ENTITY a 'http:&#47;/'><!ENTITY e \"&a;e/\">]>";

const RDF_XML: &str = "<owl:Class rdf:ID='1' xml:lang='en' rdfs:label='&e;'><owl:unionOf rdf:parseType='Collection'>
  <owl:Class xml:base='../x/' rdf:about='B'/><A rdf:nodeID='n'/></owl:unionOf>
  <n rdf:parseType='Literal'>a<b xmlns:u='urn:u' u:y='2'><![CDATA[<]]></b></n>
  <rdfs:subClassOf rdf:parseType='Resource'><owl:complementOf rdf:resource='&e;B'/></rdfs:subClassOf>
  <rdf:li rdf:datatype='T'>a<?p?>&#233;</rdf:li></owl:Class>";

const TURTLE: &str = "BASE <http://e/> <A> owl:oneOf (1 -2.5e0 true '''a\\u00e9'''@en_GB [ :p () ]) ; owl:unionOf _:l .
  _:l rdf:first :a\\.b ; rdf:rest _:l . # c\n<http://e/i> <http://e/p> \"x\"^^<http://e/T> .";

/// What is spliced in, between bars.
const PIECES: &str = "(|)|<|>|</|/>|\"|'|\\|&|&#0;|;|:|_:|#|[|]|{|}|,|.|=|!|@|^^|\n|\r| |\0|é|🦉|\u{feff}|%|-1|4294967296|<!--|]]>|//|..";

fn seeds(syntax: Syntax, rng: &mut Rng) -> Vec<String> {
    let mut random = |format| {
        let mut document = read(random::ontology(rng.u64(..), 3)).documents.remove(0);
        // Small documents mutate to more that is new.
        document
            .statements
            .retain(|it| is_logical(it) || rng.u8(..8) == 0);
        written(&document, format)
    };
    match syntax {
        Syntax::Functional => vec![random(Format::Functional)],
        Syntax::OwlXml => vec![random(Format::OwlXml), [DOCTYPE, &owl_xml("<Import>&e;</Import><Declaration><Class abbreviatedIRI='owl:A'/></Declaration>")].concat()],
        Syntax::RdfXml => vec![random(Format::RdfXml), [DOCTYPE, &rdf_xml(RDF_XML)].concat()],
        Syntax::Turtle => vec![random(Format::Turtle), turtle(TURTLE)],
        Syntax::Manchester => vec![MANCHESTER.to_owned()],
        Syntax::Obo => [obo::TERMS, obo::TYPEDEF, obo::ANNOTATIONS].map(str::to_owned).into(),
        Syntax::JsonLd => {
            let format = RdfFormat::JsonLd { profile: JsonLdProfileSet::empty() };
            let mut json = RdfSerializer::from_format(format).for_writer(Vec::new());
            for quad in RdfParser::from_format(RdfFormat::Turtle).for_slice(&random(Format::Turtle)) {
                json.serialize_quad(&quad.unwrap()).unwrap();
            }
            vec![String::from_utf8(json.finish().unwrap()).unwrap(), JSON_LD.to_owned()]
        }
    }
}

fn mutate(bytes: &mut Vec<u8>, rng: &mut Rng) {
    let is_word = |byte: &u8| byte.is_ascii_alphanumeric();
    let mut stretch = |ends: &dyn Fn(&u8) -> bool| {
        let (before, after) = bytes.split_at(rng.usize(..=bytes.len()));
        let start = before.iter().rposition(ends).map_or(0, |at| at + 1);
        start..before.len() + after.iter().position(ends).unwrap_or(after.len())
    };
    let ends: [&dyn Fn(&u8) -> bool; 4] = [
        &|_| true,
        &|it| !is_word(it),
        &|it| b" \n()\"".contains(it),
        &|it| *it == b'\n',
    ];
    let [here, there] = ends.map(|ends| [stretch(ends), stretch(ends)])[rng.usize(..4)].clone();
    let piece = rng.choice(Vec::from_iter(PIECES.split('|'))).unwrap();
    let (range, new) = match rng.u8(..8) {
        0 => (here, Vec::new()),
        1 => (here.start..here.start, bytes[there].to_vec()),
        2 => (here.start..here.start, piece.into()),
        3 => (here, piece.into()),
        4 => (here, vec![rng.u8(..)]),
        _ => (here, bytes[there].to_vec()),
    };
    bytes.splice(range, new);
}

/// Returns whether the document was accepted.
fn try_out(bytes: &[u8], choice: usize) -> bool {
    let annotations = [Annotations::All, Annotations::All, Annotations::Essential][choice % 3];
    let options = LoadOptions {
        annotations,
        skip_missing_imports: true,
        ..LoadOptions::default()
    };
    let load = |bytes: &[u8]| load(Source::Bytes(bytes), &options, &Monitor::default());
    let Ok(Document {
        statements,
        prefixes,
        ..
    }) = load(bytes).map(|mut it| it.documents.swap_remove(0))
    else {
        return false;
    };
    let mut text = Vec::new();
    if write(
        &mut text,
        FORMATS[choice % 4],
        &statements,
        &prefixes,
        &[],
        &Monitor::default(),
    )
    .is_ok()
    {
        let again = load(&text).map(|_| ());
        assert_eq!(again, Ok(()), "{}", String::from_utf8_lossy(&text));
    }
    true
}

fn fuzz(syntax: Syntax, seed: u64, goes_on: impl Fn(usize) -> bool) {
    let mut rng = Rng::with_seed(seed);
    let (mut pool, mut accepted, mut faults) = (Vec::new(), 0, Vec::new());
    let mut runs = 0;
    while goes_on(runs) && faults.len() < 5 {
        if runs % 300 == 0 {
            pool = seeds(syntax, &mut rng)
                .into_iter()
                .map(String::into_bytes)
                .collect();
            assert!(
                pool.iter().all(|seed| try_out(seed, 0)),
                "a {syntax} seed is refused"
            );
        }
        let mut bytes = pool[rng.usize(..pool.len())].clone();
        (0..rng.u8(1..4)).for_each(|_| mutate(&mut bytes, &mut rng));
        if rng.u8(..20) == 0 {
            bytes.truncate(rng.usize(..=bytes.len()));
        }
        match std::panic::catch_unwind(|| try_out(&bytes, runs)) {
            Ok(true) => {
                accepted += 1;
                pool.push(bytes);
            }
            Ok(false) => {}
            Err(_) => faults.push(bytes.escape_ascii().to_string()),
        }
        runs += 1;
    }
    println!("{syntax}: seed {seed}, {runs} runs, {accepted} accepted");
    assert!(faults.is_empty(), "{}", faults.join("\n\n"));
    assert!(0 < accepted && accepted < runs);
}

macro_rules! readers {
    ($($name:ident $syntax:ident)*) => {$(
        mod $name {
            use super::*;

            #[test]
            fn briefly() {
                fuzz(Syntax::$syntax, 1, |runs| runs < 1_500);
            }

            #[test]
            #[ignore = "takes ten minutes"]
            fn at_length() {
                let start = Instant::now();
                fuzz(Syntax::$syntax, fastrand::u64(..), |_| start.elapsed() < Duration::from_secs(600));
            }
        }
    )*};
}

readers! {
    of_functional Functional of_owl_xml OwlXml of_rdf_xml RdfXml of_turtle Turtle
    of_json_ld JsonLd of_manchester Manchester of_obo Obo
}

//! Mutated documents: a reader may refuse one but not panic, and what it accepts must be written
//! and read back. This is the quick, seeded check; `fuzz/run` does the same, guided by coverage.

use fastrand::Rng;
use oxrdfio::{JsonLdProfileSet, RdfFormat, RdfParser, RdfSerializer};

use super::*;
use crate::owl::{Annotations, Syntax};

macro_rules! seed {
    ($name:literal) => {
        include_str!(concat!("seeds/", $name)).to_owned()
    };
}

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
        Syntax::Functional => vec![random(Format::Functional), seed!("functional.ofn")],
        Syntax::OwlXml => vec![random(Format::OwlXml), seed!("owl-xml.owx")],
        Syntax::RdfXml => vec![random(Format::RdfXml), seed!("rdf-xml.rdf")],
        Syntax::Turtle => vec![
            random(Format::Turtle),
            seed!("turtle.ttl"),
            seed!("turtle+slips.ttl"),
        ],
        Syntax::TriG => vec![seed!("turtle+graphs.trig")],
        Syntax::NQuads => vec![seed!("n-quads.nq")],
        Syntax::OboGraphs => vec![seed!("obo-graphs.json")],
        Syntax::N3 => vec![seed!("n3.n3")],
        Syntax::RdfJson => vec![seed!("rdf-json.rj")],
        Syntax::Manchester => vec![seed!("manchester.omn")],
        Syntax::Obo => [
            obo::TERMS,
            obo::TYPEDEF,
            obo::ANNOTATIONS,
            &seed!("obo.obo"),
        ]
        .map(str::to_owned)
        .into(),
        Syntax::JsonLd => {
            let format = RdfFormat::JsonLd {
                profile: JsonLdProfileSet::empty(),
            };
            let mut json = RdfSerializer::from_format(format).for_writer(Vec::new());
            for quad in RdfParser::from_format(RdfFormat::Turtle).for_slice(&random(Format::Turtle))
            {
                json.serialize_quad(&quad.unwrap()).unwrap();
            }
            vec![
                String::from_utf8(json.finish().unwrap()).unwrap(),
                seed!("json-ld.jsonld"),
            ]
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
    let Ok(document) = load(bytes).map(|mut it| it.documents.swap_remove(0)) else {
        return false;
    };
    let arranged = [Format::Manchester, Format::Obo, Format::OboGraphs];
    let format = *FORMATS.iter().chain(&arranged).nth(choice % 7).unwrap();
    let unchecked = OboOptions {
        check: false,
        ..OboOptions::default()
    };
    if let Ok((text, _)) = try_write(&document, format, &unchecked) {
        assert_eq!(load(text.as_bytes()).map(|_| ()), Ok(()), "{text}");
    }
    true
}

fn fuzz(syntax: Syntax) {
    let mut rng = Rng::with_seed(1);
    let (mut pool, mut accepted, mut faults) = (Vec::new(), 0, Vec::new());
    let mut runs = 0;
    while runs < 1_500 && faults.len() < 5 {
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
    assert!(faults.is_empty(), "{}", faults.join("\n\n"));
    assert!(0 < accepted && accepted < runs);
}

macro_rules! readers {
    ($($name:ident $syntax:ident)*) => {$(
        #[test]
        fn $name() {
            fuzz(Syntax::$syntax);
        }
    )*};
}

readers! {
    of_functional Functional of_owl_xml OwlXml of_rdf_xml RdfXml of_turtle Turtle
    of_json_ld JsonLd of_manchester Manchester of_obo Obo
    of_trig TriG of_n_quads NQuads of_n3 N3 of_rdf_json RdfJson of_obo_graphs OboGraphs
}

//! The target for every reader, which the content chooses. A reader may refuse a document, but not
//! panic, hang or exhaust the memory; and what it accepts must be written and read back.
#![no_main]

use glaux::{Format, Ontology, Options};
use libfuzzer_sys::{Corpus, fuzz_target};

const FORMATS: [Format; 7] = [
    Format::Functional,
    Format::OwlXml,
    Format::RdfXml,
    Format::Turtle,
    Format::Manchester,
    Format::Obo,
    Format::OboGraphs,
];

fuzz_target!(|bytes: &[u8]| -> Corpus {
    // An import would make the outcome depend on other files.
    if bytes
        .windows(6)
        .any(|it| it.eq_ignore_ascii_case(b"import"))
    {
        return Corpus::Reject;
    }
    // The length chooses the rest, so that a finding is the document alone.
    let options = Options::default().skip_annotations(bytes.len() % 3 == 0);
    let mut written = Vec::new();
    if let Ok(ontology) = Ontology::parse_with(bytes, &options)
        && ontology
            .write(&mut written, FORMATS[bytes.len() % FORMATS.len()])
            .is_ok()
        && let Err(error) = Ontology::parse(&written)
    {
        panic!("{error}\nin {}", String::from_utf8_lossy(&written));
    }
    Corpus::Keep
});

//! Random ontologies in functional syntax that use every construct, with awkward names and texts.

use fastrand::Rng;

/// Each `%x` stands for a part that [`Generator::part`] makes, and `%@` for annotations.
const AXIOMS: [&str; 36] = [
    "SubClassOf(%@%C %C)",
    "EquivalentClasses(%@%c %C)",
    "DisjointClasses(%@%c %C)",
    "DisjointClasses(%@%C %C %C)",
    "DisjointUnion(%@%c %C %C)",
    "SubObjectPropertyOf(%@%R %R)",
    "SubObjectPropertyOf(%@ObjectPropertyChain(%R %R) %R)",
    "EquivalentObjectProperties(%@%r %R)",
    "DisjointObjectProperties(%@%r %R)",
    "DisjointObjectProperties(%@%R %R %R)",
    "InverseObjectProperties(%@%r %r)",
    "ObjectPropertyDomain(%@%R %C)",
    "ObjectPropertyRange(%@%R %C)",
    "%kObjectProperty(%@%R)",
    "SubDataPropertyOf(%@%d %d)",
    "EquivalentDataProperties(%@%d %d)",
    "DisjointDataProperties(%@%d %d %d)",
    "DataPropertyDomain(%@%d %C)",
    "DataPropertyRange(%@%d %D)",
    "FunctionalDataProperty(%@%d)",
    "DatatypeDefinition(%@:T %D)",
    "HasKey(%@%C (%R) (%d))",
    "SameIndividual(%@%i %I)",
    "DifferentIndividuals(%@%i %I)",
    "DifferentIndividuals(%@%I %I %I)",
    "ClassAssertion(%@%C %I)",
    "ObjectPropertyAssertion(%@%r %I %I)",
    "NegativeObjectPropertyAssertion(%@%R %I %I)",
    "DataPropertyAssertion(%@%d %I %l)",
    "NegativeDataPropertyAssertion(%@%d %I %l)",
    "AnnotationAssertion(%@%a %c %v)",
    "AnnotationAssertion(%@%a _:y %v)",
    "SubAnnotationPropertyOf(%@%a %a)",
    "AnnotationPropertyDomain(%@%a %c)",
    "AnnotationPropertyRange(%@%a xsd:int)",
    "DLSafeRule(%@Body(%A %A) Head(%A))",
];

const CLASSES: [&str; 20] = [
    "%c",
    "%c",
    "owl:Thing",
    "ObjectIntersectionOf(%C %C)",
    "ObjectUnionOf(%C %C %C)",
    "ObjectComplementOf(%C)",
    "ObjectOneOf(%I %i)",
    "ObjectSomeValuesFrom(%R %C)",
    "ObjectAllValuesFrom(%R %C)",
    "ObjectHasValue(%R %I)",
    "ObjectHasSelf(%R)",
    "Object%nCardinality(2 %R)",
    "Object%nCardinality(0 %R %C)",
    "DataSomeValuesFrom(%d %D)",
    "DataAllValuesFrom(%d %D)",
    "DataHasValue(%d %l)",
    "Data%nCardinality(1 %d)",
    "Data%nCardinality(3 %d %D)",
    "ObjectUnionOf(%c)",
    "owl:Nothing",
];

const RANGES: [&str; 8] = [
    "xsd:integer",
    "rdfs:Literal",
    ":U",
    "DataIntersectionOf(%D %D)",
    "DataUnionOf(%D %D)",
    "DataComplementOf(%D)",
    "DataOneOf(%l %l)",
    "DatatypeRestriction(xsd:int xsd:minInclusive \"1\"^^xsd:int xsd:maxExclusive \"9\"^^xsd:int)",
];

const ATOMS: [&str; 8] = [
    "ClassAtom(%C Variable(:x))",
    "DataRangeAtom(%D Variable(:v))",
    "ObjectPropertyAtom(%R Variable(:x) %i)",
    "DataPropertyAtom(%d Variable(:x) Variable(:v))",
    "DataPropertyAtom(%d %i %l)",
    "BuiltInAtom(<http://www.w3.org/2003/11/swrlb#equal> Variable(:v) %l)",
    "SameIndividualAtom(Variable(:x) %i)",
    "DifferentIndividualsAtom(%i Variable(:x))",
];

const LITERALS: [&str; 9] = [
    "\"\"",
    "\"plain\"",
    "\" a <b> & \\\"c\\\" \\\\ ]]> \"",
    "\"one\ntwo\r\nthree\t\"",
    "\"é 語 🦉\"@fr",
    "\"\"@en-gb",
    "\"5\"^^xsd:integer",
    "\"true\"^^xsd:boolean",
    "\"x y\"^^:U",
];

const NAMES: [(char, &str, &[&str]); 6] = [
    (
        'c',
        "Class",
        &[
            ":A",
            ":B-1",
            "<http://e/é>",
            "<http://f/?a=1&b='2'>",
            "<urn:x:C.>",
            "obo:1",
        ],
    ),
    ('r', "ObjectProperty", &[":p", ":q", "<http://f/r#1s>"]),
    ('d', "DataProperty", &[":d", ":e", "<http://f/f>"]),
    (
        'a',
        "AnnotationProperty",
        &[
            ":note",
            "rdfs:label",
            "<urn:glaux:vocab#transitiveClosureOf>",
        ],
    ),
    ('i', "NamedIndividual", &[":i", ":j", ":A"]),
    ('t', "Datatype", &[":T", ":U"]),
];

/// An ontology in which `:key` tells the anonymous individuals apart.
pub(super) fn ontology(seed: u64, axioms: usize) -> String {
    let text = String::from("Prefix(:=<http://e/>)\nPrefix(obo:=<http://e/X_>)\nOntology(");
    let mut generator = Generator {
        rng: Rng::with_seed(seed),
        text,
    };
    let header = generator.pick(&["", "<http://e/o>", "<http://e/o> <http://e/o/1>"]);
    generator.fill(&format!("{header}\nAnnotation(%@%a %v)\n"), 2);
    for (_, kind, names) in NAMES {
        for name in names {
            generator.fill(&format!("Declaration(%@{kind}({name}))\n"), 1);
        }
    }
    generator.fill("Declaration(AnnotationProperty(:key))\n", 0);
    generator.fill(
        "AnnotationAssertion(:key _:x \"x\")\nAnnotationAssertion(:key _:y \"y\")\n",
        0,
    );
    for _ in 0..axioms {
        let axiom = generator.pick(&AXIOMS);
        generator.fill(&format!("{axiom}\n"), 3);
    }
    generator.text + ")\n"
}

struct Generator {
    rng: Rng,
    text: String,
}

impl Generator {
    fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        choices[self.rng.usize(..choices.len())]
    }

    fn fill(&mut self, template: &str, depth: usize) {
        let mut pieces = template.split('%');
        self.text.extend(pieces.next());
        for piece in pieces {
            let part = self.part(char::from(piece.as_bytes()[0]), depth);
            self.fill(part, depth.saturating_sub(1));
            self.text.push_str(&piece[1..]);
        }
    }

    fn part(&mut self, kind: char, depth: usize) -> &'static str {
        self.pick(match kind {
            'C' if depth == 0 => &CLASSES[..3],
            'C' => &CLASSES,
            'D' if depth == 0 => &RANGES[..3],
            'D' => &RANGES,
            '@' if depth == 0 => &[""],
            '@' => &[
                "",
                "",
                "",
                "Annotation(%@%a %v) ",
                "Annotation(%@:note %v) Annotation(rdfs:label %l) ",
            ],
            'A' => &ATOMS,
            'l' => &LITERALS,
            'R' => &["%r", "%r", "ObjectInverseOf(%r)"],
            'I' => &["%i", "%i", "_:x", "_:y"],
            'v' => &["%l", "%l", "%c", "_:x"],
            'n' => &["Min", "Max", "Exact"],
            'k' => &[
                "Functional",
                "InverseFunctional",
                "Reflexive",
                "Irreflexive",
                "Symmetric",
                "Asymmetric",
                "Transitive",
            ],
            _ => NAMES.iter().find(|it| it.0 == kind).unwrap().2,
        })
    }
}

//! Ten SWRL rules with comparisons and arithmetic, over the orders of a shop: whole process, with the
//! types and the property assertions written.
//!
//! A peer is given as `'program {input}'`, and runs once on the smaller ABox.

use std::fmt::Write;
use std::process::Command;
use std::time::Instant;

use crate::process::{alternate, glaux, mean_user_seconds, medians};

const SIZES: [usize; 2] = [10_000, 100_000];
const GROWTH: f64 = 12.0;
const SHARE_OF_PEER: f64 = 0.1;

const TERMS: &str = "
Prefix: : <urn:shop#>
Prefix: swrlb: <http://www.w3.org/2003/11/swrlb#>
Ontology: <urn:shop>
Class: Party  Class: Person SubClassOf: Party  Class: Product  Class: Order DisjointWith: Party, Product
Class: Adult  Class: Senior  Class: LargeOrder  Class: OverLimit  Class: Flagged  Class: Shortage
Class: KeyCustomer EquivalentTo: Person and placed some LargeOrder
ObjectProperty: placed Domain: Person Range: Order
ObjectProperty: item Range: Product Characteristics: Functional
ObjectProperty: knows  ObjectProperty: bought  ObjectProperty: recommended  ObjectProperty: olderFriend
DataProperty: age Characteristics: Functional  DataProperty: total Characteristics: Functional
DataProperty: price  DataProperty: quantity  DataProperty: stock  DataProperty: credit  DataProperty: discounted

Rule: Person(?p), age(?p, ?a), swrlb:greaterThanOrEqual(?a, 18) -> Adult(?p)
Rule: Adult(?p), age(?p, ?a), swrlb:subtract(?left, 65, ?a), swrlb:lessThanOrEqual(?left, 0) -> Senior(?p)
Rule: item(?o, ?i), price(?i, ?c), quantity(?o, ?n), swrlb:multiply(?t, ?c, ?n) -> total(?o, ?t)
Rule: Order(?o), total(?o, ?t), swrlb:greaterThan(?t, 2000) -> LargeOrder(?o)
Rule: Senior(?p), placed(?p, ?o), total(?o, ?t), swrlb:subtract(?d, ?t, 5) -> discounted(?o, ?d)
Rule: placed(?p, ?o), total(?o, ?t), credit(?p, ?c), swrlb:greaterThan(?t, ?c) -> OverLimit(?o)
Rule: Adult(?p), placed(?p, ?o), item(?o, ?i) -> bought(?p, ?i)
Rule: KeyCustomer(?p), knows(?p, ?q), bought(?p, ?i), Adult(?q) -> recommended(?q, ?i)
Rule: knows(?p, ?q), age(?p, ?a), age(?q, ?b), swrlb:add(?c, ?a, 10), swrlb:lessThan(?c, ?b) -> olderFriend(?p, ?q)
Rule: OverLimit(?o), item(?o, ?i), stock(?i, ?s), quantity(?o, ?n), swrlb:greaterThan(?n, ?s) -> Flagged(?o), Shortage(?i)
";

/// A tenth of the individuals are products, three tenths people, and the rest orders.
fn shop(size: usize) -> String {
    let (products, people, mut random) = (size / 10, size * 3 / 10, fastrand::Rng::with_seed(1));
    let mut text = TERMS.to_owned();
    for i in 0..products {
        let (price, stock) = (random.u32(1..500), random.u32(0..20));
        writeln!(
            text,
            "Individual: i{i} Types: Product Facts: price {price}, stock {stock}"
        )
        .unwrap();
    }
    for p in 0..people {
        let (age, credit, friends) = (
            random.u32(10..90),
            random.u32(500..4000),
            [(); 2].map(|()| random.usize(..people)),
        );
        let facts = format!(
            "age {age}, credit {credit}, knows p{}, knows p{}",
            friends[0], friends[1]
        );
        writeln!(
            text,
            "Individual: p{p} Types: Person Facts: {facts}, placed o{}, placed o{}",
            2 * p,
            2 * p + 1
        )
        .unwrap();
    }
    for o in 0..2 * people {
        let (item, quantity) = (random.usize(..products), random.u32(1..12));
        writeln!(
            text,
            "Individual: o{o} Facts: item i{item}, quantity {quantity}"
        )
        .unwrap();
    }
    text
}

pub fn run(peer: &[String]) -> bool {
    let scratch = tempfile::tempdir().unwrap();
    let inputs = SIZES.map(|size| {
        let [source, input] =
            ["omn", "ofn"].map(|end| scratch.path().join(format!("shop-{size}.{end}")));
        std::fs::write(&source, shop(size)).unwrap();
        let converted = glaux(["reason", "-q", "-i"])
            .arg(source)
            .arg("-o")
            .arg(&input)
            .status();
        assert!(converted.unwrap().success());
        input
    });
    let mut commands = inputs.each_ref().map(|input| {
        let mut command = glaux(["realize", "--assertions", "--strict", "-o"]);
        command.arg(scratch.path().join("out.ofn")).arg(input);
        command
    });
    let results = Vec::from_iter(alternate(&mut commands, 7).into_iter().map(Result::unwrap));
    println!("| Individuals | Time | In user mode | Memory |\n|---|---|---|---|");
    for (size, runs) in SIZES.iter().zip(&results) {
        let ([seconds, megabytes], user) = (medians(runs), mean_user_seconds(runs));
        println!("| {size} | {seconds:.3} s | {user:.3} s | {megabytes:.0} MB |");
    }
    let [small, large] = [0, 1].map(|at| medians(&results[at])[0]);
    println!(
        "\nTen times the data takes {:.1} times as long.",
        large / small
    );
    let mut is_met = large / small <= GROWTH;
    if let Some(line) = peer.first() {
        let mut words = line
            .split_whitespace()
            .map(|word| word.replace("{input}", &inputs[0].to_string_lossy()));
        let start = Instant::now();
        assert!(
            Command::new(words.next().unwrap())
                .args(words)
                .status()
                .unwrap()
                .success()
        );
        let seconds = start.elapsed().as_secs_f64();
        println!(
            "The peer takes {seconds:.1} s on the smaller, and glaux {:.4} of that.",
            small / seconds
        );
        is_met &= small / seconds <= SHARE_OF_PEER;
    }
    is_met
}

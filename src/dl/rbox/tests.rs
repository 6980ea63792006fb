//! The automata accept the words that the inclusions imply, and irregular chains are found.

use super::*;

const R: Role = Role(4);
const S: Role = Role(6);
const T: Role = Role(8);

fn rbox(inclusions: &[(&[Role], Role)]) -> RoleBox {
    let axioms = inclusions
        .iter()
        .map(|&(chain, sup)| Axiom::SubRole(chain.into(), sup));
    RoleBox::new(10, &axioms.collect::<Vec<_>>())
}

fn accepts(rbox: &RoleBox, role: Role, word: &[Role]) -> bool {
    let mut automata = Automata::new(rbox, &(0..10).collect());
    let automaton = automata.of(role, &Monitor::default()).unwrap();
    let mut current = vec![0];
    for letter in word {
        let steps = current
            .iter()
            .flat_map(|&state| &automaton.states[state].steps);
        current = steps
            .filter(|(_, set)| set[letter.index()])
            .map(|(to, _)| *to)
            .collect();
    }
    current
        .iter()
        .any(|&state| automaton.states[state].accepting)
}

#[test]
fn a_chain_holds_backwards_for_the_inverse() {
    let rbox = rbox(&[(&[R, S], T), (&[S, S], S)]);
    assert!(accepts(&rbox, T, &[R, S, S]));
    assert!(accepts(
        &rbox,
        T.inverse(),
        &[S.inverse(), S.inverse(), R.inverse()]
    ));
    assert!(!accepts(&rbox, T, &[R, R, S]));
    assert!(!accepts(&rbox, T, &[R]));
}

#[test]
fn recursion_in_a_sub_role_does_not_leak_into_its_super_role() {
    let rbox = rbox(&[(&[S, R], S), (&[S], T)]);
    assert!(accepts(&rbox, T, &[S, R, R]));
    assert!(!accepts(&rbox, T, &[T, R]));
}

#[test]
fn chains_on_a_cycle_are_irregular() {
    assert_eq!(
        rbox(&[(&[R, S], T), (&[T], R), (&[S, S], S)]).irregular_chains(),
        [0]
    );
    assert_eq!(rbox(&[(&[R.inverse(), S], R)]).irregular_chains(), [0]);
    assert!(
        rbox(&[(&[R, S], T), (&[T], R), (&[R], T)])
            .irregular_chains()
            .is_empty()
    );
}

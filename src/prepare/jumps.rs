//! The ⊕ rule of Le Duc, Lamolle and Curé 2011, as far as it can be stated beforehand.
//!
//! A pair of a role or chain `S ⊑ R⁺` needs a path of steps. The shortest is one step, laid along
//! the pair itself. So each reason against that step is forbidden, unless the far end is *long*: a
//! last choice, which leaves the path to the elimination engine.

use fixedbitset::FixedBitSet;

use super::goals::Asserted;
use super::paths::{Pairs, conditions};
use crate::dl::{
    Atom, Automata, Definition, Extensions, FAR, Jump, Meaning, NormalForm, Role, Universal,
};
use crate::monitor::{Monitor, Stop};

/// Each goal has a role of its own, so sets of roles grow with their number. Past this many links a
/// role stays a jump, which is cheaper while single steps will do.
const MAX_LINKS: usize = 10_000;

/// `S(a, b)`, `S ⊑ R⁺`  ⇒  `R⁺(a, b)`
///
/// A role whose only edges are asserted need be no jump: each of its links gets a goal, like a link of
/// the closure itself, and the tableau can find its path. Takes such roles out of the jumps, and gives
/// those links of closures. `generated` has the roles that can label any other edge.
pub(super) fn take_asserted(
    extensions: &mut Extensions,
    generated: &FixedBitSet,
    links: &[Asserted],
) -> Vec<Asserted> {
    let mut taken = Vec::new();
    for definition in &mut extensions.definitions {
        let (closure, roles) = (definition.closure, &mut definition.jump_roles);
        let is_asserted = |role: &Role| !generated.contains(role.index());
        let own = links.iter().take_while(|_| !roles.is_empty());
        let own = own.flat_map(|&(a, role, b)| [(a, role, b), (b, role.inverse(), a)]);
        let own = own.filter(|link| is_asserted(&link.1) && roles.contains(&link.1));
        let own = Vec::from_iter(own.map(|(a, _, b)| (a, closure, b)));
        if own.len() <= MAX_LINKS {
            roles.retain(|role| !is_asserted(role));
            taken.extend(own);
        }
    }
    taken
}

/// For each jump `S` and each reason against its step, `(that on x) ⊑ ∀S.(¬(that on y) ⊔ long)`.
/// Then lists the atoms that make up a type.
///
/// Every universal but those of goals must be in `form` already. Chains go first: their own axioms
/// run along steps, and so belong to the types of the others.
pub(super) fn add_jumps(
    form: &mut NormalForm,
    extensions: &Extensions,
    automata: &mut Automata,
    monitor: &Monitor,
) -> Result<(), Stop> {
    if extensions.definitions.is_empty() {
        return Ok(());
    }
    let stated = form.universals.clone();
    let mut all = Vec::new();
    for definition in &extensions.definitions {
        for (chain, _) in &definition.jump_chains {
            all.push((definition, Pairs::of_chain(form, automata, chain, monitor)?));
        }
    }
    let chain_count = all.len();
    for definition in extensions
        .definitions
        .iter()
        .filter(|one| !one.jump_roles.is_empty())
    {
        all.push((definition, Pairs::of_edges(form, &definition.jump_roles)));
    }
    for (index, (definition, pairs)) in all.iter().enumerate() {
        let jump = Jump {
            step: definition.step,
            long: form.add_atom(Meaning::Long),
            back: pairs.paths[FAR].clone(),
            is_chain: index < chain_count,
            laid: laid_with(definition.step, &extensions.definitions),
            sources: Vec::new(),
            fillers: Vec::new(),
            feeds_itself: false,
        };
        form.jumps.push(jump);
    }
    let feeds: Vec<Vec<usize>> = form
        .jumps
        .iter()
        .map(|jump| chains_fed_by(jump, form))
        .collect();
    let mut typed = form.universals.len();
    for (index, (definition, pairs)) in all.iter_mut().enumerate() {
        let Jump { long, laid, .. } = form.jumps[index].clone();
        if feeds[index].is_empty() {
            for reason in pairs.reasons(form, &stated, &laid, definition.closure) {
                let mut ends = conditions(&[reason]);
                ends[FAR].lacks.push(long);
                pairs.forbid(form, &ends, reason.from);
            }
        } else {
            // The step would have to carry types that are not known yet.
            form.add_path(Atom::TOP, &pairs.paths[1 - FAR], long);
        }
        if index < chain_count {
            typed = form.universals.len();
        }
    }
    for index in 0..form.jumps.len() {
        let laid = &form.jumps[index].laid;
        let inverses: Vec<Role> = laid.iter().map(|role| role.inverse()).collect();
        let sources = atoms_along(form, typed, &inverses, |universal| universal.atom);
        let fillers = atoms_along(form, typed, laid, |universal| universal.filler);
        let jump = &mut form.jumps[index];
        (jump.sources, jump.fillers, jump.feeds_itself) =
            (sources, fillers, is_on_cycle(index, &feeds));
    }
    Ok(())
}

/// `step`, and the steps that an edge with it needs in turn because it is a jump itself.
fn laid_with(step: Role, definitions: &[Definition]) -> Vec<Role> {
    let mut laid = vec![step];
    let mut next = 0;
    while let Some(&role) = laid.get(next) {
        next += 1;
        for Definition {
            step, jump_roles, ..
        } in definitions
        {
            for (role, step) in [(role, *step), (role.inverse(), step.inverse())] {
                if jump_roles.contains(&role) && !laid.contains(&step) {
                    laid.push(step);
                }
            }
        }
    }
    laid
}

/// The jumps whose chain can run along an edge that `jump` lays.
fn chains_fed_by(jump: &Jump, form: &NormalForm) -> Vec<usize> {
    let is_fed = |other: &Jump| (jump.laid.iter()).any(|&role| other.back.runs_along(role, form));
    (0..form.jumps.len())
        .filter(|&other| form.jumps[other].is_chain && is_fed(&form.jumps[other]))
        .collect()
}

fn is_on_cycle(start: usize, successors: &[Vec<usize>]) -> bool {
    let (mut seen, mut open) = (vec![false; successors.len()], successors[start].clone());
    while let Some(next) = open.pop() {
        if !std::mem::replace(&mut seen[next], true) {
            open.extend(&successors[next]);
        }
    }
    seen[start]
}

/// One atom of each of the first `count` universals that runs along one of `roles`.
fn atoms_along(
    form: &NormalForm,
    count: usize,
    roles: &[Role],
    part: fn(&Universal) -> Atom,
) -> Vec<Atom> {
    let runs = |universal: &&Universal| {
        roles
            .iter()
            .any(|role| form.role_sets[universal.roles.index()].contains(role.index()))
    };
    let mut atoms: Vec<Atom> = form.universals[..count]
        .iter()
        .filter(runs)
        .map(part)
        .collect();
    atoms.retain(|&atom| atom > Atom::BOTTOM);
    atoms.sort_unstable();
    atoms.dedup();
    atoms
}

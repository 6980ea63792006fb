//! What a context tells its predecessors.

use super::network::{Agenda, Arrears, Audience, Context, ContextId, Link, Message, Network};
use crate::dl::{Atom, Bound, Index, Meaning, Role};

/// Messages on their way, each to a context about the link of one of its at-least atoms. They
/// wait here until the sender's lock is released.
pub(super) struct Post<'a> {
    rules: &'a Index,
    network: &'a Network,
    outbox: Vec<(ContextId, Atom, Message)>,
}

impl<'a> Post<'a> {
    pub fn new(rules: &'a Index, network: &'a Network) -> Self {
        Self {
            rules,
            network,
            outbox: Vec::new(),
        }
    }

    pub fn send(&mut self, to: ContextId, at_least: Atom, message: Message) {
        self.outbox.push((to, at_least, message));
    }

    /// Seats the context `id` in the audience of `target`, to which its link leads, and gives what
    /// that audience has been told so far.
    pub fn subscribe<'c>(
        &self,
        id: ContextId,
        link: &mut Link,
        target: &'c mut Context,
        agenda: &mut Agenda,
    ) -> &'c [Message] {
        target.predecessors += 1;
        if std::mem::take(&mut target.is_dormant) {
            agenda.created.push(link.target);
        }
        // Its review may have been put off while nothing led to it.
        agenda.review(link.target, target, Arrears::None);
        let known = target.audiences.iter().position(|it| it.edge == link.edge);
        let index = known.unwrap_or_else(|| {
            let (mut messages, up) = (Vec::new(), self.network.edges.roles_up(link.edge));
            let counts = target.has_at_most;
            report(self.rules, &target.label, 0, counts, &up, &mut messages);
            target.audiences.reserve_exact(1);
            target.audiences.push(Audience {
                edge: link.edge,
                messages,
                seats: Vec::new(),
                offers: Vec::new(),
                replies: Vec::new(),
            });
            target.audiences.len() - 1
        });
        let audience = &mut target.audiences[index];
        (link.seat, link.is_fresh) = (audience.seats.len() as u32, true);
        audience.seats.push((id, link.at_least));
        &audience.messages
    }

    /// Sends the context's predecessors what follows from its atoms from `known` on.
    pub fn announce(&mut self, context: &mut Context, known: usize) {
        let (label, counts) = (&context.label, context.has_at_most);
        for audience in &mut context.audiences {
            let (told, up) = (
                audience.messages.len(),
                self.network.edges.roles_up(audience.edge),
            );
            let messages = &mut audience.messages;
            report(self.rules, label, known, counts, &up, messages);
            let news = &audience.messages[told..];
            for (member, at_least) in audience.members().take_while(|_| !news.is_empty()) {
                let addressed = news.iter().map(|&message| (member, at_least, message));
                self.outbox.extend(addressed);
            }
        }
    }

    /// The caller must hold no lock.
    pub fn deliver(&mut self, agenda: &mut Agenda) {
        for batch in self.outbox.chunk_by(|one, other| one.0 == other.0) {
            let mut context = self.network.context(batch[0].0).lock();
            for &(_, at_least, message) in batch {
                match message {
                    Message::Atom(atom) => context.inbox.push(atom),
                    Message::Widen(role) if !context.widened.contains(&(at_least, role)) => {
                        context.widened.push((at_least, role));
                        context.needs_links = true;
                    }
                    Message::Widen(_) => {}
                }
            }
            agenda.wake(batch[0].0, &mut context);
        }
        self.outbox.clear();
    }
}

/// Adds what `label[from..]` demands of a predecessor that it reaches by the roles `up`.
fn report(
    rules: &Index,
    label: &[Atom],
    from: usize,
    has_at_most: bool,
    up: &[Role],
    messages: &mut Vec<Message>,
) {
    // ∃R.⊥ ⊑ ⊥
    if label[from..].contains(&Atom::BOTTOM) {
        return messages.push(Message::Atom(Atom::BOTTOM));
    }
    // ∃R.∀R⁻.B ⊑ B
    for &role in up {
        for &atom in &label[from..] {
            rules
                .sent(atom, role)
                .for_each(|sent| messages.push(Message::Atom(sent)));
        }
    }
    if has_at_most {
        report_merges(rules, label, up, messages);
    }
}

/// A functional role that leads both to the predecessor and to a successor makes them one:
///
/// `∃R.(∃S.B ⊓ ≤1 T) ⊑ B ⊓ ∃(R ⊓ S⁻).(…)`, for `R⁻, S ⊑ T`
fn report_merges(rules: &Index, label: &[Atom], up: &[Role], messages: &mut Vec<Message>) {
    let meanings = || {
        let meaningful = label.iter().filter(|&&atom| rules.traits(atom).has_meaning);
        meaningful.map(|&atom| rules.meaning(atom))
    };
    let leads_up = |sup: Role| up.iter().any(|&role| rules.includes(role, sup));
    let functional = meanings().filter_map(|meaning| match meaning {
        Meaning::AtMost(Bound { n: 1, role, filler }) if filler == Atom::TOP => Some(role),
        _ => None,
    });
    for functional in functional.filter(|&role| leads_up(role)) {
        for meaning in meanings() {
            if let Meaning::AtLeast(Bound { role, filler, .. }) = meaning
                && rules.includes(role, functional)
            {
                let widen = (!leads_up(role)).then_some(Message::Widen(role.inverse()));
                for message in [Some(Message::Atom(filler)), widen].into_iter().flatten() {
                    if !messages.contains(&message) {
                        messages.push(message);
                    }
                }
            }
        }
    }
}

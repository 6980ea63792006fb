//! What a counterexample is, in one phrase. A property's name serves as a verb.

use horned_owl::model::{ArcStr, ObjectPropertyExpression as Ope};

use crate::api::{ClassExpression as Ce, Lexicon};
use crate::services::explanation::why_not::{Example, Subject, path_end};

struct Words<'a>(&'a Lexicon);

impl Words<'_> {
    fn verb(&self, role: &Ope<ArcStr>) -> String {
        match role {
            Ope::ObjectProperty(it) => self.0.short_name(it).into_owned(),
            Ope::InverseObjectProperty(it) => format!("inverse {}", self.0.short_name(it)),
        }
    }

    /// `a Salad`, or `something that …`.
    fn one(&self, class: &Ce, holds: bool) -> String {
        match class {
            Ce::Class(it) if (holds && it.is_thing()) || (!holds && it.is_nothing()) => {
                "something".into()
            }
            Ce::Class(it) if holds => {
                let name = self.0.short_name(it);
                let is_vowel =
                    (name.trim_start_matches('\'')).starts_with(|it| "aeiouAEIOU".contains(it));
                format!("{} {name}", if is_vowel { "an" } else { "a" })
            }
            Ce::ObjectComplementOf(inner) => self.one(inner, !holds),
            _ => format!("something that {}", self.predicate(class, holds)),
        }
    }

    /// `no Salad`, or `nothing that …`.
    fn none(&self, class: &Ce, holds: bool) -> String {
        let one = self.one(class, holds);
        match one.strip_prefix("something") {
            Some(rest) => format!("nothing{rest}"),
            None => format!("no {}", one.split_once(' ').map_or("", |it| it.1)),
        }
    }

    /// What is said of a thing that is in the class, or of one that is not.
    fn predicate(&self, class: &Ce, holds: bool) -> String {
        let number = |role, how, n, filler: &Ce| {
            let filler = match filler {
                Ce::Class(it) if it.is_thing() => "things".to_owned(),
                _ => format!("of {}", self.0.render_class_expression(filler)),
            };
            format!("{} {how} {n} {filler}", self.verb(role))
        };
        match (class, holds) {
            (Ce::Class(it), false) if !it.is_nothing() => format!("is {}", self.none(class, true)),
            (Ce::Class(_), _) => format!("is {}", self.one(class, holds)),
            (Ce::ObjectComplementOf(inner), _) => self.predicate(inner, !holds),
            (Ce::ObjectIntersectionOf(all) | Ce::ObjectUnionOf(all), _) => {
                let is_choice = matches!(class, Ce::ObjectUnionOf(_)) == holds;
                let each = all.iter().map(|it| match (it, self.predicate(it, holds)) {
                    (Ce::ObjectIntersectionOf(_) | Ce::ObjectUnionOf(_), words) => {
                        format!("({words})")
                    }
                    (_, words) if words.contains(" that ") => format!("({words})"),
                    (_, words) => words,
                });
                Vec::from_iter(each).join(if is_choice { " or " } else { " and " })
            }
            (Ce::ObjectSomeValuesFrom { ope, bce }, true)
            | (Ce::ObjectAllValuesFrom { ope, bce }, false) => {
                format!("{} {}", self.verb(ope), self.one(bce, holds))
            }
            (Ce::ObjectSomeValuesFrom { ope, bce }, false)
            | (Ce::ObjectAllValuesFrom { ope, bce }, true) => {
                format!("{} {}", self.verb(ope), self.none(bce, !holds))
            }
            (Ce::ObjectHasValue { ope, i }, _) => match (self.verb(ope), self.0.short_name(i)) {
                (verb, value) if holds => format!("{verb} {value}"),
                (verb, value) => format!("has no {verb} link to {value}"),
            },
            (Ce::ObjectOneOf(all), _) if !all.is_empty() => {
                let names = Vec::from_iter(all.iter().map(|it| self.0.short_name(it)));
                format!(
                    "is {}{}",
                    if holds { "" } else { "not " },
                    names.join(" or ")
                )
            }
            (Ce::ObjectMinCardinality { n, ope, bce }, false) => number(ope, "fewer than", n, bce),
            (Ce::ObjectMaxCardinality { n, ope, bce }, false) => number(ope, "more than", n, bce),
            (_, true) => format!("is in ({})", self.0.render_class_expression(class)),
            (_, false) => format!("is not in ({})", self.0.render_class_expression(class)),
        }
    }
}

/// Says that the subject lies outside `part`.
pub(super) fn summary(
    lexicon: &Lexicon,
    subject: &Subject,
    part: &Ce,
    example: &Example,
) -> String {
    let words = Words(lexicon);
    let mut predicate = words.predicate(part, false);
    match part {
        Ce::ObjectAllValuesFrom {
            ope: Ope::ObjectProperty(property),
            ..
        } => {
            let values = example.edges.iter();
            if values
                .filter(|it| it.0.from == 0 && it.1 == property.0)
                .count()
                > 1
            {
                predicate.insert_str(0, "also ");
            }
        }
        Ce::ObjectSomeValuesFrom { ope, bce } if **bce == path_end().into() => {
            let role = words.verb(ope);
            return format!("a path whose start has no {role} link to its End");
        }
        _ => {}
    }
    match subject {
        Subject::Class(class) if matches!(part, Ce::Class(it) if it.is_nothing()) => {
            words.one(class, true)
        }
        Subject::Class(class @ Ce::Class(_)) => {
            format!("{} that {predicate}", words.one(class, true))
        }
        Subject::Class(class) => format!("{}, and {predicate}", words.one(class, true)),
        Subject::Individual(it) => {
            format!("a world in which {} {predicate}", lexicon.short_name(it))
        }
    }
}

//! SWRL rules as the OWL API writes them: `Rule: A(?x), p(?x, ?y) -> B(?y)`.

use horned_owl::model::{
    ArcStr, Atom, DArgument, IArgument, ObjectPropertyExpression as Role, Rule, Variable,
};

use super::Fault;
use super::expressions::as_data;
use super::lexer::Kind;
use super::parser::{Parsed, Parser, is_literal, is_name};
use crate::owl::Builder;
use crate::owl::Kind as Entity;

const BUILT_INS: &str = "http://www.w3.org/2003/11/swrlb#";
/// Where the OWL API puts variables that are written without an IRI.
const VARIABLES: &str = "urn:swrl:var#";

impl Parser<'_, '_> {
    pub fn rule(&mut self) -> Parsed<Rule<ArcStr>> {
        let body = self.atoms()?;
        self.expect("->")?;
        let head = self.atoms()?;
        Ok(Rule { head, body })
    }

    fn atoms(&mut self) -> Parsed<Vec<Atom<ArcStr>>> {
        if self.token.is("->") || self.token.is_heading() || self.token.kind == Kind::End {
            return Ok(Vec::new());
        }
        self.list(Self::atom)
    }

    fn atom(&mut self) -> Parsed<Atom<ArcStr>> {
        if self.eat("SameAs")? {
            let (a, b) = self.pair(Self::individual_argument)?;
            Ok(Atom::SameIndividualAtom(a, b))
        } else if self.eat("DifferentFrom")? {
            let (a, b) = self.pair(Self::individual_argument)?;
            Ok(Atom::DifferentIndividualsAtom(a, b))
        } else if self.token.is("inverse") || self.token.is("(") && self.at_bracketed_inverse()? {
            let pred = self.role()?;
            let args = self.pair(Self::individual_argument)?;
            Ok(Atom::ObjectPropertyAtom { pred, args })
        } else if is_name(self.token) && !self.token.is("not") && self.peek()?.is("(") {
            self.named_atom()
        } else {
            self.unary_atom()
        }
    }

    /// Whether `(inverse p)` or `(inverse (p))` starts here, and not a restriction on it.
    fn at_bracketed_inverse(&self) -> Parsed<bool> {
        let mut ahead = self.lexer.clone();
        if !ahead.next()?.is("inverse") {
            return Ok(false);
        }
        if ahead.next()?.is("(") {
            ahead.next()?;
            ahead.next()?;
        }
        Ok(ahead.next()?.is(")"))
    }

    fn unary_atom(&mut self) -> Parsed<Atom<ArcStr>> {
        let atom = if self.at_data_range()? {
            let pred = self.data_primary()?;
            self.expect("(")?;
            let arg = self.data_argument()?;
            Atom::DataRangeAtom { pred, arg }
        } else {
            let pred = self.primary()?;
            self.expect("(")?;
            let arg = self.individual_argument()?;
            Atom::ClassAtom { pred, arg }
        };
        self.expect(")")?;
        Ok(atom)
    }

    /// A name and its arguments, which tell what kind of atom it is where no declaration does.
    fn named_atom(&mut self) -> Parsed<Atom<ArcStr>> {
        let mut ahead = self.lexer.clone();
        ahead.next()?;
        let mut is_value = vec![is_literal(ahead.next()?)];
        loop {
            match ahead.next()? {
                token if token.is(",") => is_value.push(is_literal(ahead.next()?)),
                token if token.is(")") || token.kind == Kind::End => break,
                _ => {}
            }
        }
        let (iri, _) = self.names.entity(self.token, &[])?;
        let is_built_in = iri.starts_with(BUILT_INS);
        if is_value.len() == 1 && !is_built_in && (!is_value[0] || self.at_data_range()?) {
            return self.unary_atom();
        }
        let (role, kind) = self.property()?;
        match (&is_value[..], kind) {
            ([false, false], None | Some(Entity::ObjectProperty)) if !is_built_in => {
                let args = self.pair(Self::individual_argument)?;
                Ok(Atom::ObjectPropertyAtom { pred: role, args })
            }
            ([false, _], None | Some(Entity::DataProperty)) if !is_built_in => self.data_atom(role),
            _ => {
                self.expect("(")?;
                let args = self.list(Self::data_argument)?;
                self.expect(")")?;
                Ok(Atom::BuiltInAtom { pred: iri, args })
            }
        }
    }

    fn data_atom(&mut self, property: Role<ArcStr>) -> Parsed<Atom<ArcStr>> {
        self.expect("(")?;
        let subject = self.individual_argument()?;
        self.expect(",")?;
        let value = self.data_argument()?;
        self.expect(")")?;
        Ok(Builder::data_atom(as_data(property), subject, value))
    }

    fn pair<T>(&mut self, argument: fn(&mut Self) -> Parsed<T>) -> Parsed<(T, T)> {
        self.expect("(")?;
        let first = argument(self)?;
        self.expect(",")?;
        let second = argument(self)?;
        self.expect(")")?;
        Ok((first, second))
    }

    fn variable(&mut self) -> Parsed<Option<Variable<ArcStr>>> {
        if !self.eat("?")? {
            return Ok(None);
        }
        let iri = match self.token.kind {
            Kind::Word if !self.token.text.contains(':') => {
                let name = self.advance()?.text;
                self.names.iri(&format!("{VARIABLES}{name}"))
            }
            Kind::Word | Kind::Iri => self.any_iri()?,
            _ => return Err(Fault::new(self.token.offset, "this variable has no name")),
        };
        Ok(Some(iri.into()))
    }

    fn individual_argument(&mut self) -> Parsed<IArgument<ArcStr>> {
        match self.variable()? {
            Some(variable) => Ok(variable.into()),
            None => self.individual().map(IArgument::Individual),
        }
    }

    fn data_argument(&mut self) -> Parsed<DArgument<ArcStr>> {
        match self.variable()? {
            Some(variable) => Ok(DArgument::Variable(variable)),
            None => self.literal().map(DArgument::Literal),
        }
    }
}

//! Class expressions, data ranges and the atoms of rules.

use horned_owl::model::{
    self as m, ArcStr, Atom, ClassExpression, DArgument, DataRange, IArgument,
};

use super::{Grammar, K, Token, expected};
use crate::owl::error::{Result, quote};
use crate::owl::vocabulary::{self, Term};
use crate::owl::{Builder, Kind, LoadError};

impl Grammar<'_> {
    pub(super) fn class(&mut self) -> Result<ClassExpression<ArcStr>> {
        use ClassExpression as C;
        let keyword = match self.next()? {
            Token::Name(None | Some(Kind::Class), iri) => return Ok(iri.into()),
            Token::Open(keyword) => keyword,
            token => return Err(expected("a class expression", &token)),
        };
        self.descend()?;
        let class = match keyword {
            K::ObjectIntersectionOf => self.operands(Self::class).map(C::ObjectIntersectionOf),
            K::ObjectUnionOf => self.operands(Self::class).map(C::ObjectUnionOf),
            K::ObjectComplementOf => self.filler().map(C::ObjectComplementOf),
            K::ObjectSomeValuesFrom | K::ObjectAllValuesFrom => self.quantifier(keyword),
            K::ObjectMinCardinality | K::ObjectMaxCardinality | K::ObjectExactCardinality => {
                self.object_cardinality(keyword)
            }
            _ => self.innermost_class(keyword),
        }?;
        self.depth -= 1;
        self.close(keyword)?;
        Ok(self.builder.without_empty_class(class))
    }

    fn filler(&mut self) -> Result<Box<ClassExpression<ArcStr>>> {
        self.class().map(Box::new)
    }

    fn quantifier(&mut self, keyword: K) -> Result<ClassExpression<ArcStr>> {
        let (ope, bce) = (self.role()?, self.filler()?);
        Ok(match keyword {
            K::ObjectSomeValuesFrom => ClassExpression::ObjectSomeValuesFrom { ope, bce },
            _ => ClassExpression::ObjectAllValuesFrom { ope, bce },
        })
    }

    fn object_cardinality(&mut self, keyword: K) -> Result<ClassExpression<ArcStr>> {
        let (n, ope) = (self.number()?, self.role()?);
        let bce = match self.is_closing()? {
            true => Box::new(self.builder.term(Term::Thing).into()),
            false => self.filler()?,
        };
        Ok(match keyword {
            K::ObjectMinCardinality => ClassExpression::ObjectMinCardinality { n, ope, bce },
            K::ObjectMaxCardinality => ClassExpression::ObjectMaxCardinality { n, ope, bce },
            _ => ClassExpression::ObjectExactCardinality { n, ope, bce },
        })
    }

    /// The expressions that hold no class, apart so that the frames of the recursion stay small.
    #[inline(never)]
    fn innermost_class(&mut self, keyword: K) -> Result<ClassExpression<ArcStr>> {
        use ClassExpression as C;
        Ok(match keyword {
            K::ObjectOneOf => C::ObjectOneOf(self.all(Self::individual)?),
            K::ObjectHasValue => C::ObjectHasValue {
                ope: self.role()?,
                i: self.individual()?,
            },
            K::ObjectHasSelf => C::ObjectHasSelf(self.role()?),
            K::DataSomeValuesFrom => C::DataSomeValuesFrom {
                dp: self.data_property()?,
                dr: self.range()?,
            },
            K::DataAllValuesFrom => C::DataAllValuesFrom {
                dp: self.data_property()?,
                dr: self.range()?,
            },
            K::DataHasValue => C::DataHasValue {
                dp: self.data_property()?,
                l: self.literal()?,
            },
            K::DataMinCardinality | K::DataMaxCardinality | K::DataExactCardinality => {
                let (n, dp) = (self.number()?, self.data_property()?);
                let dr = match self.is_closing()? {
                    true => DataRange::Datatype(self.builder.term(Term::Literal).into()),
                    false => self.range()?,
                };
                match keyword {
                    K::DataMinCardinality => C::DataMinCardinality { n, dp, dr },
                    K::DataMaxCardinality => C::DataMaxCardinality { n, dp, dr },
                    _ => C::DataExactCardinality { n, dp, dr },
                }
            }
            _ => return Err(expected("a class expression", &Token::Open(keyword))),
        })
    }

    pub(super) fn range(&mut self) -> Result<DataRange<ArcStr>> {
        let keyword = match self.next()? {
            Token::Name(None | Some(Kind::Datatype), iri) => {
                return Ok(DataRange::Datatype(iri.into()));
            }
            Token::Open(keyword) => keyword,
            token => return Err(expected("a data range", &token)),
        };
        self.descend()?;
        let range = match keyword {
            K::DataIntersectionOf => self
                .operands(Self::range)
                .map(DataRange::DataIntersectionOf),
            K::DataUnionOf => self.operands(Self::range).map(DataRange::DataUnionOf),
            K::DataComplementOf => self.range().map(Box::new).map(DataRange::DataComplementOf),
            K::DataOneOf => self.all(Self::literal).map(DataRange::DataOneOf),
            K::DatatypeRestriction => self.restriction(),
            _ => Err(expected("a data range", &Token::Open(keyword))),
        }?;
        self.depth -= 1;
        self.close(keyword)?;
        Ok(self.builder.without_empty_range(range))
    }

    fn restriction(&mut self) -> Result<DataRange<ArcStr>> {
        let datatype = self.entity(Kind::Datatype)?.into();
        let facets = self.all(|this| {
            let is_wrapped = this.opens(K::FacetRestriction)?;
            let iri = this.iri()?;
            let f = vocabulary::facet(&iri).ok_or_else(|| {
                LoadError::syntax(format!("{} is not a facet of OWL 2", quote(&iri)))
                    .remedy("use a bound, a length, `xsd:pattern` or `rdf:langRange`")
            })?;
            let l = this.literal()?;
            if is_wrapped {
                this.close(K::FacetRestriction)?;
            }
            Ok(m::FacetRestriction { f, l })
        })?;
        Ok(DataRange::DatatypeRestriction(datatype, facets))
    }

    pub(super) fn atoms(&mut self, part: K) -> Result<Vec<Atom<ArcStr>>> {
        if !self.opens(part)? {
            return Err(expected(&format!("`{}`", part.name()), &self.next()?));
        }
        let atoms = self.all(Self::atom)?;
        self.next()?;
        Ok(atoms)
    }

    fn atom(&mut self) -> Result<Atom<ArcStr>> {
        let keyword = match self.next()? {
            Token::Open(keyword) => keyword,
            token => return Err(expected("an atom", &token)),
        };
        let atom = match keyword {
            K::ClassAtom => Atom::ClassAtom {
                pred: self.class()?,
                arg: self.object_argument()?,
            },
            K::DataRangeAtom => Atom::DataRangeAtom {
                pred: self.range()?,
                arg: self.data_argument()?,
            },
            K::ObjectPropertyAtom => Atom::ObjectPropertyAtom {
                pred: self.role()?,
                args: (self.object_argument()?, self.object_argument()?),
            },
            K::DataPropertyAtom => {
                let (pred, subject) = (self.data_property()?, self.object_argument()?);
                Builder::data_atom(pred, subject, self.data_argument()?)
            }
            K::BuiltInAtom => Atom::BuiltInAtom {
                pred: self.iri()?,
                args: self.all(Self::data_argument)?,
            },
            K::SameIndividualAtom => {
                Atom::SameIndividualAtom(self.object_argument()?, self.object_argument()?)
            }
            K::DifferentIndividualsAtom => {
                Atom::DifferentIndividualsAtom(self.object_argument()?, self.object_argument()?)
            }
            _ => return Err(expected("an atom", &Token::Open(keyword))),
        };
        self.close(keyword)?;
        Ok(atom)
    }

    fn variable(&mut self) -> Result<Option<m::Variable<ArcStr>>> {
        if !self.opens(K::Variable)? {
            return Ok(None);
        }
        let iri = self.iri()?;
        self.close(K::Variable)?;
        Ok(Some(iri.into()))
    }

    fn object_argument(&mut self) -> Result<IArgument<ArcStr>> {
        match self.variable()? {
            Some(variable) => Ok(variable.into()),
            None => self.individual().map(Into::into),
        }
    }

    fn data_argument(&mut self) -> Result<DArgument<ArcStr>> {
        match self.variable()? {
            Some(variable) => Ok(DArgument::Variable(variable)),
            None => self.literal().map(DArgument::Literal),
        }
    }
}

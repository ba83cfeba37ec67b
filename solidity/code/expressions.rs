//! The types of expressions.

use super::{Code, Meaning, remember};
use crate::abi::keccak;
use crate::outline::Location;
use crate::syntax::{Kind, string_value, words};
use crate::types::{Def, FunctionKind, Length, Number, Type};
use num_bigint::{BigInt, BigUint};
use std::ops::Range;
use std::rc::Rc;

/// How tightly a binary operator binds.
fn precedence(operator: &str) -> Option<u8> {
    Some(match operator {
        "||" => 1,
        "&&" => 2,
        "==" | "!=" => 3,
        "<" | ">" | "<=" | ">=" => 4,
        "|" => 5,
        "^" => 6,
        "&" => 7,
        "<<" | ">>" => 8,
        "+" | "-" => 9,
        "*" | "/" | "%" => 10,
        "**" => 11,
        _ => return None,
    })
}

pub(super) fn is_assignment(operator: &str) -> bool {
    operator.ends_with('=') && precedence(operator).is_none()
}

impl<'a> Code<'_, 'a> {
    /// The type of the expression that these tokens spell.
    pub fn type_of(&self, range: Range<usize>) -> Type<'a> {
        let mut rest = range;
        let ty = self.expression(&mut rest);
        if rest.is_empty() { ty } else { Type::Unknown }
    }

    /// The value of a constant expression.
    pub fn constant(&self, range: Range<usize>) -> Option<Rc<Number>> {
        match self.type_of(range) {
            Type::Number(number) => Some(number),
            _ => None,
        }
    }

    fn peek(&self, rest: &Range<usize>) -> &'a str {
        if rest.is_empty() { "" } else { self.tokens.word(rest.start) }
    }

    /// Takes an expression off the front of `rest`.
    fn expression(&self, rest: &mut Range<usize>) -> Type<'a> {
        let step = || {
            let left = self.binary(rest, 0);
            match self.peek(rest) {
                "?" => {
                    rest.start += 1;
                    let then = self.expression(rest).mobile();
                    rest.start += usize::from(self.peek(rest) == ":");
                    self.resolver.common_type(then, self.expression(rest).mobile())
                }
                operator if is_assignment(operator) => {
                    rest.start += 1;
                    self.expression(rest);
                    left
                }
                _ => left,
            }
        };
        self.resolver.deeper(step).unwrap_or(Type::Unknown)
    }

    fn binary(&self, rest: &mut Range<usize>, least: u8) -> Type<'a> {
        let mut left = self.unary(rest);
        while let Some(level) = precedence(self.peek(rest)).filter(|&it| it >= least) {
            let operator = self.peek(rest);
            rest.start += 1;
            let right = self.resolver.deeper(|| self.binary(rest, level + u8::from(operator != "**")));
            left = match (left, right.unwrap_or(Type::Unknown)) {
                _ if level <= 4 => Type::Bool,
                (Type::Number(a), Type::Number(b)) => {
                    a.binary(operator, &b).map_or(Type::Unknown, |it| Type::Number(it.into()))
                }
                (Type::Number(_), Type::Unknown) => Type::Unknown,
                (Type::Number(a), _) if matches!(operator, "<<" | ">>" | "**") => {
                    Type::Int { signed: !a.fits(false, 256), bits: 256 }
                }
                (left, _) if matches!(operator, "<<" | ">>" | "**") => left,
                (left, right) => self.resolver.common_type(left, right),
            };
        }
        left
    }

    fn unary(&self, rest: &mut Range<usize>) -> Type<'a> {
        let first = rest.start;
        while matches!(self.peek(rest), "!" | "~" | "-" | "+" | "++" | "--" | "delete" | "new") {
            rest.start += 1;
        }
        if Range::is_empty(rest) {
            return Type::Unknown;
        }
        let (prefixes, end) = (first..rest.start, self.tokens.chain_end(rest.start).min(rest.end));
        let mut ty = self.type_ending_at(end - 1);
        rest.start = end;
        while matches!(self.peek(rest), "++" | "--") {
            rest.start += 1;
        }
        for at in prefixes.rev() {
            ty = match (self.tokens.word(at), ty) {
                ("!", _) => Type::Bool,
                ("new", Type::Name(_)) => Type::Unknown,
                ("delete", _) => Type::Tuple(Rc::default()),
                (operator, Type::Number(it)) => it.unary(operator).map_or(Type::Unknown, |it| Type::Number(it.into())),
                (_, ty) => ty,
            };
        }
        ty
    }

    /// The type of the chain of members, calls and indices that ends with this token.
    pub fn type_ending_at(&self, end: usize) -> Type<'a> {
        let Some(memo) = self.memo.get(end).filter(|_| self.tokens.ends_operand(end)) else { return Type::Unknown };
        remember(&memo.ty, || self.resolver.deeper(|| self.chain_type(end)).flatten().unwrap_or(Type::Unknown))
    }

    fn chain_type(&self, end: usize) -> Option<Type<'a>> {
        let (tokens, word) = (&self.tokens, self.tokens.word(end));
        Some(match tokens.kind(end) {
            Kind::Name => self.name_type(end)?,
            Kind::Elementary => Type::Name(Type::elementary(word).into()),
            Kind::Keyword if word == "payable" => Type::Name(Type::Address { payable: true }.into()),
            Kind::Keyword if word != "type" => Type::Bool,
            Kind::Number => match Number::parse(word)? {
                Number { hex_digits: Some(40), .. } => Type::Address { payable: false },
                number => Type::Number(number.into()),
            },
            Kind::Unit => {
                let unit = Number::new(BigInt::from(words::unit_value(word)?));
                Type::Number(Number::parse(tokens.word(end - 1))?.binary("*", &unit)?.into())
            }
            Kind::String => {
                let bytes: Vec<u8> =
                    (tokens.chain_start(end)..=end).flat_map(|at| string_value(tokens.word(at))).collect();
                Type::StringLiteral { len: bytes.len(), is_utf8: str::from_utf8(&bytes).is_ok() }
            }
            _ => {
                let open = tokens.opener(end)?;
                match (tokens.kind(open), tokens.ends_operand(tokens.before(open))) {
                    (Kind::OpenParen, true) => self.call_type(open)?,
                    (Kind::OpenParen, false) => Type::tuple(self.part_types(open).collect()),
                    (Kind::OpenBracket, true) => self.index_type(open),
                    (Kind::OpenBracket, false) => {
                        let mut elements = self.part_types(open);
                        let (length, first) = (elements.len(), elements.next()?.mobile());
                        let element = elements.fold(first, |a, b| self.resolver.common_type(a, b));
                        Type::array(element, Length::Fixed(length.into()), Location::Memory)
                    }
                    _ => self.type_ending_at(tokens.before(open)),
                }
            }
        })
    }

    fn part_types(&self, open: usize) -> impl ExactSizeIterator<Item = Type<'a>> {
        self.tokens.parts(open).into_iter().map(|part| self.type_of(part))
    }

    fn name_type(&self, at: usize) -> Option<Type<'a>> {
        let Meaning::Uses(member) = self.meaning(at) else { return None };
        let value = member.symbol().filter(|_| self.folds_constants).and_then(|it| self.resolver.constant_value(it));
        Some(value.map_or_else(
            || self.resolver.member_type(self.place(at), self.receiver(at).as_ref(), &member),
            Type::Number,
        ))
    }

    fn index_type(&self, open: usize) -> Type<'a> {
        let (tokens, inside) = (&self.tokens, self.tokens.inside(open));
        let count = |word| tokens.level(inside.clone()).filter(|&at| tokens.word(at) == word).count();
        match self.type_ending_at(tokens.before(open)) {
            Type::Name(element) => {
                let constant = || self.resolver.constant_code(self.source, tokens.start(open)).constant(inside.clone());
                let fixed =
                    || constant().and_then(|it| it.integer()?.to_biguint()).map_or(Length::Unknown, Length::Fixed);
                let length = if inside.is_empty() { Length::Dynamic } else { fixed() };
                Type::Name(Type::array((*element).clone(), length, Location::Memory).into())
            }
            base if count(":") > count("?") => Type::Slice(base.mobile().into()),
            base => base.indexed(),
        }
    }

    fn call_type(&self, open: usize) -> Option<Type<'a>> {
        let named = |ty: Type<'a>| {
            if let Type::Name(inner) = ty { (*inner).clone().at(Location::Memory) } else { Type::Unknown }
        };
        let argument = |index| self.tokens.parts(open).get(index).map(|part: &Range<usize>| self.type_of(part.clone()));
        if self.tokens.word(open - 1) == "type" {
            return Some(Type::Info(named(argument(0)?).into()));
        }
        let Some(function) = self.function_called(open) else {
            // Overloads that cannot be told apart may still agree on their result.
            let results: Vec<Type> = self.possible_callees(open).iter().map(|it| it.result()).collect();
            let agree =
                results.windows(2).all(|pair| pair[0].is_same(&pair[1]) && pair[0].location() == pair[1].location());
            return results.into_iter().next().filter(|_| agree);
        };
        Some(match (function.def, function.result()) {
            (Some(Def::Builtin(builtin)), _) if builtin.name == "decode" => match argument(1)? {
                Type::Tuple(types) => Type::tuple(types.iter().cloned().map(named).collect()),
                single => named(single),
            },
            (Some(Def::Builtin(builtin)), _) if builtin.name == "erc7201" && self.folds_constants => {
                let id = Some(open + 1).filter(|&at| self.tokens.kind(at) == Kind::String)?;
                Type::Number(Number::new(BigInt::from(erc7201(&string_value(self.tokens.word(id))))).into())
            }
            // `bytes(s)` and `string(b)` stay where their argument is.
            (_, result) if function.kind == FunctionKind::Cast && result.location().is_some() => {
                result.at(argument(0).and_then(|it| it.mobile().location()).unwrap_or(Location::Memory))
            }
            (_, result) => result,
        })
    }
}

fn erc7201(id: &[u8]) -> BigUint {
    let mut word = keccak(id);
    for byte in word.iter_mut().rev() {
        *byte = byte.wrapping_sub(1);
        if *byte != 0xff {
            break;
        }
    }
    BigUint::from_bytes_be(&keccak(&word)) >> 8u8 << 8u8
}

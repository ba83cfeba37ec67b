//! Where the cursor is in the code, and what may stand there.

use crate::features::View;
use solidx::resolve::Place;
use solidx::syntax::{Form, Kind};
use solidx::{Code, DeclKind, Resolver, Span, Symbol};

pub struct Context<'c, 'r, 'a> {
    pub view: View<'r, 'a>,
    pub code: &'c Code<'r, 'a>,
    pub place: Place<'a>,
    /// `Variable` between declarations, whatever comes next.
    pub form: Form,
    /// The word being typed.
    pub word: Option<usize>,
    /// Its text up to the cursor.
    pub prefix: &'a str,
    /// The token before that word in the same statement, or an index that gives `Kind::Nothing`.
    pub before: usize,
    pub bracket: Option<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Expect {
    Anything,
    Type,
    Event,
    Error,
    /// After `new`.
    Creatable,
    /// After `is`, and in `override(…)`.
    Base,
    /// After `using`.
    Attachable,
    /// In a function's head.
    Modifier,
}

impl<'c, 'r, 'a> Context<'c, 'r, 'a> {
    pub fn new(view: View<'r, 'a>, code: &'c Code<'r, 'a>, offset: u32) -> Self {
        let tokens = &code.tokens;
        let word = tokens.word_at(offset).filter(|&at| tokens.start(at) < offset);
        let start = word.map_or(offset, |at| tokens.start(at));
        let last = tokens.count_before(start).wrapping_sub(1);
        let bracket = tokens.bracket_around(start);
        let is_boundary = match word {
            Some(at) => tokens[at].starts_statement,
            None if tokens.kind(last) == Kind::Semicolon => bracket.is_none_or(|it| tokens[it].is_block),
            None => {
                tokens[last].is_block
                    || !tokens.ends_operand(last) && tokens.kind(last) == Kind::CloseBrace
                    || ends_head(code, last)
            }
        };
        let before = if is_boundary { usize::MAX } else { last };
        let is_between = bracket.is_none() && tokens.kind(before) == Kind::Nothing;
        let is_outside = !is_between && tokens.form == Form::ContractHead;
        let place = Place::new(view.source, start);
        Context {
            view,
            code,
            place: Place { contract: place.contract.filter(|_| !is_outside), ..place },
            form: if is_between { Form::Variable } else { tokens.form },
            word,
            prefix: Span::new(start, offset).of(tokens.text),
            before,
            bracket,
        }
    }

    pub fn before_kind(&self) -> Kind {
        self.code.tokens.kind(self.before)
    }

    /// Whether it is among a function's statements.
    pub fn is_in_body(&self) -> bool {
        let tokens = &self.code.tokens;
        self.form == Form::Callable
            && std::iter::successors(self.bracket, |&it| tokens.parent(it)).any(|it| tokens[it].is_block)
    }

    pub fn is_in_yul(&self) -> bool {
        let tokens = &self.code.tokens;
        self.bracket.is_some_and(|it| {
            tokens[it].in_yul || tokens[it].is_block && tokens.word(tokens.statement_start(it)) == "assembly"
        })
    }

    /// What the name being typed, or the path that it ends, has to be.
    pub fn expect(&self) -> Expect {
        let tokens = &self.code.tokens;
        let mut lead = self.before;
        while tokens.kind(lead) == Kind::Dot && tokens.kind(tokens.before(lead)) == Kind::Name {
            lead = tokens.before(lead - 1);
        }
        let opener = self.bracket.map(|it| (tokens.kind(it), tokens.word(tokens.before(it))));
        let is_value = || tokens.level(0..self.before.wrapping_add(1)).any(|at| matches!(tokens.word(at), "=" | "at"));
        let is_parameter_list = self.bracket.is_some_and(|it| tokens.kind(it) == Kind::OpenParen && it <= 2);
        match (tokens.word(lead), self.form) {
            ("emit", _) => Expect::Event,
            ("revert", _) => Expect::Error,
            ("new", _) => Expect::Creatable,
            _ if opener == Some((Kind::OpenParen, "override")) => Expect::Base,
            _ if matches!(opener, Some((Kind::OpenParen, "type" | "mapping" | "returns" | "function"))) => Expect::Type,
            ("is" | ",", Form::ContractHead) if opener.is_none() => Expect::Base,
            ("for", Form::Using) => Expect::Type,
            (_, Form::Using) => Expect::Attachable,
            _ if self.is_in_body() || matches!(opener, Some((Kind::OpenBracket, _))) || is_value() => Expect::Anything,
            (_, Form::Callable) if opener.is_none() => Expect::Modifier,
            (_, Form::Callable | Form::ContractHead) if !is_parameter_list => Expect::Anything,
            _ => Expect::Type,
        }
    }
}

/// Whether a statement starts after this token although no `;` or brace ends one.
fn ends_head(code: &Code, at: usize) -> bool {
    let tokens = &code.tokens;
    let head = tokens.opener(at).map_or("", |open| tokens.word(tokens.before(open)));
    matches!(tokens.word(at), "else" | "do") || matches!(head, "if" | "for" | "while")
}

impl Expect {
    /// Whether a declaration of this kind can be what is expected, or the qualifier of it.
    pub fn admits_kind(self, kind: DeclKind) -> bool {
        kind == DeclKind::Namespace
            || match self {
                Expect::Anything => kind != DeclKind::Modifier,
                Expect::Type => kind.is_type(),
                Expect::Event => kind == DeclKind::Event,
                Expect::Error => kind == DeclKind::Error,
                Expect::Creatable => kind.is_type(),
                Expect::Base => matches!(kind, DeclKind::Contract | DeclKind::Interface),
                Expect::Attachable => matches!(kind, DeclKind::Library | DeclKind::Function),
                Expect::Modifier => kind == DeclKind::Modifier,
            }
    }

    pub fn admits<'a>(self, resolver: &Resolver<'a>, symbol: Symbol<'a>) -> bool {
        let holds = |test: &dyn Fn(Symbol<'a>) -> bool| symbol.kind.is_contract() && symbol.children().any(test);
        match self {
            Expect::Event | Expect::Error if symbol.kind.is_contract() => holds(&|it| self.admits_kind(it.kind)),
            // Any type can follow `new` as the element of an array, but a library is no type of a value.
            Expect::Type | Expect::Creatable if symbol.kind == DeclKind::Library => {
                resolver.all_members(symbol).iter().any(|it| it.kind.is_type())
            }
            Expect::Attachable if symbol.kind == DeclKind::Function => {
                symbol.parent().is_none() || symbol.is_in_library()
            }
            _ => self.admits_kind(symbol.kind),
        }
    }
}

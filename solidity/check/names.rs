//! Names and members that do not exist, with the one that was most likely meant.

use super::wording::describe;
use super::{Checker, Diagnostic, codes};
use crate::sema::builtins::Owner;
use crate::sema::code::Problem;
use crate::sema::resolve::{Member, builtins};
use crate::sema::types::{Def, Type};
use crate::syntax::TokenId;
use crate::syntax::body::{Context, ExprId, ExprKind, FullExprId, Node, StmtKind};
use crate::syntax::outline::{DeclKind, Visibility};
use std::cell::Cell;

/// A piece with more unknown names than this is not a typo, and gets no more suggestions.
const MAX_SUGGESTIONS: usize = 20;

/// Each suggestion looks at all names in scope. After so many in one file there are no more, which keeps a large file
/// with many unknown names from costing the product of the two.
const MAX_CANDIDATES: usize = 100_000;

/// A misspelt name may be one edit away for each so many letters, up to `MAX_EDITS`.
const LETTERS_PER_EDIT: usize = 3;
const MAX_EDITS: usize = 3;

/// Counts the names that suggestions have looked at in one file.
#[derive(Default)]
pub(super) struct Suggestions {
    candidates: Cell<usize>,
}

/// The name that is nearest to `written`, if it is near enough to be a slip. The first of equals wins.
pub fn nearest<'n>(written: &str, names: impl IntoIterator<Item = &'n str>) -> Option<&'n str> {
    let most_edits = (written.len() / LETTERS_PER_EDIT).clamp(1, MAX_EDITS);
    let lower = written.to_lowercase();
    let close = names.into_iter().filter(|name| *name != written && name.len().abs_diff(written.len()) <= most_edits);
    let scored = close.map(|name| (strsim::osa_distance(&lower, &name.to_lowercase()), name));
    let (edits, name) = scored.min_by_key(|&(edits, _)| edits)?;
    (edits <= most_edits && edits < written.len()).then_some(name)
}

impl Diagnostic {
    pub(super) fn suggesting(mut self, name: Option<&str>) -> Self {
        let Some(name) = name else { return self };
        let span = self.span;
        self.message += &format!("; did you mean `{name}`?");
        self.with_fix(format!("Change it to `{name}`"), span, name)
    }
}

impl<'a> Checker<'_, '_, 'a> {
    pub(super) fn names(&mut self, full: FullExprId) {
        let code = self.code;
        let body = &self.code.body;
        if self.dialect.is_too_new() {
            return;
        }
        for expr in body.subtree(body[full].root) {
            let Some(at) = body.name_of(expr) else { continue };
            if body[expr].context == Context::Yul && self.dialect.may_predate([0, 6, 0]) {
                continue;
            }
            let diagnostic = match (code.problem(expr), &body[expr].kind) {
                (Some(Problem::UnknownName), _) => self.unknown_name(expr, at),
                (Some(Problem::UnknownMember), &ExprKind::Member { base, .. }) => self.unknown_member(expr, base, at),
                _ => match code.member(expr).map(|it| it.def) {
                    Some(Def::Builtin(builtin)) => self.unavailable(expr, at, builtin),
                    _ => None,
                },
            };
            self.found.extend(diagnostic);
        }
    }

    fn suggestion(&self, at: TokenId, candidates: impl FnOnce() -> Vec<Member<'a>>) -> Option<&'a str> {
        let looked_at = &self.suggestions.candidates;
        if self.found.len() >= MAX_SUGGESTIONS || looked_at.get() >= MAX_CANDIDATES {
            return None;
        }
        let candidates = candidates();
        looked_at.set(looked_at.get() + candidates.len());
        nearest(self.code.body.word(at), candidates.iter().map(|it| it.name))
    }

    fn unknown_name(&self, expr: ExprId, at: TokenId) -> Option<Diagnostic> {
        let code = self.code;
        let body = &self.code.body;
        let name = body.word(at);
        let place = code.place(at);
        let context = body[expr].context;
        let is_called = body.call_of(expr).is_some();
        if self.may_have_been_valid(name) {
            return None;
        }
        if context == Context::Value
            && let Some(diagnostic) = self.removed(at, Owner::Global)
        {
            return Some(diagnostic);
        }
        let fits = |member: &Member<'a>| match (context, member.symbol().map(|it| it.kind)) {
            (Context::Yul, Some(kind)) if is_called => kind == DeclKind::YulFunction,
            (Context::Yul, Some(kind)) => kind.is_variable(),
            (Context::Path, Some(kind)) => !kind.is_variable() && !matches!(kind, DeclKind::Event | DeclKind::Error),
            (context, None) => context == Context::Value,
            (Context::Value, Some(kind)) => kind != DeclKind::Modifier,
        };
        let meant = self.suggestion(at, || {
            let visible = code.resolver.visible(place).into_iter().map(|(_, member)| member);
            let mut candidates: Vec<_> = visible.filter(fits).collect();
            if context == Context::Yul && is_called {
                candidates.extend(builtins(Owner::Opcode, code.source, None));
            }
            candidates
        });
        let error =
            |code, what| Diagnostic::error(code, body.token_span(at), format!("{what} `{name}` is not declared"));
        Some(match context {
            Context::Yul if is_called => {
                error(codes::YUL_UNDECLARED_FUNCTION, "the assembly function").suggesting(meant)
            }
            Context::Yul if self.is_outside_yul_function(name) => {
                let message = format!("an assembly function cannot reach the local `{name}`");
                Diagnostic::error(codes::YUL_LOCAL_OUT_OF_REACH, body.token_span(at), message)
            }
            Context::Yul => error(codes::YUL_UNDECLARED_VARIABLE, "the variable").suggesting(meant),
            Context::Path if body.is_invoked(expr) => {
                error(codes::UNDECLARED_PATH, "the base or modifier").suggesting(meant)
            }
            Context::Path if matches!(body[body.statement_of(Node::Expr(expr))].kind, StmtKind::Attached(_)) => {
                error(codes::UNDECLARED_IN_USING, "the library or function").suggesting(meant)
            }
            Context::Path => error(codes::UNDECLARED_PATH, "the type").suggesting(meant),
            Context::Value => {
                self.out_of_reach(at).unwrap_or_else(|| error(codes::UNDECLARED_NAME, "the name").suggesting(meant))
            }
        })
    }

    /// Whether an older version that the file allows may have known this name.
    fn may_have_been_valid(&self, name: &str) -> bool {
        if !self.dialect.is_old() {
            return false;
        }
        let was_builtin = [Owner::Global, Owner::Opcode].iter().flat_map(|it| it.builtins()).any(|it| it.name == name);
        was_builtin || name.starts_with("log") || self.dialect.may_predate([0, 5, 0]) && self.is_declared_here(name)
    }

    fn is_outside_yul_function(&self, name: &str) -> bool {
        if self.found.len() >= MAX_SUGGESTIONS {
            return false;
        }
        let Some(function) = self.code.owner() else { return false };
        let is_variable = |kind| matches!(kind, DeclKind::Local | DeclKind::Parameter | DeclKind::Return);
        function.children().any(|it| it.kind == DeclKind::YulFunction)
            && function.children().any(|it| it.name == name && is_variable(it.kind))
    }

    fn is_declared_here(&self, name: &str) -> bool {
        self.code.source.symbols_in(self.code.body.span).any(|it| it.name == name)
    }

    /// The name is declared, but not where it can be seen from here.
    fn out_of_reach(&self, at: TokenId) -> Option<Diagnostic> {
        let code = self.code;
        let name = self.code.body.word(at);
        let local = || code.source.symbols_in(code.body.span).find(|it| it.kind == DeclKind::Local && it.name == name);
        let member = || code.resolver.qualified(code.place(at).member_scope()?, name).first()?.symbol();
        if self.found.len() >= MAX_SUGGESTIONS {
            return None;
        }
        let declared = local().or_else(member)?;
        let reason = match declared.visibility() {
            Some(Visibility::External) => format!("`{name}` is external; call it as `this.{name}`, or make it public"),
            Some(_) => format!("`{name}` is private to `{}`", declared.parent()?.name),
            None => format!("`{name}` is not in scope here"),
        };
        let diagnostic = Diagnostic::error(codes::UNDECLARED_NAME, code.body.token_span(at), reason);
        Some(diagnostic.with_declaration(Some(declared), "it is declared here"))
    }

    fn unknown_member(&self, expr: ExprId, base: ExprId, at: TokenId) -> Option<Diagnostic> {
        let code = self.code;
        let body = &self.code.body;
        let receiver = code.type_of(base);
        let name = body.word(at);
        let place = code.place(at);
        // Older versions had other members on built-in types, converted more freely, and inherited `using`.
        if body[expr].context == Context::Yul || self.dialect.is_old() && !self.has_fixed_members(receiver, name) {
            return None;
        }
        let number = if body[expr].context == Context::Path { codes::UNDECLARED_PATH } else { codes::UNKNOWN_MEMBER };
        let owner = if let Type::Name(named) = receiver { format!("`{named}`") } else { describe(receiver) };
        let has = |owner: Owner| owner.builtins().iter().any(|it| it.name == name);
        let hint = |code, message: String| Some(Diagnostic::error(code, body.token_span(at), message));
        let special = match receiver {
            Type::Magic(owner) => self.removed(at, *owner),
            Type::Address { .. } if has(Owner::PayableAddress) => {
                hint(codes::MEMBER_NEEDS_PAYABLE, format!("`{name}` needs an `address payable`"))
            }
            Type::Address { .. } => self.removed(at, Owner::Address),
            Type::Contract(_) if has(Owner::Address) || has(Owner::PayableAddress) => hint(
                codes::ADDRESS_MEMBER_ON_CONTRACT,
                format!("`{name}` is a member of addresses; convert the contract with `address(…)` first"),
            ),
            Type::Array(..) | Type::Bytes(_) if has(Owner::Growable) && !receiver.is_in_storage() => {
                hint(codes::MEMBER_NEEDS_STORAGE, format!("`{name}` needs an array in storage"))
            }
            Type::Info(subject) if has(Owner::DeployableInfo) && subject.symbol() == code.contract => {
                hint(codes::OWN_CODE, "a contract cannot hold its own code".into())
            }
            _ => None,
        };
        if special.is_some() {
            return special;
        }
        let message = format!("{owner} has no member `{name}` that can be used here");
        let meant = self.suggestion(at, || code.resolver.members(place, receiver, None));
        Some(Diagnostic::error(number, body.token_span(at), message).suggesting(meant))
    }

    /// Whether `name` would be missing in any version.
    fn has_fixed_members(&self, receiver: &Type<'a>, name: &str) -> bool {
        let code = self.code;
        let mut contracts = code.contract.iter().flat_map(|&it| code.resolver.linearization(it).to_vec());
        let may_be_attached = contracts.any(|it| !it.source.outline.usings.is_empty());
        let is_of_address =
            Owner::Address.builtins().iter().chain(Owner::PayableAddress.builtins()).any(|it| it.name == name);
        match receiver {
            Type::Struct(..) => !may_be_attached,
            Type::Contract(_) => !may_be_attached && !is_of_address && name != "callcode",
            Type::Name(named) => matches!(**named, Type::Enum(_)),
            _ => false,
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::check::testing::{check_diagnostics, check_fix, diagnose};

    #[test]
    fn what_is_not_declared() {
        check_diagnostics(
            r#"
            contract Shop {
                struct Item { uint256 price; }
                uint256 total;
                function pay(Itme memory a, Item memory item) external onlyOwner {
                          // ^^^^ error 7920: the type `Itme` is not declared; did you mean `Item`?
                                                                    // ^^^^^^^^^ error 7920
                    totl += item.prize + a.b;
                 // ^^^^ error 7576: the name `totl` is not declared; did you mean `total`?
                              // ^^^^^ error 9582: `Shop.Item memory` has no member `prize` that can be used here; did you mean `price`?
                    pay(a, item);
                 // ^^^ error 7576: `pay` is external; call it as `this.pay`, or make it public
                    { uint256 inner; }
                    inner = now;
                 // ^^^^^ error 7576: `inner` is not in scope here
                         // ^^^ error 7359
                    this.balance;
                      // ^^^^^^^ error 3125
                    msg.sender.transfer(1);
                            // ^^^^^^^^ error 9862
                    assembly { sstor(slot, 1) }
                            // ^^^^^ error 4619: the assembly function `sstor` is not declared; did you mean `sstore`?
                                  // ^^^^ error 8198
                }
            }
        "#,
        );
    }

    #[test]
    fn nothing_follows_from_a_missing_import() {
        check_diagnostics(
            r#"
            import {Base, Gone} from "./Missing.sol";
                                  // ^^^^^^^^^^^^^^^ error 6275
            contract C is Base {
                using Gone for uint256;
                function f(Gone g) external override guarded returns (uint256) { return inherited(g.x) + uint256(1).attached(); }
            }
        "#,
        );
    }

    #[test]
    fn nothing_follows_from_a_declaration_that_is_being_typed() {
        check_diagnostics(
            r#"
            import "./B.sol";
            contract C is B { function f() external { half(1, 2); hidden = 1; other; } }
                                                                           // ^^^^^ error 7576
            //- B.sol
            contract B { function half(uint256 a, internal {}
            uint256 a, hidden; }
        "#,
        );
    }

    #[test]
    fn a_large_file_has_every_unknown_name_but_not_every_suggestion() {
        let member = |n| format!("uint256 value{n}; function f{n}() public {{ valu{n} = 1; }}\n");
        let text = format!("contract C {{\n{}}}", (0..400).map(member).collect::<String>());
        let (_, found) = diagnose(&text, &Default::default());
        assert_eq!(found.iter().filter(|it| it.number() == Some(7576)).count(), 400);
        assert_eq!(found[100].message, "the name `valu100` is not declared; did you mean `value100`?");
        assert_eq!(found[399].message, "the name `valu399` is not declared");
    }

    #[test]
    fn the_arguments_of_a_base_see_this_and_super_but_no_members() {
        check_diagnostics(
            r#"
            contract Base { constructor(uint256 a) {} function one() public pure returns (uint256) { return 1; } }
            contract A is Base(uint160(address(this))) {}
            contract B is Base(super.one()) {}
            contract C is Base(this.two()) { function two() external pure returns (uint256) { return 2; } }
            contract D is Base(own) { uint256 constant own = 1; }
                            // ^^^ error 7576
        "#,
        );
    }

    #[test]
    fn the_name_that_was_meant_is_written() {
        check_fix("function f(uint256 total) { totl = 1; }", "function f(uint256 total) { total = 1; }");
    }
}

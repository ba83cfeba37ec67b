//! Which fixes a diagnostic has. solidx's own and solc's are told apart by solc's codes.

use super::{
    Action, Context, add_abstract, add_license, add_pragma, add_virtual, attach_library, base_arguments, base_order,
    bind_operator, checksum, conversions, data_location, declare, gained_parameters, lints, missing_arguments,
    missing_import, mutability, override_specifier, qualify, stubs, suggestions, unused_import, unused_variable,
    visibility,
};
use crate::check::{Diagnostic, Origin, codes};
use crate::syntax::outline::{DeclKind, StateMutability};
use crate::syntax::source::Symbol;

pub fn for_diagnostic(context: &Context, diagnostic: &Diagnostic) -> Vec<Action> {
    let mut fixes = with_existing_declarations(context, diagnostic);
    fixes.extend(conversions::fixes(context, diagnostic));
    declare::put_after(context, diagnostic, fixes)
}

fn with_existing_declarations(context: &Context, diagnostic: &Diagnostic) -> Vec<Action> {
    let view = context.view;
    let mut fixes = by_code(context, diagnostic).unwrap_or_default();
    fixes.extend(match diagnostic.origin {
        Origin::ForgeLint => lints::fixes(view, diagnostic),
        Origin::Solidx | Origin::Solc => suggestions::fixes(view, diagnostic),
    });
    if diagnostic.number() == Some(codes::UNKNOWN_MEMBER) {
        return attach_library::put_before(context, diagnostic.span, fixes);
    }
    if let Some(
        codes::UNDECLARED_NAME | codes::UNDECLARED_PATH | codes::UNDECLARED_IN_USING | codes::YUL_UNDECLARED_VARIABLE,
    ) = diagnostic.number()
    {
        let fixes = qualify::put_before(context, diagnostic.span.start, fixes);
        return missing_import::put_before(context, diagnostic.span.start, fixes);
    }
    fixes
}

fn by_code(context: &Context, diagnostic: &Diagnostic) -> Option<Vec<Action>> {
    let view = context.view;
    let span = diagnostic.span;
    if diagnostic.is_unused_import() {
        return Some(vec![unused_import::fix(view, span)?]);
    }
    let around = || view.source.symbols_around(span.start);
    let member = around().find(|it| it.kind.is_callable() || it.kind == DeclKind::StateVariable);
    let contract = around().last();
    let set_mutability = |wanted| mutability::fix(context, member?, wanted);
    Some(match diagnostic.number()? {
        codes::MISSING_LICENSE => vec![add_license::fix(view)],
        codes::MISSING_PRAGMA => vec![add_pragma::fix(view, &diagnostic.message)?],
        codes::ADDRESS_CHECKSUM => vec![checksum::fix(view, span)?],
        codes::BINARY_OPERANDS | codes::UNARY_OPERAND => bind_operator::fixes(context, span)?,
        codes::DATA_LOCATION => data_location::fixes(context, span)?,
        codes::UNUSED_LOCAL | codes::UNUSED_PARAMETER => unused_variable::fixes(view, span)?,
        codes::MISSING_VISIBILITY | codes::INTERFACE_FUNCTION_NOT_EXTERNAL | codes::OVERRIDE_CHANGES_VISIBILITY => {
            visibility::fixes(context, member?)
        }

        // solidx marks the name of the function that overrides, and solc the whole base.
        codes::BASE_NOT_VIRTUAL if member?.name_span() == span => vec![add_virtual::to_bases_of(view, member?)?],
        codes::BASE_NOT_VIRTUAL | codes::BODILESS_FUNCTION_NOT_VIRTUAL | codes::BODILESS_MODIFIER_NOT_VIRTUAL => {
            vec![add_virtual::fix(&[member?])?]
        }
        codes::MISSING_OVERRIDE | codes::OVERRIDE_LACKS_BASE | codes::OVERRIDE_LISTS_WRONG_BASE => {
            vec![override_specifier::set(view, member?)?]
        }
        codes::OVERRIDES_NOTHING => {
            let mut fixes = gained_parameters::of_function(context, member?);
            fixes.extend(override_specifier::remove(member?));
            fixes
        }

        codes::BASE_ORDER => vec![base_order::fix(context, contract?)?],
        codes::CONFLICTING_BASE_FUNCTIONS => vec![stubs::implement(context, span.start)?],
        // Before 0.8.16, a base without arguments had this code too.
        codes::MUST_BE_ABSTRACT => {
            let mut fixes = gained_parameters::in_contract(context, contract?);
            fixes.extend(stubs::implement(context, contract?.offset));
            fixes.extend(for_base_without_arguments(context, contract?));
            fixes
        }
        codes::MISSING_BASE_ARGUMENTS => for_base_without_arguments(context, contract?),
        codes::ARGUMENT_COUNT
        | codes::STRUCT_ARGUMENT_COUNT
        | codes::MODIFIER_ARGUMENT_COUNT
        | codes::BASE_ARGUMENT_COUNT
        | codes::NO_OVERLOAD => missing_arguments::fixes(context, span)?,

        // Only solc reports this, and only its message says how strict.
        codes::MUTABILITY_CAN_BE_RESTRICTED if diagnostic.message.contains("pure") => {
            vec![set_mutability(StateMutability::Pure)?]
        }
        codes::MUTABILITY_CAN_BE_RESTRICTED => vec![set_mutability(StateMutability::View)?],
        codes::READS_STATE => vec![set_mutability(mutability::needed_to_read(member?, span))?],
        codes::WRITES_STATE => vec![set_mutability(StateMutability::Nonpayable)?],
        codes::VALUE_NEEDS_PAYABLE | codes::MODIFIER_VALUE_NEEDS_PAYABLE | codes::RECEIVE_NOT_PAYABLE => {
            vec![set_mutability(StateMutability::Payable)?]
        }
        _ => return None,
    })
}

fn for_base_without_arguments<'a>(context: &Context<'_, 'a>, contract: Symbol<'a>) -> Vec<Action> {
    if contract.kind != DeclKind::Contract {
        return Vec::new();
    }
    base_arguments::fix(context, contract).into_iter().chain(add_abstract::fix(context, contract)).collect()
}

//! Explicit conversions that 0.8 does not allow.

use super::wording::describe;
use super::{Checker, Diagnostic, codes};
use crate::sema::resolve::Verdict;
use crate::sema::types::{Function, Type};
use crate::syntax::body::{Call, ExprId};
use crate::syntax::outline::{DeclKind, Location};
use num_traits::{ToPrimitive, Zero};

impl<'a> Checker<'_, '_, 'a> {
    pub(super) fn cast(&self, expr: ExprId, call: &Call, function: &Function<'a>) -> Option<Diagnostic> {
        let [argument] = call.arguments[..] else {
            let message = format!("a conversion takes 1 value, not {}", call.arguments.len());
            return Some(Diagnostic::error(codes::CONVERSION_ARGUMENT_COUNT, self.span(call.callee), message));
        };
        let from = self.code.type_of(argument.value);
        let to = function.result();
        if self.casts(from, &to) != Verdict::No {
            return None;
        }
        let message = format!("{} cannot be converted to `{to}`", describe(from));
        Some(match (from, &to) {
            (Type::Address { .. }, Type::Contract(_)) => {
                let message = format!("`{to}` takes Ether, so it needs an `address payable`");
                Diagnostic::error(codes::CONVERSION_NEEDS_PAYABLE, self.span(expr), message)
            }
            (Type::Function(_), Type::Address { .. }) => {
                Diagnostic::error(codes::FUNCTION_TO_ADDRESS, self.span(expr), message)
            }
            _ => Diagnostic::error(codes::INVALID_CONVERSION, self.span(expr), message),
        })
    }

    fn casts(&self, from: &Type<'a>, to: &Type<'a>) -> Verdict {
        const UINT160: Type = Type::Int { signed: false, bits: 160 };
        let allows = match (from, to) {
            _ if from.is_partly_unknown() || to.is_partly_unknown() => return Verdict::Unsure,
            (Type::FixedPoint(_), _) | (_, Type::FixedPoint(_)) | (Type::Array(..), Type::Array(..)) => {
                return Verdict::Unsure;
            }
            (Type::Slice(array), _) => return self.casts(array, to),
            // One step may change the sign, the width or the kind, and no more.
            (Type::Int { signed, bits }, Type::Int { signed: to_signed, bits: to_bits }) => {
                signed == to_signed || bits == to_bits
            }
            (Type::Int { signed, bits }, Type::FixedBytes(len))
            | (Type::FixedBytes(len), Type::Int { signed, bits }) => !signed && *bits == 8 * u16::from(*len),
            (Type::Int { .. } | Type::FixedBytes(_), Type::Address { payable: false })
            | (Type::Address { .. }, Type::Int { .. } | Type::FixedBytes(_)) => {
                [from, to].iter().any(|it| it.is_same(&UINT160) || matches!(it, Type::FixedBytes(20)))
            }
            (Type::Int { .. }, Type::Enum(_)) | (Type::Enum(_), Type::Int { signed: false, .. }) => true,
            (Type::Number(number), Type::Address { payable }) => {
                number.value.is_zero() || !payable && number.fits(false, 160)
            }
            (Type::Number(number), Type::Enum(declared)) => {
                declared.is_incomplete
                    || number.integer().and_then(|it| it.to_usize()).is_some_and(|it| it < declared.children().count())
            }
            (Type::Address { .. }, Type::Address { .. }) | (Type::Address { payable: true }, Type::Contract(_)) => true,
            (Type::Address { .. }, Type::Contract(contract)) => {
                self.code.resolver.takes_ether(*contract) != Verdict::Yes
            }
            (Type::Contract(contract), Type::Address { payable }) => {
                !payable || self.code.resolver.takes_ether(*contract) != Verdict::No
            }
            (Type::Name(named), Type::Address { payable: false }) => {
                named.symbol().is_some_and(|it| it.kind == DeclKind::Library)
            }
            (Type::FixedBytes(_), Type::FixedBytes(_))
            | (Type::Bytes(_) | Type::String(_), Type::Bytes(_) | Type::String(_)) => true,
            (Type::Bytes(_), Type::FixedBytes(_)) => !self.dialect.predates([0, 8, 5]),
            _ => return self.code.resolver.converts(from, &to.clone().at(Location::Memory)),
        };
        allows.into()
    }
}

#[cfg(test)]
mod tests {
    use crate::check::testing::check_diagnostics;

    #[test]
    fn one_step_changes_one_thing() {
        check_diagnostics(
            r#"
            contract Wallet { receive() external payable {} }
            enum E { One }
            function f(uint256 a, address b, bytes calldata c) pure {
                address(a);
             // ^^^^^^^^^^ error 9640: `uint256` cannot be converted to `address`
                int128(a);
             // ^^^^^^^^^ error 9640
                uint8(256);
             // ^^^^^^^^^^ error 9640
                E(1);
             // ^^^^ error 9640
                Wallet(b);
             // ^^^^^^^^^ error 7398
                (address(uint160(a)), bytes32(a), bytes4(c[:4]), string(c), Wallet(payable(b)), payable(0), E(a));
            }
        "#,
        );
    }
}

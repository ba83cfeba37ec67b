//! The type that the place of an expression asks for.

use super::Code;
use crate::sema::builtins::Owner;
use crate::sema::types::Type;
use crate::syntax::body::{Argument, Context, ExprId, ExprKind, Node, StmtKind, Variable};
use crate::syntax::outline::DeclKind;

#[derive(Clone)]
pub struct Expectation<'a> {
    /// A tuple has `Type::Unknown` for each gap.
    pub ty: Type<'a>,
    pub role: Role,
}

/// What an expression is to the code around it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// The value of a local.
    Initializer,
    /// The value of a state variable or constant.
    StateInitializer,
    /// The right side of `=`, whose left side is this.
    Assigned(ExprId),
    Condition,
    /// A mapping's key, an index, or the bound of a slice.
    Key,
    /// An argument of this call, for the parameter at this position.
    Argument {
        call: ExprId,
        position: usize,
    },
    CallOption,
    Returned,
}

impl<'a> Code<'_, 'a> {
    /// `None` where any type will do, or where that cannot be told.
    pub fn expected(&self, expr: ExprId) -> Option<Expectation<'a>> {
        let body = &*self.body;
        if body[expr].context != Context::Value {
            return None;
        }
        let Some(parent) = body[expr].parent else { return self.expected_by_statement(expr) };
        let (ty, role) = match &body[parent].kind {
            ExprKind::Assign { op: None, target, value, .. } if *value == expr => {
                (self.type_of(*target).clone(), Role::Assigned(*target))
            }
            ExprKind::Conditional { condition, .. } if *condition == expr => (Type::Bool, Role::Condition),
            ExprKind::Index { base, .. } | ExprKind::Slice { base, .. } if *base != expr => match self.type_of(*base) {
                Type::Mapping(mapping) => (mapping.key.clone(), Role::Key),
                Type::Array(..) | Type::Bytes(_) | Type::FixedBytes(_) | Type::Slice(_) => (Type::UINT256, Role::Key),
                _ => return None,
            },
            ExprKind::Call(call) => {
                let index = index_of(&call.arguments, expr)?;
                let function = self.function_called(parent)?;
                let position = self.parameter_position(call, &function, index)?;
                (function.arguments()[position].ty.clone(), Role::Argument { call: parent, position })
            }
            ExprKind::Options { options, .. } => {
                (self.option_type(options[index_of(options, expr)?])?, Role::CallOption)
            }
            _ => return None,
        };
        Some(Expectation { ty, role })
    }

    fn option_type(&self, option: Argument) -> Option<Type<'a>> {
        let name = self.body.word(option.name?);
        let builtin = Owner::CallOption.builtins().iter().find(|it| it.name == name)?;
        Some(builtin.ty(&Type::Unknown, &Type::Unknown))
    }

    fn expected_by_statement(&self, expr: ExprId) -> Option<Expectation<'a>> {
        let declared = |variable: &Variable| {
            let symbol = variable.name.and_then(|name| self.declared_at(name));
            symbol.map_or(Type::Unknown, |it| self.resolver.variable_type(it))
        };
        let (ty, role) = match &self.body[self.body.statement_of(Node::Expr(expr))].kind {
            StmtKind::Locals { variables, value } if *value == Some(expr) => {
                let types = variables.iter().map(|variable| variable.as_ref().map_or(Type::Unknown, declared));
                (Type::tuple(types.collect()), Role::Initializer)
            }
            StmtKind::StateVariable { variable, value } if *value == Some(expr) => {
                (declared(variable), Role::StateInitializer)
            }
            StmtKind::If { condition, .. }
            | StmtKind::While { condition, .. }
            | StmtKind::For { condition: Some(condition), .. }
                if *condition == expr =>
            {
                (Type::Bool, Role::Condition)
            }
            StmtKind::Return(value) if *value == Some(expr) => {
                let function = self.owner()?;
                if !function.kind.is_callable() || function.kind == DeclKind::Modifier || function.is_incomplete {
                    return None;
                }
                let types = function.returns().map(|variable| self.resolver.variable_type(variable));
                (Type::tuple(types.collect()), Role::Returned)
            }
            _ => return None,
        };
        Some(Expectation { ty, role })
    }
}

/// Arguments are stored in the order of the text.
fn index_of(arguments: &[Argument], value: ExprId) -> Option<usize> {
    arguments.binary_search_by_key(&value, |it| it.value).ok()
}

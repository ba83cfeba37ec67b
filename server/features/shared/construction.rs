//! Where the name of a contract stands for its constructor: in `new Vault(…)`, and before a base's arguments.

use solidx::sema::code::Mention;
use solidx::syntax::body::ExprKind;
use solidx::{DeclKind, Symbol};

pub struct Construction<'a> {
    pub constructor: Symbol<'a>,
    /// The contract that is being built, whose overrides apply.
    pub deployed: Symbol<'a>,
}

/// `None` also for a contract that declares no constructor.
pub fn construction<'a>(mention: &Mention<'_, 'a>) -> Option<Construction<'a>> {
    let contract = mention.symbol().filter(|it| it.kind == DeclKind::Contract)?;
    let body = &mention.code.body;
    let name = body.named_by(mention.token?)?;
    let deployed = match body[body[name].parent?].kind {
        ExprKind::New(_) => contract,
        ExprKind::Call(_) if body.is_invoked(name) => mention.code.contract.or(mention.code.owner())?,
        _ => return None,
    };
    Some(Construction { constructor: contract.constructor()?, deployed })
}

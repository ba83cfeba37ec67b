//! References: every use of a declaration and of those joined to it by overriding.

use super::View;
use crate::project::Hit;
use solidx::DeclKind;
use solidx::sema::code::Access;

pub fn references<'a>(view: View<'_, 'a>, offset: u32, with_declarations: bool) -> Vec<Hit<'a>> {
    let Some(symbol) = view.symbol_at(offset) else { return Vec::new() };
    let family = view.project.family(view.resolver, symbol);
    let mut hits = match symbol.contract() {
        Some(contract) if symbol.kind == DeclKind::Constructor => super::call_hierarchy::constructions(view, contract)
            .iter()
            .map(|(source, site)| Hit::new(&source.path, site.span, Access::Read))
            .collect(),
        _ => view.project.uses(view.resolver, &family),
    };
    // `@inheritdoc` is a use of a contract; `@param` and `@return` only describe.
    hits.retain(|hit| hit.access != Access::Doc || !symbol.kind.is_variable());
    if with_declarations {
        hits.extend(family.iter().map(|it| Hit::new(&it.source.path, it.name_span(), Access::Read)));
        hits.sort_by(Hit::cmp_place);
    }
    hits
}

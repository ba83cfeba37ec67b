//! References and call sites.

use super::{Facts, line};
use crate::compilers::Review;
use crate::row;
use crate::store::Table;
use solidx::analysis::Accesses;
use solidx::sema::code::Access;

impl Facts<'_, '_> {
    /// Gives the number of rows that the view `refs` gains.
    pub(super) fn uses(&mut self, review: &mut Review) -> u32 {
        let mut count = 0;
        for code in self.resolver.all_code(self.source) {
            review.check_syntax(&code);
            self.analysis.summarize(&code);
            for it in Accesses::new(&self.analysis, &code).uses() {
                let (offset, file) = (it.span.start, self.world.id(it.target.source));
                self.rows
                    .add(Table::Ref, row![offset, line(self.source, offset), file, it.target.offset, it.access as u8]);
                count += u32::from(matches!(it.access, Access::Read | Access::Write));
            }
            review.has_unbound_name |= code.has_unbound_name();
            for call in code.call_sites() {
                let (offset, file) = (call.span.start, self.world.id(call.callee.source));
                let (line, caller) = (line(self.source, offset), call.caller.map(|it| it.offset));
                let row = row![offset, line, call.kind.as_str(), caller, file, call.callee.offset, call.skip as u32];
                self.rows.add(Table::Call, row);
            }
        }
        count
    }
}

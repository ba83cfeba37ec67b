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
            self.analysis.prepare(&code);
            for used in Accesses::new(&self.analysis, &code).uses() {
                let offset = used.span.start;
                let file = self.world.id(used.target.source);
                let row = row![offset, line(self.source, offset), file, used.target.offset, used.access as u8];
                self.rows.add(Table::Ref, row);
                if matches!(used.access, Access::Read | Access::Write) {
                    count += 1;
                }
            }
            review.has_unbound_name |= code.has_unbound_name();
            for call in code.call_sites() {
                let row = row![
                    call.span.start,
                    line(self.source, call.span.start),
                    call.kind.as_str(),
                    call.caller.map(|it| it.offset),
                    self.world.id(call.callee.source),
                    call.callee.offset,
                    call.skip as u32,
                ];
                self.rows.add(Table::Call, row);
            }
        }
        count
    }
}

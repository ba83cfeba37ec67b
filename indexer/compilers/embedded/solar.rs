//! Drives solar. It reads no file: it is given our texts, and our resolution of imports.
//!
//! Only its bindings and its parser's errors are used. Its later passes report errors on valid code.

use super::{Answer, Unit};
use crate::compilers::results::Binding;
use rayon::prelude::*;
use solar_interface::diagnostics::{DiagCtxt, InMemoryEmitter};
use solar_interface::source_map::FileName;
use solar_interface::{BytePos, Session};
use solar_sema::ast::{self, ItemKind};
use solar_sema::hir::{self, ExprKind, ItemId, Res, Visit};
use solar_sema::ty::ResolvedMember;
use solar_sema::{Compiler, CompilerRef, Gcx};
use solidx::text::Span;
use std::convert::Infallible;
use std::mem::ManuallyDrop;
use std::ops::ControlFlow;
use std::time::Instant;

pub(super) fn compile(mut units: Vec<Unit>) -> Answer {
    let (emitter, diagnostics) = InMemoryEmitter::new();
    let mut options = solar_config::CompileOpts::default();
    options.unstable.typeck = true;
    options.unstable.no_resolve_imports = true;
    let threads = std::thread::available_parallelism().map_or(1, usize::from);
    let session = Session::builder().opts(options).dcx(DiagCtxt::new(Box::new(emitter))).threads(threads);
    // The process is about to end, which frees it sooner.
    let mut compiler = ManuallyDrop::new(Compiler::new(session.build()));
    compiler.enter_mut(|compiler| {
        let started = Instant::now();
        let mut answer = Answer::default();
        let places = parse(compiler, &mut units);
        for error in diagnostics.read().iter().filter(|it| it.is_error()) {
            let Some(span) = error.span.primary_span() else { continue };
            let Some((unit, start)) = places.find(span.lo()) else { continue };
            let span = Span::new(start, start + span.hi().0.saturating_sub(span.lo().0));
            answer.rejections.push((unit, span, error.label().into()));
        }
        answer.declared = compiler.sources().iter().map(declared).collect();
        link(compiler, &units);
        if compiler.lower_asts() == Ok(ControlFlow::Continue(())) {
            let _ = compiler.analysis();
        }
        answer.time = started.elapsed();

        let gcx = compiler.gcx();
        let bind = |id| {
            let (unit, _) = places.find(gcx.hir.source(id).file.start_pos).filter(|it| units[it.0].is_wanted)?;
            let mut uses = Uses { gcx, places: &places, unit, bindings: Vec::new() };
            let _ = uses.visit_nested_source(id);
            Some((unit, uses.bindings))
        };
        answer.bindings = gcx.hir.par_source_ids().filter_map(bind).collect();
        answer
    })
}

/// Where each unit starts in solar's one range of positions.
struct Places(Vec<BytePos>);

impl Places {
    fn find(&self, position: BytePos) -> Option<(usize, u32)> {
        let unit = self.0.partition_point(|&start| start <= position).checked_sub(1)?;
        Some((unit, position.0 - self.0[unit].0))
    }
}

/// Until it lowers them, solar numbers its sources as we do.
fn parse(compiler: &mut CompilerRef, units: &mut [Unit]) -> Places {
    let source_map = compiler.sess().source_map();
    let mut context = compiler.parse();
    let mut places = Vec::new();
    for (index, unit) in units.iter_mut().enumerate() {
        let source = source_map.new_source_file(FileName::Custom(index.to_string()), std::mem::take(&mut unit.text));
        // Only when the units fill the 4 GB that positions can count. They are then halved, as after a crash.
        let Ok(source) = source else { std::process::exit(2) };
        places.push(source.start_pos);
        context.add_file(source);
    }
    context.parse();
    Places(places)
}

fn declared(parsed: &solar_sema::Source) -> Vec<u32> {
    fn add_names(item: &ast::Item, names: &mut Vec<ast::Ident>) {
        names.extend(item.name());
        let variables: &[ast::VariableDefinition] = match &item.kind {
            ItemKind::Contract(contract) => return contract.body.iter().for_each(|it| add_names(it, names)),
            ItemKind::Struct(declared) => declared.fields,
            ItemKind::Function(function) => &function.header.parameters,
            ItemKind::Event(event) => &event.parameters,
            ItemKind::Error(error) => &error.parameters,
            _ => &[],
        };
        names.extend(variables.iter().filter_map(|it| it.name));
    }
    let mut names = Vec::new();
    parsed.ast.iter().flat_map(|tree| tree.items.iter()).for_each(|item| add_names(item, &mut names));
    names.iter().map(|name| name.span.lo().0.saturating_sub(parsed.file.start_pos.0)).collect()
}

/// Tells solar what each import means.
fn link(compiler: &mut CompilerRef, units: &[Unit]) {
    for (parsed, unit) in compiler.sources_mut().iter_mut().zip(units) {
        let Some(tree) = &mut parsed.ast else { continue };
        for (id, item) in tree.items.iter_mut_enumerated() {
            if let ItemKind::Import(import) = &item.kind {
                let offset = import.path.span.lo().0 - parsed.file.start_pos.0;
                let target = unit.imports.iter().find(|(span, _)| span.contains(offset));
                parsed.imports.extend(target.map(|&(_, target)| (id, hir::SourceId::from_usize(target))));
            }
            drop_docs(item);
        }
    }
}

/// solar hangs on an `@inheritdoc` that names its own contract.
fn drop_docs(item: &mut ast::Item) {
    item.docs = Default::default();
    if let ItemKind::Contract(contract) = &mut item.kind {
        contract.body.iter_mut().for_each(drop_docs);
    }
}

/// Collects what the names in one file's expressions mean.
struct Uses<'a, 'gcx> {
    gcx: Gcx<'gcx>,
    places: &'a Places,
    unit: usize,
    bindings: Vec<Binding>,
}

impl Uses<'_, '_> {
    fn binding(&self, expression: &hir::Expr) -> Option<Binding> {
        let callee = || self.gcx.resolved_callee(expression.id).map(|callee| callee.res);
        let (at, declaration) = match expression.kind {
            ExprKind::Ident(&[only]) => (expression.span, self.name_of(only)?),
            ExprKind::Ident(_) => (expression.span, self.name_of(callee()?)?),
            ExprKind::Member(_, name) => {
                let declaration =
                    match callee().map(ResolvedMember::Res).or_else(|| self.gcx.resolved_member(expression.id))? {
                        ResolvedMember::Res(res) => self.name_of(res)?,
                        ResolvedMember::StructField { struct_id, field_index } => {
                            self.gcx.item_name_opt(*self.gcx.hir.strukt(struct_id).fields.get(field_index)?)?
                        }
                        ResolvedMember::EnumVariant { enum_id, variant_index } => {
                            *self.gcx.hir.enumm(enum_id).variants.get(variant_index)?
                        }
                    };
                (name.span, declaration)
            }
            _ => return None,
        };
        let (_, offset) = self.places.find(at.lo()).filter(|(unit, _)| *unit == self.unit && !at.is_dummy())?;
        let (target_file, target_offset) = self.places.find(declaration.span.lo())?;
        Some(Binding { offset, target_file: target_file as u32, target_offset })
    }

    fn name_of(&self, res: Res) -> Option<ast::Ident> {
        let Res::Item(item) = res else { return None };
        let variable = item.as_function().and_then(|id| self.gcx.hir.function(id).gettee);
        self.gcx.item_name_opt(variable.map_or(item, ItemId::Variable))
    }
}

impl<'gcx> Visit<'gcx> for Uses<'_, 'gcx> {
    type BreakValue = Infallible;

    fn hir(&self) -> &'gcx hir::Hir<'gcx> {
        &self.gcx.hir
    }

    fn visit_function(&mut self, function: &'gcx hir::Function<'gcx>) -> ControlFlow<Infallible> {
        // A getter's body is solar's invention.
        if function.is_getter() { ControlFlow::Continue(()) } else { self.walk_function(function) }
    }

    fn visit_expr(&mut self, expression: &'gcx hir::Expr<'gcx>) -> ControlFlow<Infallible> {
        self.bindings.extend(self.binding(expression));
        self.walk_expr(expression)
    }
}

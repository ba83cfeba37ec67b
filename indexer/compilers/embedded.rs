//! The embedded compiler, solar. It reads no file: it is given our texts, and our resolution of imports.
//!
//! Only its bindings and its parser's errors are used. Its later passes report errors on valid code.

use super::Binding;
use crate::sources::{FileId, Sources};
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use solar_interface::diagnostics::{DiagCtxt, InMemoryEmitter};
use solar_interface::source_map::FileName;
use solar_interface::{BytePos, Session};
use solar_sema::ast::{self, ItemKind};
use solar_sema::hir::{self, ExprKind, ItemId, Res, Visit};
use solar_sema::ty::ResolvedMember;
use solar_sema::{Compiler, CompilerRef, Gcx};
use solidx::text::Span;
use std::convert::Infallible;
use std::ops::ControlFlow;
use std::time::{Duration, Instant};

/// solar's parser gives up on nesting that solc accepts.
const TOO_DEEP: &str = "recursion limit reached";

#[derive(Default)]
pub struct Output {
    pub bindings: FxHashMap<FileId, Vec<Binding>>,
    /// What the parser rejected in each file.
    pub rejections: FxHashMap<FileId, Vec<(Span, String)>>,
    /// The files on which it panicked.
    pub crashes: Vec<FileId>,
    /// In solar's own parsing, lowering and analysis.
    pub time: Duration,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Depth {
    Parse,
    Bind,
}

/// Compiles the files `wanted`, which are in order.
pub fn compile(sources: &Sources, wanted: &[FileId], depth: Depth) -> Output {
    let mut output = Output::default();
    let mut batches = vec![wanted];
    // A panic is traced by halving, so that it costs only the files that cause it.
    while let Some(batch) = batches.pop().filter(|batch| !batch.is_empty()) {
        match (crate::contain(|| compile_batch(sources, batch, depth)), batch) {
            (Some(part), _) => {
                output.bindings.extend(part.bindings);
                output.rejections.extend(part.rejections);
                output.time += part.time;
            }
            (None, &[file]) => output.crashes.push(file),
            (None, _) => batches.extend(batch.chunks(batch.len().div_ceil(2))),
        }
    }
    output
}

fn compile_batch(sources: &Sources, wanted: &[FileId], depth: Depth) -> Output {
    let (emitter, diagnostics) = InMemoryEmitter::new();
    let mut options = solar_config::CompileOpts::default();
    options.unstable.typeck = true;
    options.unstable.no_resolve_imports = true;
    let session = Session::builder().opts(options).dcx(DiagCtxt::new(Box::new(emitter)));
    let mut compiler = Compiler::new(session.threads(rayon::current_num_threads()).build());
    compiler.enter_mut(|compiler| {
        let started = Instant::now();
        let mut output = Output::default();
        let files = match depth {
            Depth::Parse => wanted.to_vec(),
            Depth::Bind => sources.graph.with_imports(wanted.iter().copied()),
        };
        let places = parse(compiler, sources, &files);

        let mut rejected = Vec::new();
        for error in diagnostics.read().iter().filter(|it| it.is_error()) {
            let Some(span) = error.span.primary_span() else { continue };
            let Some((file, start)) = places.find(span.lo()) else { continue };
            rejected.push(file);
            if error.label() != TOO_DEEP {
                let span = Span::new(start, start + span.hi().0.saturating_sub(span.lo().0));
                output.rejections.entry(file).or_default().push((span, error.label().into()));
            }
        }
        output.rejections.retain(|file, _| wanted.binary_search(file).is_ok());
        if depth == Depth::Parse {
            return output;
        }

        // With a file missing, a name in its importers could be bound to a namesake. They are left to the resolver.
        let unsound = sources.graph.with_importers(rejected);
        let is_wanted = |file: &FileId| wanted.binary_search(file).is_ok() && unsound.binary_search(file).is_err();
        link(compiler, sources, &files, &is_wanted);
        if compiler.lower_asts() == Ok(ControlFlow::Continue(())) {
            let _ = compiler.analysis();
        }
        output.time = started.elapsed();

        let gcx = compiler.gcx();
        let bind = |id| {
            let (file, _) = places.find(gcx.hir.source(id).file.start_pos).filter(|(file, _)| is_wanted(file))?;
            let mut uses = Uses { gcx, places: &places, file, bindings: Vec::new() };
            let _ = uses.visit_nested_source(id);
            Some((file, uses.bindings))
        };
        output.bindings = gcx.hir.par_source_ids().filter_map(bind).collect();
        output
    })
}

/// Where each file starts in solar's one range of positions, in order.
struct Places(Vec<(BytePos, FileId)>);

impl Places {
    fn find(&self, position: BytePos) -> Option<(FileId, u32)> {
        let &(start, file) = self.0.get(self.0.partition_point(|it| it.0 <= position).checked_sub(1)?)?;
        Some((file, position.0 - start.0))
    }
}

/// solar numbers its sources in the order of `files`.
fn parse(compiler: &mut CompilerRef, sources: &Sources, files: &[FileId]) -> Places {
    let source_map = compiler.sess().source_map();
    let mut context = compiler.parse();
    let mut places = Vec::new();
    for &file in files {
        // It fails only once the files fill the 4 GB that positions can count, and then they are halved as after a panic.
        let source = source_map.new_source_file(FileName::Custom(file.to_string()), sources.compiler_text(file));
        let source = source.unwrap_or_else(|error| std::panic::resume_unwind(Box::new(error)));
        places.push((source.start_pos, file));
        context.add_file(source);
    }
    context.parse();
    Places(places)
}

/// Tells solar what each import means, and empties the function bodies that nobody asks about.
fn link(compiler: &mut CompilerRef, sources: &Sources, files: &[FileId], is_wanted: &dyn Fn(&FileId) -> bool) {
    for (parsed, &file) in compiler.sources_mut().iter_mut().zip(files) {
        let Some(unit) = &mut parsed.ast else { continue };
        for (id, item) in unit.items.iter_mut_enumerated() {
            if let ItemKind::Import(import) = &item.kind {
                let offset = import.path.span.lo().0 - parsed.file.start_pos.0;
                let ours = sources[file].imports().find(|(import, _)| import.span.contains(offset));
                let target = ours.and_then(|(_, target)| files.binary_search(&sources.id(target?)?).ok());
                parsed.imports.extend(target.map(|target| (id, hir::SourceId::from_usize(target))));
            } else if !is_wanted(&file) {
                empty_bodies(item);
            }
        }
    }
}

fn empty_bodies(item: &mut ast::Item) {
    match &mut item.kind {
        ItemKind::Contract(contract) => contract.body.iter_mut().for_each(empty_bodies),
        ItemKind::Function(ast::ItemFunction { body: Some(body), .. }) => body.stmts = Default::default(),
        _ => {}
    }
}

/// Collects what the names in one file's expressions mean.
struct Uses<'a, 'gcx> {
    gcx: Gcx<'gcx>,
    places: &'a Places,
    file: FileId,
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
        let (_, offset) = self.places.find(at.lo()).filter(|(file, _)| *file == self.file && !at.is_dummy())?;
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

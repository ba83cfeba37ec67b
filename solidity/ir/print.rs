//! A graph as text, for tests and for whoever works on an analysis.

use super::*;
use std::fmt;

impl fmt::Display for Graph<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        for id in self.block_ids() {
            let block = &self[id];
            let mut lines: Vec<String> = block.instructions.iter().map(|it| self.instruction(block, it)).collect();
            lines.push(self.terminator(block.terminator));
            writeln!(f, "{:<3} {}", format!("b{}:", id.0), lines.join("\n    "))?;
        }
        Ok(())
    }
}

impl<'a> Graph<'a> {
    fn terminator(&self, terminator: Terminator) -> String {
        match terminator {
            Terminator::Goto(target) => format!("goto b{}", target.0),
            Terminator::Branch { condition, then, otherwise, .. } => {
                format!("branch {} ? b{} : b{}", self.operand(condition), then.0, otherwise.0)
            }
            Terminator::Return => "return".into(),
            Terminator::Halt => "halt".into(),
            Terminator::Revert => "revert".into(),
        }
    }

    fn instruction(&self, block: &Block<'a>, instruction: &Instruction<'a>) -> String {
        match &instruction.kind {
            InstructionKind::Assign { target, value } => {
                format!("{} = {}", self.variable(*target), self.expression(value))
            }
            &InstructionKind::Load { target, pointer, width, .. } => {
                format!("%{} = {}load {}", target.0, prefix(width), self.operand(pointer))
            }
            &InstructionKind::Store { pointer, width, value } => {
                format!("{}store {}", prefix(width), self.operands([pointer, value]))
            }
            &InstructionKind::Update { local, field, value } => {
                let local = local.map_or("_".into(), |local| self.variable(Variable::Local(local)));
                let part = field.map_or("[_]".into(), |field| format!(".{}", field.name));
                format!("{local}{part} = {}", self.operand(value))
            }
            &InstructionKind::Poke { address, length, value } => {
                format!("poke {}", self.operands([address, length, value]))
            }
            InstructionKind::Invoke(invoke) => self.invoke(invoke),
            InstructionKind::Call(call) => self.call(call),
            InstructionKind::Emit(Log::Event(event)) => format!("emit {}", event.name),
            InstructionKind::Emit(Log::Builtin(name) | Log::Opcode(name)) => format!("emit {name}"),
            InstructionKind::Placeholder => "_".into(),
            InstructionKind::Unknown(why) => {
                format!("unknown {why:?} `{}`", instruction.span.of(&block.owner.source.text))
            }
        }
    }

    fn invoke(&self, invoke: &Invoke<'a>) -> String {
        let callee = match invoke.callee {
            Callee::Declared(function, dispatch) => format!("{dispatch:?} {}", function.qualified_name()),
            Callee::Linked(function) => format!("Linked {}", function.qualified_name()),
            Callee::Value(function) => self.operand(function),
        };
        format!("{}invoke {callee}({})", results(&invoke.results), self.arguments(&invoke.arguments))
    }

    fn call(&self, call: &Call<'a>) -> String {
        let target = match call.target {
            CallTarget::Declared(declared) => format!(" {}", declared.qualified_name()),
            CallTarget::Value | CallTarget::Builtin(_) | CallTarget::Opcode(_) => String::new(),
        };
        let value = call.value.map_or(String::new(), |value| format!(" with {}", self.operand(value)));
        let receiver = self.operand(call.receiver.value);
        let arguments = self.arguments(&call.arguments);
        format!("{}{}{target}({arguments}) at {receiver}{value}", results(&call.results), call.kind.as_str())
    }

    fn expression(&self, expression: &Expression<'a>) -> String {
        match *expression {
            Expression::Copy(operand) => self.operand(operand),
            Expression::Environment(environment) => environment.as_str().into(),
            Expression::Immutable(variable) => variable.qualified_name(),
            Expression::Variable(variable) => format!("&{}", variable.qualified_name()),
            Expression::FieldPointer(base, field) => format!("&{}.{}", self.operand(base), field.name),
            Expression::ElementPointer { base, key } => format!("&{}[{}]", self.operand(base), self.operand(key)),
            Expression::Overlay { slot, .. } => format!("overlay {}", self.operand(slot)),
            Expression::Field(base, field, _) => format!("{}.{}", self.operand(base), field.name),
            Expression::Struct(ref fields) => {
                let fields = fields.iter().map(|&(field, value)| format!("{}: {}", field.name, self.operand(value)));
                format!("{{{}}}", Vec::from_iter(fields).join(", "))
            }
            Expression::Function(function, _) => format!("function {}", function.qualified_name()),
            Expression::Select { condition, then, otherwise } => {
                format!("select {}", self.operands([condition, then, otherwise]))
            }
            Expression::Peek { address, length } => format!("peek {}", self.operands([address, length])),
            Expression::Unary(operator, operand) => format!("{} {}", unary(operator), self.operand(operand)),
            Expression::Binary(operator, _, left, right) => {
                format!("{} {}", operator.as_str(), self.operands([left, right]))
            }
            Expression::Encode(ref parts) => format!("encode {}", self.operands(parts.iter().copied())),
            Expression::Derive(ref parts) => format!("derive {}", self.operands(parts.iter().copied())),
        }
    }

    fn arguments(&self, arguments: &[Argument]) -> String {
        self.operands(arguments.iter().map(|argument| argument.value))
    }

    fn operands(&self, operands: impl IntoIterator<Item = Operand>) -> String {
        Vec::from_iter(operands.into_iter().map(|operand| self.operand(operand))).join(", ")
    }

    fn operand(&self, operand: Operand) -> String {
        match operand {
            Operand::Variable(variable) => self.variable(variable),
            Operand::Constant(constant) => match self[constant] {
                Constant { name: Some(name), .. } => name.name.to_string(),
                Constant { word: Some(word), .. } if word < 256 => word.to_string(),
                Constant { word: Some(word), .. } => format!("{word:#x}"),
                Constant { word: None, .. } => "constant".into(),
            },
            Operand::Opaque => "?".into(),
        }
    }

    fn variable(&self, variable: Variable) -> String {
        match variable {
            Variable::Temporary(temporary) => format!("%{}", temporary.0),
            Variable::Local(local) => match self[local].symbol {
                Some(symbol) if !symbol.name.is_empty() => symbol.name.to_string(),
                _ => format!("${}", local.0),
            },
        }
    }
}

fn prefix(width: Width) -> &'static str {
    match width {
        Width::Typed => "",
        Width::Slot(Space::Persistent) => "s",
        Width::Slot(Space::Transient) => "t",
    }
}

fn results(results: &[TemporaryId]) -> String {
    if results.is_empty() {
        return String::new();
    }
    Vec::from_iter(results.iter().map(|result| format!("%{}", result.0))).join(", ") + " = "
}

fn unary(operator: Unary) -> &'static str {
    match operator {
        Unary::Not => "iszero",
        Unary::BitNot(_) => "not",
        Unary::Convert(_) => "convert",
        Unary::Length => "length",
        Unary::Element => "element",
        Unary::Code => "code",
        Unary::Hash => "hash",
        Unary::Decode => "decode",
        Unary::Word => "word",
    }
}

//! Calls: those that stay in the contract are followed, and for those that leave it the answer is guessed.

use super::frame::{Frame, portable};
use super::state::{Exit, State};
use super::*;
use crate::analysis::unknown::Unknown;
use crate::analysis::value::{Basis, Origin, Subjects};
use crate::ir::shape_of;
use crate::ir::{Argument, Call, CallKind, CallTarget, Callee, Invoke, Operand, Shape, TemporaryId, Variable, Width};
use crate::sema::resolve::Dispatch;
use crate::syntax::outline::{DeclKind, StateMutability};

/// Precompiled contracts have addresses below this.
const FIRST_ACCOUNT: u128 = 0x200;

/// A call that is followed.
struct Request<'c, 'a> {
    /// One of these runs.
    functions: Vec<Symbol<'a>>,
    arguments: &'c [Argument],
    results: &'c [TemporaryId],
    may_skip: bool,
    is_external: bool,
}

impl<'a> Frame<'_, '_, 'a> {
    pub fn dispatch(&self, callee: Symbol<'a>, dispatch: Dispatch) -> Symbol<'a> {
        let caller = self.graph[self.at.block].owner.contract();
        self.evaluator.dispatcher.map_or(callee, |dispatcher| dispatcher.dispatch(caller, callee, dispatch))
    }

    /// Says whether it can return.
    pub fn invoke(&mut self, invoke: &Invoke<'a>, state: &mut State<'a>) -> bool {
        let mut request = Request {
            functions: Vec::new(),
            arguments: &invoke.arguments,
            results: &invoke.results,
            may_skip: false,
            is_external: false,
        };
        match invoke.callee {
            Callee::Declared(function, dispatch) => request.functions.push(self.dispatch(function, dispatch)),
            Callee::Linked(function) => {
                let receiver = Atom::Fixed(Origin::Constant(None)).into();
                let storage = state.storage.clone();
                self.note(EventKind::Call(Outgoing { receiver, stays: true, sends_value: false, storage }));
                request.functions.push(function);
                request.is_external = true;
            }
            Callee::Value(callee) => {
                let callee = self.get(callee, state);
                for atom in callee.atoms() {
                    match *atom {
                        Atom::Function(function, _) => request.functions.push(function),
                        _ => request.may_skip = true,
                    }
                }
                if request.may_skip || request.functions.is_empty() {
                    request.may_skip = true;
                    self.note(EventKind::Unknown(Unknown::FunctionValue));
                    self.touch_arguments(&invoke.arguments, invoke.may_write, state);
                }
            }
        }
        self.follow(request, self.is_self_call, state)
    }

    /// What cannot be followed may do all that its type allows with the pointers that it is given.
    fn touch_arguments(&mut self, arguments: &[Argument], may_write: bool, state: &State<'a>) {
        for argument in arguments.iter().filter(|argument| argument.is_pointer) {
            for place in self.get(argument.value, state).places() {
                self.access(place, Width::Typed, may_write.then_some(&Value::Other));
            }
        }
    }

    fn follow(&mut self, mut request: Request<'_, 'a>, is_self_call: bool, state: &mut State<'a>) -> bool {
        let arguments: Vec<Value> = request.arguments.iter().map(|it| portable(&self.get(it.value, state))).collect();
        let mut exits = Vec::new();
        let mut runs = Vec::new();
        for &function in &request.functions {
            if !function.kind.is_callable() || !function.has_body() {
                self.without_body(function, request.arguments, state);
                request.may_skip = true;
            } else if self.is_alone() {
                exits.extend(self.substitute(function, &arguments));
            } else {
                let (id, exit) = self.run_callee(function, arguments.clone(), is_self_call, state);
                request.may_skip |= request.is_external && self.evaluator[id].outcome.may_halt;
                self.outcome.may_halt |= !request.is_external && self.evaluator[id].outcome.may_halt;
                runs.push(id);
                exits.extend(exit);
            }
        }
        if !runs.is_empty() {
            self.note(EventKind::Invoke(Invocation {
                runs,
                may_skip: request.may_skip,
                is_external: request.is_external,
            }));
        }
        // Alone, a function does not know its overrides, so the code after a call of one that reverts counts too.
        if request.may_skip || self.is_alone() && exits.is_empty() {
            let value = if request.may_skip { Value::Other } else { Value::Unset };
            let values = vec![value; request.results.len()];
            exits.push(Exit { values, storage: state.storage.clone(), reach: Reach::Anyone });
        }
        let Some(mut exit) = exits.pop() else { return false };
        for other in &exits {
            exit.join(other);
        }
        self.resume(&request, exit, state);
        true
    }

    fn without_body(&mut self, function: Symbol<'a>, arguments: &[Argument], state: &State<'a>) {
        if function.kind == DeclKind::StateVariable {
            if function.is_stored() {
                self.access(Root::Variable(function).into(), Width::Typed, None);
            }
            return;
        }
        if !self.is_alone() {
            self.note(EventKind::Unknown(Unknown::NoBody(function)));
        }
        self.touch_arguments(arguments, function.state_mutability.is_none_or(|it| it > StateMutability::View), state);
    }

    fn run_callee(
        &mut self,
        function: Symbol<'a>,
        arguments: Vec<Value<'a>>,
        is_self_call: bool,
        state: &mut State<'a>,
    ) -> (RunId, Option<Exit<'a>>) {
        let least_to_see_storage = match self.evaluator.mode {
            Mode::Replay { .. } => StateMutability::View,
            _ => StateMutability::Nonpayable,
        };
        let sees_storage = function.state_mutability.is_none_or(|it| it >= least_to_see_storage);
        self.forget_uncertain(state);
        let storage = if sees_storage { state.storage.clone() } else { Storage::default() };
        let id = self.callee_run(Context { function, arguments, storage, is_self_call });
        let mut exit = self.evaluator[id].outcome.exit.clone();
        if !sees_storage && let Some(exit) = &mut exit {
            exit.storage = state.storage.clone();
        }
        (id, exit)
    }

    fn callee_run(&mut self, context: Context<'a>) -> RunId {
        let id = self.evaluator.run_for(context);
        let callers = &mut self.evaluator.runs[id.index()].callers;
        if callers.last() != Some(&self.id) {
            callers.push(self.id);
        }
        id
    }

    /// Does what a function alone does with its parameters to these arguments, and gives what it returns for them.
    fn substitute(&mut self, function: Symbol<'a>, arguments: &[Value<'a>]) -> Option<Exit<'a>> {
        let known =
            self.evaluator.dispatcher.is_none().then(|| self.evaluator.analysis.known_summary(function)).flatten();
        let evaluated;
        let outcome = match &known {
            Some(summary) => &summary.outcome,
            None => {
                let id = self.callee_run(self.evaluator.open_context(function));
                evaluated = self.evaluator[id].outcome.clone();
                &evaluated
            }
        };
        for access in &outcome.through_parameters {
            for place in self.place_for(&access.place, arguments).places() {
                self.access(place, access.width, access.is_write.then_some(&Value::Other));
            }
        }
        let exit = outcome.exit.as_ref()?;
        let mut for_arguments = |atom: &Atom<'a>| match atom {
            Atom::Place(place) => self.place_for(place, arguments),
            other => other.clone().into(),
        };
        let values = exit.values.iter().map(|value| value.flat_map(&mut for_arguments)).collect();
        Some(Exit { values, storage: Storage::default(), reach: Reach::Anyone })
    }

    /// A callee's place, in the caller's terms.
    fn place_for(&mut self, place: &Place<'a>, arguments: &[Value<'a>]) -> Value<'a> {
        let Root::Parameter(position) = place.root else { return Atom::from(place.clone()).into() };
        let argument = arguments.get(position).cloned().unwrap_or(Value::Other);
        place.steps.iter().fold(argument, |pointer, &step| self.step(&pointer, step))
    }

    fn resume(&mut self, request: &Request<'_, 'a>, exit: Exit<'a>, state: &mut State<'a>) {
        let mut values = exit.values.into_iter();
        for &result in request.results {
            self.set(result, values.next().unwrap_or(Value::Other));
        }
        for (argument, changed) in request.arguments.iter().zip(values) {
            if let Operand::Variable(Variable::Local(local)) = argument.value
                && self.graph[local].is_reference
            {
                state.locals[local] = state.locals[local].union(&changed);
            }
        }
        state.storage = exit.storage;
        state.reach = state.reach.and(&exit.reach);
    }

    /// Says whether it can return.
    pub fn call(&mut self, call: &Call<'a>, state: &mut State<'a>) -> bool {
        let receiver = self.get(call.receiver.value, state);
        let may_be_this = |atom: &Atom<'a>| match *atom {
            Atom::Fixed(Origin::Immutable(variable)) => self.evaluator.analysis.may_hold_own_address(variable),
            _ => *atom == Atom::This,
        };
        let may_be_own = matches!(call.kind, CallKind::Call | CallKind::StaticCall) && receiver.has(may_be_this);
        let own = if may_be_own { self.own_function(call) } else { None };
        let stays = own.is_some() && receiver.only() == Some(&Atom::This);
        let sends_value = call.value.is_some_and(|value| !self.get(value, state).is_zero());
        let storage = state.storage.clone();
        self.note(EventKind::Call(Outgoing { receiver: receiver.clone(), stays, sends_value, storage }));
        if let Some(function) = own {
            let may_skip = !stays || call.is_tried;
            let request = Request {
                functions: vec![function],
                arguments: &call.arguments,
                results: &call.results,
                may_skip,
                is_external: true,
            };
            return self.follow(request, true, state);
        }
        let unknown = match (call.kind, call.target) {
            (CallKind::DelegateCall, _) => Some(Unknown::DelegateCall),
            (_, CallTarget::Value) => Some(Unknown::FunctionValue),
            // With so little gas it can write nothing.
            (_, CallTarget::Builtin("send" | "transfer")) => None,
            _ => may_be_own.then_some(Unknown::SelfCall { is_static: call.kind == CallKind::StaticCall }),
        };
        if let Some(unknown) = unknown {
            self.note(EventKind::Unknown(unknown));
        }
        self.answer(call, &receiver, state);
        true
    }

    /// The function of this contract that a call at its own address runs.
    fn own_function(&self, call: &Call<'a>) -> Option<Symbol<'a>> {
        let CallTarget::Declared(called) = call.target else { return None };
        match self.evaluator.dispatcher {
            Some(dispatcher) => dispatcher.function_for_selector(called),
            None => Some(called),
        }
    }

    /// Gives the results of a call of another contract.
    fn answer(&mut self, call: &Call<'a>, receiver: &Value<'a>, state: &mut State<'a>) {
        let called = if let CallTarget::Declared(called) = call.target { Some(called) } else { None };
        let origin = Origin::Answer(called);
        let is_precompile = |atom: &Atom| matches!(atom, Atom::Number(number) if number.word < FIRST_ACCOUNT);
        let is_his = |atom: &Atom| atom.is_chosen() || *atom == Atom::Sender || is_precompile(atom);
        if self.is_stranger() && call.kind == CallKind::StaticCall {
            self.consult_receiver(receiver);
        }
        let is_about_him = call.arguments.iter().any(|argument| {
            let value = self.get(argument.value, state);
            value != Value::Unset && value.atoms().iter().all(Atom::names_sender)
        });
        let answer: Value = match called {
            _ if !self.is_stranger() => Atom::Fixed(origin).into(),
            _ if receiver.has(is_his) => Value::Chosen,
            // What he has made may answer as he likes.
            _ if call.kind == CallKind::Create => Value::Chosen,
            // Nothing that is stored goes into the answer.
            Some(called) if called.state_mutability == Some(StateMutability::Pure) && !call.arguments.is_empty() => {
                Value::Other
            }
            // The address is worked out, and may be that of a contract which he has made.
            _ if receiver.has(|atom| matches!(atom, Atom::Mixed(_))) => Value::Other,
            _ if !is_about_him => Atom::Fixed(origin).into(),
            // It may have made something for him, as `factory.create(msg.sender)` does.
            _ if call.kind != CallKind::StaticCall => Value::Chosen,
            None => Atom::Reply([origin].into()).into(),
            Some(called) => {
                let subjects: Subjects = [origin].into();
                if call.results.is_empty() {
                    state.reach = state.reach.and(&Reach::Doubtful(subjects.clone()));
                    self.note(EventKind::Doubt(subjects.clone()));
                }
                let is_certain =
                    self.is_plain_question(called, call, state) && !receiver.has(|atom| *atom == Atom::Other);
                Value::number(0u8, if is_certain { Basis::Stranger(subjects) } else { Basis::Guess(subjects) })
            }
        };
        let is_low_level =
            matches!(call.target, CallTarget::Builtin(_) | CallTarget::Opcode(_)) && call.kind != CallKind::Create;
        for (position, &result) in call.results.iter().enumerate() {
            let is_success_flag = is_low_level && position == 0;
            self.set(result, if is_success_flag { Value::Other } else { answer.clone() });
        }
    }

    /// He chooses the contract that is asked if an open entry point lets him store its address.
    fn consult_receiver(&mut self, receiver: &Value<'a>) {
        for atom in receiver.atoms() {
            if let Atom::Fixed(Origin::Stored(Some(place))) = atom {
                let place = Place::clone(place);
                let read = Consulted { place, is_amount: false, may_be_address: true, can_be_opened: true };
                self.evaluator.consulted.insert(read);
            }
        }
    }

    /// Whether the answer rests only on who he is. He may bring a proof, and may come by a balance in another contract.
    fn is_plain_question(&self, called: Symbol<'a>, call: &Call<'a>, state: &State<'a>) -> bool {
        let function = self.evaluator.analysis.resolver.function(called, crate::sema::resolve::Via::Instance);
        let brings_proof = function.parameters.iter().zip(&call.arguments).any(|(parameter, argument)| {
            shape_of(&parameter.ty) == Shape::Composite && self.get(argument.value, state).has(Atom::is_chosen)
        });
        !brings_proof && function.returns.first().is_some_and(|result| shape_of(result) != Shape::Amount)
    }
}

//! Reduces a cell to its outermost constructor, one small step at a time, after Sestoft's "Deriving a lazy abstract
//! machine" (1997). Between steps it collects garbage and looks for an interrupt.

use std::cmp::Ordering;
use std::sync::atomic::{self, AtomicBool};

use rustc_hash::FxHashMap;

use super::code::{Binary, Code, CodeId, Codes, Comparison, Global, TAGS, Tag, Unary};
use super::compile::Compiler;
use super::heap::{Cell, CellId, Chain, Heap};
use super::{Abort, Library, Needed};
use crate::base::diagnostic::{Diagnostic, codes};
use crate::base::symbol::Symbol;
use crate::lang::glide::ast::{Binding, Expr, Kind};

/// How many cells and frames a computation may hold at once. Each takes at most 16 bytes.
const MEMORY_LIMIT: usize = 30_000_000;

/// How much of the text given to `error` is told.
const MESSAGE_LIMIT: usize = 1_000;

/// One computation. Top-level values are shared within it and forgotten after it.
pub struct Machine<'a> {
    library: &'a mut dyn Library,
    interrupt: &'a AtomicBool,
    codes: Codes,
    pub(super) heap: Heap,
    stack: Vec<Frame>,
    /// The cells that whoever prints will come back to.
    pub(super) held: Vec<CellId>,
    /// By name, and by whether it is meant as the prelude means it.
    globals: FxHashMap<(Symbol, bool), CellId>,
    /// The value of each definition with a pattern, by the first name of the pattern.
    wholes: FxHashMap<Symbol, CellId>,
    /// Appends the two newest entries of the environment.
    append: CodeId,
    /// As much of the text given to `error` as has been evaluated.
    message: String,
}

/// What is to be done with the value that is being computed.
#[derive(Clone, Copy)]
enum Frame {
    Update(CellId),
    Apply(CellId),
    /// The code is a `Test`.
    Test(CodeId, Chain),
    Unary(Unary),
    /// It is the left operand, and here is the right one.
    Left(Binary, CellId),
    Right(Binary, CellId),
    /// Fields that a comparison will go on to. It takes these frames off itself.
    Fields(Chain, Chain),
    /// It is the rest of the text given to `error`, or the character before this rest.
    Message(Option<CellId>),
}

impl Frame {
    fn references(self) -> [Chain; 2] {
        match self {
            Frame::Update(cell) | Frame::Apply(cell) | Frame::Left(_, cell) | Frame::Right(_, cell) => {
                [Some(cell), None]
            }
            Frame::Test(_, chain) | Frame::Message(chain) => [chain, None],
            Frame::Fields(left, right) => [left, right],
            Frame::Unary(_) => [None, None],
        }
    }
}

impl<'a> Machine<'a> {
    pub fn new(library: &'a mut dyn Library, interrupt: &'a AtomicBool) -> Machine<'a> {
        let mut codes = Codes::default();
        let [left, right] = [1, 0].map(|index| codes.add(Code::Local(index)));
        let append = codes.infix("++", left, right);
        Machine {
            library,
            interrupt,
            codes,
            heap: Heap::default(),
            stack: Vec::new(),
            held: Vec::new(),
            globals: FxHashMap::default(),
            wholes: FxHashMap::default(),
            append,
            message: String::new(),
        }
    }

    /// The value of `cell`. The state of the machine is itself a cell: a thunk to run, or a value to hand on.
    pub(super) fn force(&mut self, cell: CellId) -> Result<Cell, Abort> {
        let mut state = self.enter(cell)?;
        loop {
            if self.interrupt.load(atomic::Ordering::Relaxed) {
                return Err(Abort::Interrupted);
            }
            if self.heap.is_due() {
                self.collect(state)?;
            }
            state = match state {
                Cell::Thunk(code, environment) => self.run(code, environment)?,
                value => match self.stack.pop() {
                    Some(frame) => self.resume(frame, value)?,
                    None => return Ok(value),
                },
            };
        }
    }

    fn collect(&mut self, state: Cell) -> Result<(), Abort> {
        let frames = self.stack.iter().flat_map(|frame| frame.references());
        let kept = self.held.iter().chain(self.globals.values()).chain(self.wholes.values()).copied();
        let held = self.heap.collect(frames.chain(state.references()).flatten().chain(kept));
        if held.max(self.stack.len()) > MEMORY_LIMIT {
            let depth = self.stack.len();
            return Err(Abort::failed(format!(
                "the computation is {depth} steps deep and holds more than {MEMORY_LIMIT} values, which is the limit"
            )));
        }
        Ok(())
    }

    #[inline]
    fn enter(&mut self, cell: CellId) -> Result<Cell, Abort> {
        match self.heap.cells[cell] {
            Cell::Busy => Err(Abort::failed("a value is needed in order to compute itself")),
            thunk @ Cell::Thunk(..) => {
                self.heap.cells[cell] = Cell::Busy;
                self.stack.push(Frame::Update(cell));
                Ok(thunk)
            }
            value => Ok(value),
        }
    }

    #[inline]
    fn delay(&mut self, code: CodeId, environment: Chain) -> CellId {
        match self.codes.table[code] {
            Code::Local(index) => self.local(environment, index),
            Code::Cell(cell) => cell,
            Code::Number(number) => self.heap.add(Cell::Number(number)),
            _ => self.heap.add(Cell::Thunk(code, environment)),
        }
    }

    #[inline]
    fn local(&self, environment: Chain, index: u32) -> CellId {
        self.heap.split(self.heap.skip(environment, index)).expect("the compiler counts the entries").0
    }

    fn run(&mut self, code: CodeId, mut environment: Chain) -> Result<Cell, Abort> {
        let (frame, next) = match self.codes.table[code] {
            Code::Number(number) => return Ok(Cell::Number(number)),
            Code::Character(character) => return Ok(Cell::Character(character)),
            Code::Lambda(body) => return Ok(Cell::Closure(body, environment)),
            Code::Local(index) => return self.enter(self.local(environment, index)),
            Code::Cell(cell) => return self.enter(cell),
            Code::Global(index) => {
                self.codes.table[code] = Code::Cell(self.global(index)?);
                return Ok(Cell::Thunk(code, None));
            }
            Code::Construct(tag, fields) => {
                let fields = fields.range().rfold(None, |rest, field| {
                    let field = self.delay(self.codes.lists[field], environment);
                    self.heap.link(field, rest)
                });
                return Ok(Cell::Data(tag, fields));
            }
            Code::Let(values, body) => {
                for _ in values.range() {
                    let cell = self.heap.add(Cell::Busy);
                    environment = self.heap.link(cell, environment);
                }
                let mut rest = environment;
                for &value in values.of(&self.codes.lists).iter().rev() {
                    let cell = self.local(rest, 0);
                    self.heap.cells[cell] = Cell::Thunk(value, environment);
                    rest = self.heap.skip(rest, 1);
                }
                return Ok(Cell::Thunk(body, environment));
            }
            Code::Drop(count, next) => return Ok(Cell::Thunk(next, self.heap.skip(environment, count))),
            Code::Mismatch(index) => {
                let location = self.codes.mismatches[index].clone();
                return Err(Abort::Failed("no pattern matches the value".to_owned(), Some(location)));
            }
            Code::Apply(function, argument) => (Frame::Apply(self.delay(argument, environment)), function),
            Code::Test { subject, .. } => (Frame::Test(code, environment), subject),
            Code::Unary(unary, operand) => (Frame::Unary(unary), operand),
            Code::Binary(binary, left, right) => (Frame::Left(binary, self.delay(right, environment)), left),
        };
        self.stack.push(frame);
        Ok(Cell::Thunk(next, environment))
    }

    fn resume(&mut self, frame: Frame, value: Cell) -> Result<Cell, Abort> {
        match (frame, value) {
            (Frame::Update(cell), _) => {
                self.heap.cells[cell] = value;
                Ok(value)
            }
            (Frame::Apply(argument), Cell::Closure(body, environment)) => {
                Ok(Cell::Thunk(body, self.heap.link(argument, environment)))
            }
            (Frame::Test(test, environment), _) => self.test(test, environment, value),
            (Frame::Unary(Unary::Ord), Cell::Character(character)) => {
                Ok(Cell::Number(u32::from(character).into()))
            }
            (Frame::Unary(Unary::Chr), Cell::Number(number)) => char::from_u32(number as u32)
                .filter(|&character| f64::from(u32::from(character)) == number)
                .map(Cell::Character)
                .ok_or_else(|| Abort::failed(format!("no character has the number {number}"))),
            (Frame::Unary(Unary::Error), _) => {
                self.message.clear();
                self.spell(None, value)
            }
            (Frame::Message(rest), _) => self.spell(rest, value),
            (Frame::Left(Binary::Append, right), Cell::Data(tag, fields)) => {
                let Some((first, rest)) = self.heap.split(fields) else { return self.enter(right) };
                let environment = self.heap.link(right, rest);
                let rest = self.heap.add(Cell::Thunk(self.append, environment));
                let rest = self.heap.link(rest, None);
                Ok(Cell::Data(tag, self.heap.link(first, rest)))
            }
            (Frame::Left(binary, right), _) => {
                self.stack.push(Frame::Right(binary, self.heap.add(value)));
                self.enter(right)
            }
            (Frame::Right(binary, left), _) => match (binary, self.heap.cells[left], value) {
                (Binary::Compare(comparison), left, right) => self.compare(comparison, left, right),
                (_, Cell::Number(left), Cell::Number(right)) => {
                    calculate(binary, left, right).map(Cell::Number)
                }
                _ => Err(Abort::ill_typed()),
            },
            _ => Err(Abort::ill_typed()),
        }
    }

    fn test(&mut self, test: CodeId, mut environment: Chain, value: Cell) -> Result<Cell, Abort> {
        let Code::Test { model, then, otherwise, .. } = self.codes.table[test] else {
            unreachable!("it is a test")
        };
        let is_like = match (self.codes.table[model], value) {
            (Code::Number(model), Cell::Number(number)) => model == number,
            (Code::Character(model), Cell::Character(character)) => model == character,
            (Code::Construct(model, _), Cell::Data(tag, _)) => model.name == tag.name,
            _ => return Err(Abort::ill_typed()),
        };
        if let (true, Cell::Data(_, mut fields)) = (is_like, value) {
            while let Some((field, rest)) = self.heap.split(fields) {
                environment = self.heap.link(field, environment);
                fields = rest;
            }
        }
        Ok(Cell::Thunk(if is_like { then } else { otherwise }, environment))
    }

    /// Compares from left to right, and evaluates only as far as the first difference. The fields that are still to
    /// be compared wait in the frames on top of the stack.
    fn compare(&mut self, comparison: Comparison, left: Cell, right: Cell) -> Result<Cell, Abort> {
        let ordering = match (left, right) {
            (Cell::Number(left), Cell::Number(right)) => {
                left.partial_cmp(&right).unwrap_or(Ordering::Greater)
            }
            (Cell::Character(left), Cell::Character(right)) => left.cmp(&right),
            (Cell::Data(left, _), Cell::Data(right, _)) => left.rank.cmp(&right.rank),
            (Cell::Closure(..), Cell::Closure(..)) => {
                return Err(Abort::failed("functions cannot be compared"));
            }
            _ => return Err(Abort::ill_typed()),
        };
        if let (Cell::Data(_, left), Cell::Data(_, right)) = (left, right) {
            self.stack.push(Frame::Fields(left, right));
        }
        while let Some(Frame::Fields(left, right)) =
            self.stack.pop_if(|frame| matches!(frame, Frame::Fields(..)))
        {
            if let (Ordering::Equal, Some(left), Some(right)) =
                (ordering, self.heap.split(left), self.heap.split(right))
            {
                self.stack.extend(left.1.map(|_| Frame::Fields(left.1, right.1)));
                self.stack.push(Frame::Left(Binary::Compare(comparison), right.0));
                return self.enter(left.0);
            }
        }
        Ok(Cell::Data(TAGS.truths[usize::from(comparison.holds(ordering))], None))
    }

    /// Takes the next piece of the text given to `error`, and fails at its end.
    fn spell(&mut self, rest: Option<CellId>, value: Cell) -> Result<Cell, Abort> {
        match (value, rest) {
            (Cell::Character(character), Some(rest)) if self.message.len() < MESSAGE_LIMIT => {
                self.message.push(character);
                self.stack.push(Frame::Message(None));
                self.enter(rest)
            }
            (Cell::Data(tag, fields), None) if tag == TAGS.cons => {
                self.stack.push(Frame::Message(Some(self.local(fields, 1))));
                self.enter(self.local(fields, 0))
            }
            _ if self.message.is_empty() => Err(Abort::failed("`error` was called")),
            _ => Err(Abort::failed(std::mem::take(&mut self.message))),
        }
    }

    /// The cell of a top-level name, which is loaded if this is the first need of it.
    fn global(&mut self, index: usize) -> Result<CellId, Abort> {
        let Global { name, in_prelude, .. } = self.codes.globals[index];
        if let Some(&cell) = self.globals.get(&(name, in_prelude)) {
            return Ok(cell);
        }
        let code = match self.library.need(name, in_prelude)? {
            Some(needed) => self.compile(&needed, name),
            None => self.codes.primitive(name.as_str()),
        };
        let Some(code) = code else {
            let location = self.codes.globals[index].location.clone();
            let error = Diagnostic::error(codes::UNDEFINED, location, format!("`{name}` is not defined"));
            return Err(Abort::Errors(vec![error]));
        };
        let cell = self.heap.add(Cell::Thunk(code, None));
        self.globals.insert((name, in_prelude), cell);
        Ok(cell)
    }

    /// The code of `name`, unless it is only declared.
    pub(super) fn compile(&mut self, needed: &Needed, name: Symbol) -> Option<CodeId> {
        let item = &needed.piece.item;
        match &item.kind {
            &Kind::Define { ref names, binding: Some(Binding { pattern, value }) } => {
                if let Expr::Name(_) = item.expressions[pattern].0 {
                    return Some(Compiler::new(&mut self.codes, needed).expression(value));
                }
                let whole = *self.wholes.entry(names[0].name).or_insert_with(|| {
                    self.heap.add(Cell::Thunk(Compiler::new(&mut self.codes, needed).expression(value), None))
                });
                Some(Compiler::new(&mut self.codes, needed).part_of(whole, pattern, name))
            }
            Kind::Data { constructors, .. } => {
                let rank = constructors.iter().position(|constructor| constructor.name.name == name)?;
                let tag = Tag { name, rank: rank as u32 };
                let count = constructors[rank].fields.len();
                Some(self.codes.function(count, |codes, fields| codes.construct(tag, fields)))
            }
            _ => None,
        }
    }
}

fn calculate(binary: Binary, left: f64, right: f64) -> Result<f64, Abort> {
    Ok(match binary {
        Binary::Add => left + right,
        Binary::Subtract => left - right,
        Binary::Multiply => left * right,
        Binary::Divide | Binary::Remainder if right == 0.0 => return Err(Abort::failed("division by zero")),
        Binary::Divide => left / right,
        Binary::Remainder => left.rem_euclid(right),
        Binary::Append | Binary::Compare(_) => return Err(Abort::ill_typed()),
    })
}

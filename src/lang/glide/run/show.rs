//! Prints a value in glide's own notation, each part as soon as it is known. It is what drives a computation.

use std::io;

use super::code::TAGS;
use super::heap::{Cell, Chain};
use super::{Abort, Machine, Needed};
use crate::base::symbol::Symbol;

/// What is still to be printed. Each but `Sign` is about a cell, which the machine holds for it.
#[derive(Clone, Copy, PartialEq)]
enum Task {
    Sign(&'static str),
    Value,
    /// A field of a constructor, which may need brackets.
    Argument,
    /// The first item of a list, which decides whether the list is text. The rest of the list is held below it.
    First,
    Items,
    /// The rest of a text, and one character of it.
    Text,
    Character,
}

impl Machine<'_> {
    /// Evaluates `name`, which `needed` defines, into `write`.
    pub fn show(
        mut self,
        needed: &Needed,
        name: Symbol,
        write: &mut dyn FnMut(&str) -> io::Result<()>,
    ) -> Result<(), Abort> {
        let code = self.compile(needed, name).ok_or_else(Abort::ill_typed)?;
        self.held.push(self.heap.add(Cell::Thunk(code, None)));
        let mut tasks = vec![Task::Value];
        while let Some(task) = tasks.pop() {
            let text = match task {
                Task::Sign(sign) => sign.to_owned(),
                _ => {
                    let cell = self.held.pop().expect("each task has its cell");
                    let value = self.force(cell)?;
                    self.begin(task, value, &mut tasks)?
                }
            };
            write(&text).map_err(Abort::Output)?;
        }
        Ok(())
    }

    /// The start of `value`. What follows goes onto `tasks`.
    fn begin(&mut self, task: Task, value: Cell, tasks: &mut Vec<Task>) -> Result<String, Abort> {
        let text = match (task, value) {
            (Task::First, Cell::Character(character)) => {
                tasks.push(Task::Text);
                return Ok(format!("\"{}", escaped(character, '"')));
            }
            (Task::First, _) => {
                tasks.push(Task::Items);
                return Ok(format!("[{}", self.begin(Task::Value, value, tasks)?));
            }
            (Task::Character, Cell::Character(character)) => return Ok(escaped(character, '"')),
            (Task::Items, Cell::Data(_, None)) => "]",
            (Task::Text, Cell::Data(_, None)) => "\"",
            (_, Cell::Data(tag, fields)) if tag == TAGS.cons => {
                self.hold(fields);
                match task {
                    Task::Items => tasks.extend([Task::Items, Task::Value, Task::Sign(", ")]),
                    Task::Text => tasks.extend([Task::Text, Task::Character]),
                    _ => tasks.push(Task::First),
                }
                ""
            }
            (Task::Items | Task::Text | Task::Character, _) => return Err(Abort::ill_typed()),
            (_, Cell::Data(tag, None)) => tag.name.as_str(),
            (_, Cell::Data(tag, fields)) if tag == TAGS.tuple => {
                tasks.push(Task::Sign(")"));
                for _ in 1..self.hold(fields) {
                    tasks.extend([Task::Value, Task::Sign(", ")]);
                }
                tasks.push(Task::Value);
                "("
            }
            (_, Cell::Data(tag, fields)) => {
                let (open, close) = if task == Task::Argument { ("(", ")") } else { ("", "") };
                tasks.push(Task::Sign(close));
                for _ in 0..self.hold(fields) {
                    tasks.extend([Task::Argument, Task::Sign(" ")]);
                }
                return Ok(format!("{open}{}", tag.name));
            }
            (Task::Argument, Cell::Number(number)) if number < 0.0 => return Ok(format!("({number})")),
            // Adding zero takes the sign off a negative zero.
            (_, Cell::Number(number)) => return Ok((number + 0.0).to_string()),
            (_, Cell::Character(character)) => return Ok(format!("'{}'", escaped(character, '\''))),
            _ => "<function>",
        };
        Ok(text.to_owned())
    }

    /// Holds `fields` with the first on top, and returns their number.
    fn hold(&mut self, fields: Chain) -> usize {
        let below = self.held.len();
        self.held.extend(self.heap.items(fields));
        self.held[below..].reverse();
        self.held.len() - below
    }
}

fn escaped(character: char, quote: char) -> String {
    match character {
        '\n' | '\t' | '\r' | '\\' => character.escape_default().to_string(),
        _ if character == quote => format!("\\{quote}"),
        _ => character.to_string(),
    }
}

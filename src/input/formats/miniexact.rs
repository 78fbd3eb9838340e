//! The format of the miniexact solver, as in `< a b:2 c:0;1 > [ x ] a x:red $5; b c;`.
//!
//! Line ends mean nothing in it. The semicolon after the last option may be missing.

use std::iter::{self, Peekable};

use super::Format;
use crate::input::builder::Builder;
use crate::input::scan::{lines, words};
use crate::input::{Mistake, escaped};

pub const FORMAT: Format = Format {
    name: "miniexact",
    help: "That of miniexact: `< a b > [ x ]`, then options that end in `;`",
    manner: "in miniexact's format",
    resembles: |text| text.trim_ascii_start().starts_with(b"<"),
    read,
};

fn read(text: &[u8], builder: &mut Builder) -> Result<(), Mistake> {
    let mut parser = Parser { tokens: tokens(text).peekable(), line: 1, builder };
    parser.problem().map_err(|reason| Mistake::on(parser.line, reason))
}

fn is_mark(byte: &u8) -> bool {
    b"<>[]:;$".contains(byte)
}

/// Each name and each mark, with its line.
fn tokens(text: &[u8]) -> impl Iterator<Item = (usize, &[u8])> {
    lines(text).flat_map(|(number, line)| {
        let tokens = words(line).flat_map(|word| word.chunk_by(|a, b| !is_mark(a) && !is_mark(b)));
        iter::repeat(number).zip(tokens)
    })
}

struct Parser<'a, Tokens: Iterator> {
    tokens: Peekable<Tokens>,
    /// The line of the latest token.
    line: usize,
    builder: &'a mut Builder,
}

impl<'t, Tokens: Iterator<Item = (usize, &'t [u8])>> Parser<'_, Tokens> {
    fn problem(&mut self) -> Result<(), String> {
        self.expect(b"<", "`<`, and then the primary items")?;
        self.items(b">", "an item, or the `>` that ends the primary items")?;
        if self.skip(b"[") {
            self.builder.bar()?;
            self.items(b"]", "an item, or the `]` that ends the secondary items")?;
        }
        while self.tokens.peek().is_some() {
            self.option()?;
        }
        Ok(())
    }

    fn items(&mut self, end: &[u8], wanted: &str) -> Result<(), String> {
        while !self.skip(end) {
            let name = self.name(wanted)?;
            let mut bounds = None;
            if self.skip(b":") {
                let bounds = bounds.insert(self.name("a bound")?.to_vec());
                if self.skip(b";") || self.skip(b":") {
                    bounds.extend(b":".iter().chain(self.name("an upper bound")?));
                }
            }
            self.builder.item(name, bounds.as_deref(), self.line)?;
        }
        Ok(())
    }

    fn option(&mut self) -> Result<(), String> {
        let mut written = Vec::new();
        loop {
            let start = written.len();
            written.extend(self.name("an item")?);
            if self.skip(b":") {
                written.extend(b":".iter().chain(self.name("a colour")?));
            }
            self.builder.word(&written[start..], self.line)?;
            if self.skip(b"$") {
                let cost = self.name("a cost")?;
                self.builder.cost(cost, self.line)?;
            }
            if self.skip(b";") || self.tokens.peek().is_none() {
                return self.builder.end_option(|| written.clone());
            }
            written.push(b' ');
        }
    }

    fn next_if(&mut self, test: impl Fn(&[u8]) -> bool) -> Option<&'t [u8]> {
        let (line, token) = self.tokens.next_if(|(_, token)| test(token))?;
        self.line = line;
        Some(token)
    }

    fn skip(&mut self, mark: &[u8]) -> bool {
        self.next_if(|token| token == mark).is_some()
    }

    fn expect(&mut self, mark: &[u8], wanted: &str) -> Result<(), String> {
        if self.skip(mark) { Ok(()) } else { Err(self.unexpected(wanted)) }
    }

    fn name(&mut self, wanted: &str) -> Result<&'t [u8], String> {
        self.next_if(|token| !is_mark(&token[0])).ok_or_else(|| self.unexpected(wanted))
    }

    fn unexpected(&mut self, wanted: &str) -> String {
        match self.next_if(|_| true) {
            Some(token) => format!("found `{}`, but expected {wanted}", escaped(token)),
            None => format!("the input ends, but expected {wanted}"),
        }
    }
}

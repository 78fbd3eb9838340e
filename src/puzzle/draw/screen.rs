//! A picture as lines of text, in colour or not.

use std::fmt::Display;

#[derive(Clone, Copy)]
pub enum Style {
    Bold,
    Faint,
    /// Text in one of the terminal's 256 colours.
    Ink(u8),
    /// Black text on one of them.
    Ground(u8),
}

pub struct Screen {
    pub text: String,
    pub in_color: bool,
}

impl Screen {
    pub fn paint(&mut self, style: Style, text: impl Display) {
        self.text += &match style {
            _ if !self.in_color => text.to_string(),
            Style::Bold => format!("\x1b[1m{text}\x1b[0m"),
            Style::Faint => format!("\x1b[2m{text}\x1b[0m"),
            Style::Ink(color) => format!("\x1b[38;5;{color}m{text}\x1b[0m"),
            Style::Ground(color) => format!("\x1b[38;5;16;48;5;{color}m{text}\x1b[0m"),
        };
    }

    pub fn end_line(&mut self) {
        self.text.truncate(self.text.trim_end_matches(' ').len());
        self.text.push('\n');
    }
}

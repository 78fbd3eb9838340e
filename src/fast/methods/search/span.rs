//! How far a search has come.

/// A node's part of the unit interval, if all branches were alike.
#[derive(Clone, Copy)]
pub struct Span {
    pub start: f32,
    pub end: f32,
}

impl Span {
    pub const WHOLE: Self = Self { start: 0.0, end: 1.0 };

    pub fn split_off_one_of(&mut self, parts: usize) -> Self {
        let first = Self { end: self.start + (self.end - self.start) / parts as f32, ..*self };
        self.start = first.end;
        first
    }
}

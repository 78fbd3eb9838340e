//! A stack of fixed room. Values can be written above its top before it is known that they are
//! wanted, so that a filter needs no branch.

pub struct Stack<T> {
    values: Box<[T]>,
    len: usize,
}

impl<T: Copy + Default> Stack<T> {
    pub fn with_room(room: usize) -> Self {
        Self { values: vec![T::default(); room].into(), len: 0 }
    }

    pub fn len(&self) -> usize {
        self.len
    }

    #[inline(always)]
    pub fn push(&mut self, value: T) {
        self.values[self.len] = value;
        self.len += 1;
    }

    /// Room for `count` values above the top, to be kept by `raise`.
    #[inline(always)]
    pub fn above(&mut self, count: usize) -> &mut [T] {
        &mut self.values[self.len..][..count]
    }

    #[inline(always)]
    pub fn raise(&mut self, count: usize) {
        self.len += count;
    }

    #[inline(always)]
    pub fn since(&self, start: usize) -> &[T] {
        &self.values[start..self.len]
    }

    #[inline(always)]
    pub fn truncate(&mut self, len: usize) {
        self.len = len;
    }

    /// Pops all but the first `len` values, and returns them in the order they were pushed.
    #[inline(always)]
    pub fn cut(&mut self, len: usize) -> &[T] {
        let end = std::mem::replace(&mut self.len, len);
        &self.values[len..end]
    }
}

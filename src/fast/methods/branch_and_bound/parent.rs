//! What the two children of a node share.

use std::sync::Arc;

use crate::fast::relaxation::{Residual, Start};

pub struct Parent {
    pub residual: Residual,
    pub start: Start,
    pub bytes: usize,
}

impl Parent {
    pub fn new(residual: Residual, start: Start) -> Arc<Self> {
        Arc::new(Self { bytes: residual.bytes() + start.bytes(), residual, start })
    }
}

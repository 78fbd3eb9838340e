//! Puzzles: their problems, and pictures of their solutions.

//! Ordered binary decision diagrams of exact covers, and the tours made from them.

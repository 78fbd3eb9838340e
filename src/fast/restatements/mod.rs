pub mod area;
pub mod cliques;
pub mod unnamed;

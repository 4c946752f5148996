//! Programs as source text in other languages. Nothing here is proved; tests compare the results with the evaluator's.
//!
//! [`lower`] turns constants, and all that they call, into a [`program::Program`]. On the way, recursion operators and
//! loops are specialised to their known arguments. One module for each language writes that program.

mod haskell;
mod inhabitants;
mod layout;
#[cfg(test)]
#[allow(dead_code, reason = "exported programs use what the tests do not")]
mod lazy;
mod loops;
mod lower;
mod names;
mod numerals;
mod placeholders;
mod program;
mod repeats;
mod rules;
#[cfg(test)]
#[allow(dead_code, reason = "exported programs use what the tests do not")]
mod runtime;
mod rust;
mod scheme;
mod share;
mod stored;
#[cfg(test)]
mod tests;

use std::fmt;

use crate::kernel::{AlgebraId, ConstantId, Name, Signature};

/// A language that programs can be exported to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Language {
    /// A module that depends on num-bigint, num-rational and num-traits
    Rust,
    /// A module that depends on `base` alone
    Haskell,
    /// Definitions in R6RS Scheme
    Scheme,
}

impl fmt::Display for Language {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Debug::fmt(self, f)
    }
}

#[derive(Debug, thiserror::Error)]
pub enum Refusal {
    #[error("`{0}` comes from an axiom, so there is no code for it")]
    Opaque(Name),
    #[error("a term is nested more than {} deep, which compilers do not take", lower::MAX_DEPTH)]
    TooDeep,
    #[error("it needs `Inhabitant` at too many or too large types")]
    TooManyInstances,
}

/// A function that a host is to call.
pub struct Entry {
    pub function: ConstantId,
    /// What it is to be called.
    pub name: Name,
    /// Plain text, which becomes its comment.
    pub description: String,
}

#[derive(Clone, Copy)]
pub struct Request<'a> {
    pub signature: &'a Signature,
    /// At least one, and no function twice.
    pub entries: &'a [Entry],
    /// The prelude's lists, for which the languages have types or conversions of their own.
    pub list: Option<AlgebraId>,
}

/// Enough for [`lower::MAX_DEPTH`], so that the writers may simply recurse.
const STACK_BYTES: usize = 64 << 20;

pub fn export(request: &Request, language: Language) -> Result<String, Refusal> {
    stacker::grow(STACK_BYTES, || {
        let program = lower::program(request, language)?;
        Ok(match language {
            Language::Rust => rust::module(&program),
            Language::Haskell => haskell::module(&program),
            Language::Scheme => scheme::definitions(&program),
        })
    })
}

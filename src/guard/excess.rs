//! Why work is given up, though nothing may be wrong with it.

#[derive(Clone, Copy, Debug, thiserror::Error)]
pub enum Excess {
    #[error("a number would be too large")]
    NumberTooLarge,
    #[error("a term grows too large")]
    TermTooLarge,
    #[error("a type grows too large")]
    TypeTooLarge,
    #[error("a polynomial grows too large")]
    PolynomialTooLarge,
    #[error("the evaluation takes more than {0} steps")]
    TooManySteps(u64),
    #[error("this needs more than {} MB of memory", .0 >> 20)]
    TooMuchMemory(u64),
    #[error("this takes more than {0:?}")]
    OutOfTime(std::time::Duration),
    #[error("this was interrupted")]
    Cancelled,
}

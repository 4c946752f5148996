//! Reasoning on reals in one step, and first-order search.

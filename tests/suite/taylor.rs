//! The Taylor solver.

//! Mutual definitions, `measure` and `private`.

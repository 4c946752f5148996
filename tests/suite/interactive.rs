//! `goal`, `repl`, `search`, `show` and `check --watch`.

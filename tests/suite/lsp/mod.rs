//! The language server, as a client of the protocol sees it.

mod client;
mod files;
mod names;
mod protocol;
mod slow;

//! The language server and the files for editors.

//! The theories under `theories/examples`, extracted and run.

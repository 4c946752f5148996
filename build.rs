//! Generates the parser from `grammar/mlg.lalrpop`, and the table of the bundled theories.

use std::{
    fs, io,
    path::{Path, PathBuf},
};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=grammar");
    println!("cargo::rerun-if-changed=theories");
    let out = PathBuf::from(std::env::var("OUT_DIR")?);
    let mut rows = Vec::new();
    list_theories(&Path::new(&std::env::var("CARGO_MANIFEST_DIR")?).join("theories"), "", &mut rows)?;
    rows.sort();
    fs::write(out.join("theories.rs"), format!("&[{}]", rows.join(", ")))?;
    lalrpop::Configuration::new().set_in_dir("grammar").set_out_dir(out).process()
}

/// Adds `("reals/real.mlg", text)` for each theory under `folder`.
fn list_theories(folder: &Path, prefix: &str, rows: &mut Vec<String>) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let (path, name) = (entry.path(), format!("{prefix}{}", entry.file_name().display()));
        if path.is_dir() {
            list_theories(&path, &format!("{name}/"), rows)?;
        } else if name.ends_with(".mlg") {
            // No absolute path: this output may outlive the place of the checkout.
            let file = format!(r#"concat!(env!("CARGO_MANIFEST_DIR"), "/theories/", {name:?})"#);
            rows.push(format!("({name:?}, include_str!({file}))"));
        }
    }
    Ok(())
}

//! Runs the examples in the README and under `docs/`, each page in a folder of its own.
//!
//! - A block `mlg` continues the page's `example.mlg`, and `mlg NAME.mlg` continues that file. It must pass the check.
//! - A block `mlg NAME.mlg broken` replaces that file, and must fail.
//! - In a block `console`, each line after `$ ` must print the lines below it. A line `…` stands for any lines.
#![cfg(unix)]

use std::{collections::HashMap, fs, path::Path};

use crate::support::{Folder, MLR, Outcome, in_project};

fn matches(wanted: &[&str], printed: &[&str]) -> bool {
    match (wanted, printed) {
        (["…", rest @ ..], _) => (0..=printed.len()).any(|skipped| matches(rest, &printed[skipped..])),
        ([line, rest @ ..], [first, others @ ..]) => line == first && matches(rest, others),
        _ => wanted.is_empty() && printed.is_empty(),
    }
}

fn significant_lines(text: &str) -> Vec<&str> {
    text.lines().map(str::trim_end).filter(|line| !line.is_empty()).collect()
}

fn run_console(folder: &Folder, block: &str, page: &Path) {
    let search_path = format!("{}:{}", Path::new(&*MLR).parent().unwrap().display(), std::env::var("PATH").unwrap());
    for exchange in format!("\n{block}").split("\n$ ").skip(1) {
        let (command, wanted) = exchange.split_once('\n').unwrap_or((exchange, ""));
        let script = format!("exec 2>&1; {}", command.replace("cargo run --release --", "mlr"));
        let printed = Outcome::of(folder.command("sh", &["-c", &script]).env("PATH", &search_path)).stdout;
        let is_same = matches(&significant_lines(wanted), &significant_lines(&printed));
        assert!(is_same, "{}: `{command}` printed:\n{printed}", page.display());
    }
}

/// Gives the number of blocks that were run.
pub fn run_page(page: &Path, folder: &Folder) -> usize {
    let text = format!("\n{}", fs::read_to_string(page).unwrap());
    std::os::unix::fs::symlink(in_project("theories"), folder.path().join("theories")).unwrap();
    let (mut files, mut count) = (HashMap::<&str, String>::new(), 0);
    for (info, block) in text.split("\n```").skip(1).step_by(2).filter_map(|fenced| fenced.split_once('\n')) {
        match info.split_whitespace().collect::<Vec<_>>()[..] {
            ["console"] => run_console(folder, block, page),
            ["mlg", name, "broken"] => {
                folder.write(name, format!("{block}\n"));
                assert_eq!(folder.mlr(&["check", name]).status, Some(1), "{}: {block}", page.display());
            }
            ["mlg", ref name @ ..] => {
                let name = name.first().copied().unwrap_or("example.mlg");
                let file = files.entry(name).or_default();
                *file += &format!("{block}\n");
                folder.write(name, file);
                let outcome = folder.mlr(&["check", "--soundness", name]);
                assert_eq!(outcome.status, Some(0), "{}: {}", page.display(), outcome.stderr);
            }
            _ => continue,
        }
        count += 1;
    }
    count
}

#[test]
fn the_examples_in_the_readme_run() {
    assert!(run_page(&in_project("README.md"), &Folder::with(&[])) > 0);
}

#[test]
fn the_examples_in_the_docs_run() {
    let pages = fs::read_dir(in_project("docs")).unwrap().map(|entry| entry.unwrap().path());
    let pages = pages.filter(|page| page.extension().is_some_and(|extension| extension == "md"));
    assert!(pages.map(|page| run_page(&page, &Folder::with(&[]))).sum::<usize>() > 0);
}
